// Rows of readings that the server lacks, kept in localStorage for each user and point,
// so that they outlive a reload, an expired login and a dropped connection.

// Storage may be off or full. Saving still works then.
function ifPossible(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function keptUnder(user, address) {
  const prefix = `blowerlab ${user} ${address} `;
  const read = () =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .map((key) => ({ id: key.slice(prefix.length), ...JSON.parse(localStorage[key]) }))
      .sort((one, other) => one.order - other.order);
  return {
    all: () => ifPossible(read) ?? [],
    put: (id, row) => ifPossible(() => localStorage.setItem(prefix + id, JSON.stringify(row))),
    forget: (id) => ifPossible(() => localStorage.removeItem(prefix + id)),
  };
}

// A warning with data-kept="ADDRESS" shows while this device holds such rows for that point.
for (const warning of document.querySelectorAll("[data-kept]")) {
  warning.hidden = !keptUnder(warning.dataset.user, warning.dataset.kept).all().length;
}
