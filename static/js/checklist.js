// Stating the 24 items of the checklist quickly.

const form = document.querySelector("form.checklist");
const items = [...form.querySelectorAll(".item")];
const KEYS = { i: "included", a: "accounted", n: "not_applicable" };

const stateOf = (item) => item.querySelector(".states :checked");
const choice = (item, value) => item.querySelector(`.states [value="${value}"]`);

function countStated() {
  const stated = items.filter(stateOf).length;
  for (const count of form.querySelectorAll(".stated")) count.textContent = `${stated} of ${items.length} stated`;
}

function moveOn(item) {
  const next = items[items.indexOf(item) + 1];
  const target = next ? (stateOf(next) ?? choice(next, "included")) : form.querySelector(".primary");
  target.focus();
}

form.addEventListener("keydown", (event) => {
  if (event.target.type !== "radio" || event.ctrlKey || event.metaKey || event.altKey) return;
  const item = event.target.closest(".item");
  const chosen = choice(item, KEYS[event.key.toLowerCase()]);
  if (!chosen) return;
  event.preventDefault();
  chosen.click();
  if (chosen.value === "accounted") item.querySelector(".number").focus();
  else moveOn(item);
});

// Enter in a value or a note ends the item, as it would a cell of a spreadsheet.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches(".item input")) return;
  event.preventDefault();
  moveOn(event.target.closest(".item"));
});

for (const button of form.querySelectorAll("[data-mark-rest]")) {
  button.addEventListener("click", () => {
    for (const item of items) if (!stateOf(item)) choice(item, "included").click();
  });
}

for (const part of form.querySelectorAll("[data-needs-script]")) part.hidden = false;
form.addEventListener("change", countStated);
countStated();
