// Rows of readings that the server lacks, kept in localStorage for each user and point,
// so that they outlive a reload, an expired login and a dropped connection.

import { csrfToken } from "./csrf.js";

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
// Meanwhile a form with data-needs-saved is not sent.
const warnings = [...document.querySelectorAll("[data-kept]")];
const keptFor = ({ dataset }) => keptUnder(dataset.user, dataset.kept);
const unsavedFor = (warning) => keptFor(warning).all().filter((row) => !row.timeOnly);

// The page may have been left before the server's answer came. Sending a row again is harmless,
// and tells whether it is stored.
async function sendAgain(warning) {
  for (const { id, run, day, cells } of unsavedFor(warning)) {
    const response = await fetch(`${warning.dataset.kept}sets/${id}/`, {
      method: "POST",
      body: JSON.stringify({ run, day, cells }),
      headers: { "X-CSRFToken": csrfToken() },
      signal: AbortSignal.timeout(5000),
    });
    const answer = await response.json();
    if (answer.error) return offerToDiscard(warning, answer.error);
    if (answer.conflicts.length || Object.keys(answer.unreadable).length) continue;
    keptFor(warning).forget(id);
    warning.sent = true;
  }
}

function offerToDiscard(warning, reason) {
  const typed = unsavedFor(warning).flatMap((row) => Object.entries(row.cells));
  const values = typed.map(([key, { text, unit }]) => `${key.split(".")[0].replaceAll("_", " ")} ${text ? `${text} ${unit}`.trim() : "emptied"}`);
  const button = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: "Discard them" });
  button.addEventListener("click", () => {
    for (const { id } of keptFor(warning).all()) keptFor(warning).forget(id);
    showWarnings();
  });
  warning.replaceChildren(`These values were typed on this device and are not saved: ${values.join(", ")}. ${reason} `, button);
}

function showWarnings() {
  for (const warning of warnings) warning.hidden = !unsavedFor(warning).length;
  return warnings.find((warning) => !warning.hidden);
}

function holdBack(event) {
  const warning = "needsSaved" in event.target.dataset && showWarnings();
  if (!warning) return;
  event.preventDefault();
  warning.setAttribute("role", "alert");
  warning.tabIndex = -1;
  warning.focus();
}

if (warnings.length) {
  document.addEventListener("submit", holdBack, { capture: true });
  Promise.allSettled(warnings.map(sendAgain)).then(() => {
    showWarnings();
    if (warnings.some((warning) => warning.sent)) location.reload(); // the results may be others now
  });
}
