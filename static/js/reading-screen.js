// The grid of readings on a tablet or a phone: no column off the screen, and a number keyboard.

const section = document.getElementById("readings");
const sign = document.getElementById("sign");
const tables = [...section.querySelectorAll("table.readings")];
const isSmall = matchMedia("(max-width: 70rem), (pointer: coarse)"); // a desktop scrolls instead
let signed = null; // the cell that the sign button acts on

// Gives each cell the words of its heading, which are shown once the row is wrapped.
export function label(row) {
  if (row.classList.contains("remarks")) return;
  const names = [...row.closest("table").tHead.rows[0].cells].flatMap((heading) => {
    const name = heading.firstChild?.textContent.trim();
    const unit = (heading.querySelector("option:checked") ?? heading.querySelector(".unit"))?.textContent;
    const probes = Array.from({ length: heading.colSpan }, (_, n) => (heading.colSpan > 1 ? `${name} ${n + 1}` : name));
    return probes.map((probe) => (unit ? `${probe}, ${unit}` : probe));
  });
  [...row.cells].slice(1, -1).forEach((cell, index) => (cell.dataset.label = names[index + 1]));
  for (const input of row.querySelectorAll("input")) input.inputMode = "decimal";
}

// A long value can make a table wrap. Only a new width unwraps it, so that it cannot flip while typing.
export function fitToScreen() {
  for (const table of tables) {
    const room = table.parentNode.clientWidth;
    if (!room || table.closest("details:not([open])") || table.wrappedAt === room) continue;
    table.classList.remove("wrapped");
    const wraps = table.classList.toggle("wrapped", isSmall.matches && table.offsetWidth > room + 1);
    table.wrappedAt = wraps ? room : null;
    if (!wraps) continue;
    [...table.tBodies[0].rows].forEach(label);
    const focused = document.activeElement;
    if (!table.contains(focused)) continue;
    focused.scrollIntoView({ block: "nearest" });
    placeSign();
  }
}
addEventListener("resize", fitToScreen);
document.getElementById("drive-run")?.addEventListener("toggle", fitToScreen);

function placeSign() {
  if (sign.hidden) return;
  const [cell, frame] = [signed.parentNode, section].map((one) => one.getBoundingClientRect());
  Object.assign(sign.style, { top: `${cell.top - frame.top}px`, left: `${cell.left - frame.left}px` });
}

// Many number keyboards have no minus, and a gauge pressure or a winter's day needs one.
section.addEventListener("focusin", ({ target }) => {
  if (target === sign) return;
  signed = target.matches('input[data-key]:not([data-key="time"])') ? target : null;
  sign.hidden = !signed || !matchMedia("(any-pointer: coarse)").matches;
  placeSign();
});
section.addEventListener("focusout", ({ relatedTarget }) => (sign.hidden ||= relatedTarget !== sign));
sign.addEventListener("mousedown", (event) => event.preventDefault()); // the keyboard stays up
sign.addEventListener("click", () => {
  signed.value = /^[-−]/.test(signed.value) ? signed.value.slice(1) : `-${signed.value}`;
  signed.focus();
  signed.dispatchEvent(new Event("input", { bubbles: true }));
});
