// Behaviour that every page shares. Pages work without it; it only spares steps.

// A part with data-refresh="URL" replaces itself until the answer no longer asks for that,
// and then the page reloads to show the outcome.
async function refresh(part) {
  let fresh = part;
  try {
    const response = await fetch(part.dataset.refresh);
    if (response.ok) {
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      fresh = page.querySelector("[data-refresh]");
      if (!fresh) return location.reload();
      part.replaceWith(fresh);
    }
  } catch {
    // The connection dropped: ask again.
  }
  setTimeout(refresh, 1000, fresh);
}
for (const part of document.querySelectorAll("[data-refresh]")) setTimeout(refresh, 1000, part);

// A part with data-when="field=a,b" shows only while that field of its form has one of the values.
function showConditionalParts() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, values] = part.dataset.when.split("=");
    const chosen = new FormData(part.closest("form")).get(name) ?? "";
    part.hidden = !values.split(",").includes(chosen) && !part.querySelector(".message");
  }
}
document.addEventListener("change", showConditionalParts);
showConditionalParts();

// A double click posts once, and a button with data-confirm="Question?" asks first.
document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
  if (form.method !== "post" || event.defaultPrevented) return;
  if (event.timeStamp - (form.submittedAt ?? -Infinity) < 1500) event.preventDefault();
  else form.submittedAt = event.timeStamp;
});

document.querySelector('form [aria-invalid="true"]')?.focus();
