// The point's page at the stand: saves cells as they are typed, and keeps the guidance current.
// Every number shown comes from the server.

import { csrfToken } from "./csrf.js";
import { fit, keepLastRowEmpty } from "./grid.js";
import * as rows from "./reading-row.js";
import { fitToScreen, label } from "./reading-screen.js";

const { cellOf, cellsOf, isUnsaved } = rows;
const section = document.getElementById("readings");
const { address, zone } = section.dataset;
const day = document.getElementById("day");
const saveState = document.getElementById("save-state");
const trouble = document.getElementById("save-trouble");
const clockError = Number(section.dataset.now) - Date.now();
const IDLE_SAVE = 2000;
const RETRY = 3000;

const allCells = () => cellsOf(section);
const isUnder = ({ quantity, unit }, cell) => cell.dataset.key.startsWith(`${quantity}.`) && cell.dataset.unit === unit;
const isDue = (cell) => isUnsaved(cell) && !cell.held && !cell.typing;
let saving = null;

// The page can be used before this script has loaded, and the events of that time reach no one.
const typedEarly = new Map(allCells().filter((cell) => cell.value !== cell.defaultValue).map((cell) => [cell, cell.value]));

class Refusal extends Error {}
class SignedOut extends Error {}

async function ask(path, body) {
  const options = body && { method: "POST", body, keepalive: true, headers: { "X-CSRFToken": csrfToken() } };
  const response = await fetch(address + path, { ...options, signal: AbortSignal.timeout(30000) });
  if (response.redirected || response.status === 403) throw new SignedOut();
  if ([400, 409].includes(response.status)) throw new Refusal((await response.json()).error);
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

function report(error) {
  trouble.hidden = !error;
  if (error instanceof Refusal) trouble.textContent = `Not saved. ${error.message}`;
  else if (error instanceof SignedOut) {
    const link = Object.assign(document.createElement("a"), { href: location.href, textContent: "Sign in again" });
    trouble.replaceChildren("You are signed out. What you type is kept on this device. ", link, " to save it.");
  } else if (error) trouble.textContent = "No connection. What you type is kept on this device, and is saved when the connection is back.";
}

function redraw(row) {
  rows.keep(row);
  rows.annotate(row, settle);
  const unsaved = allCells().filter((cell) => isUnsaved(cell) && !cell.held?.waiting).length;
  saveState.textContent = unsaved ? `${unsaved} not saved yet` : "All saved";
}

// One request at a time and top to bottom, so that pasted rows keep their order.
async function saveDueRows() {
  try {
    for (let due; (due = allCells().find(isDue)); ) {
      await saveRow(due.closest("tr"));
      if (!allCells().some(isDue)) await refreshGuidance();
    }
  } catch (error) {
    report(error);
    setTimeout(save, RETRY);
  }
}

function save() {
  if (!saving && allCells().some(isDue)) saving = saveDueRows().finally(() => (saving = null));
  return saving;
}

async function saveRow(row) {
  const cells = cellsOf(row).filter((cell) => isDue(cell) || cell.held?.waiting);
  const sent = rows.editsOf(cells);
  const body = JSON.stringify({ run: row.closest("table").dataset.run, day: day.value, cells: sent });
  try {
    const answer = await (await ask(`sets/${row.dataset.id}/`, body)).json();
    cells.forEach((cell) => (cell.held = null));
    rows.absorb(row, sent, answer);
    Object.entries(answer.followers).forEach(follow);
    report(null);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    cells.forEach((cell) => (cell.held = { message: `Not saved. ${error.message}` }));
  }
  redraw(row);
}

// A later row that had carried a value which has now been corrected.
function follow([id, state]) {
  const row = section.querySelector(`tr[data-id="${id}"]`);
  if (!row) return;
  rows.absorb(row, {}, { ...state, unreadable: {}, conflicts: [] });
  redraw(row);
}

async function refreshGuidance() {
  let fresh;
  try {
    fresh = new DOMParser().parseFromString(await (await ask("guidance/")).text(), "text/html");
  } catch (error) {
    report(error);
    return setTimeout(refreshGuidance, RETRY);
  }
  report(null);
  const allChecks = fresh.getElementById("all-checks");
  if (allChecks) allChecks.checked = document.getElementById("all-checks")?.checked;
  const top = section.getBoundingClientRect().top;
  for (const part of fresh.querySelectorAll("[data-live]")) {
    document.querySelector(`[data-live="${part.dataset.live}"]`).replaceWith(part);
  }
  // The guidance above grows and shrinks; the grid should stay under the technician's finger.
  if (scrollY) scrollBy(0, section.getBoundingClientRect().top - top);
  if (document.querySelector("[data-two-speed]")) document.getElementById("drive-run").open = true;
  markSuspects();
  fitToScreen();
}

// The guidance names the one value without which the run would be steady.
function markSuspects() {
  const changed = allCells().filter((cell) => cell.suspect);
  changed.forEach((cell) => (cell.suspect = ""));
  for (const { dataset, textContent } of document.querySelectorAll("[data-suspect]")) {
    const row = section.querySelector(`[data-run="${dataset.run}"] tr[data-number="${dataset.set}"]`);
    const cell = row && cellOf(row, dataset.suspect);
    if (cell) changed.push(Object.assign(cell, { suspect: textContent }));
  }
  changed.forEach((cell) => rows.annotate(cell.closest("tr"), settle));
}

function markUnsaved(cell) {
  cell.dataset.unsaved = "";
  cell.held = null;
  redraw(cell.closest("tr"));
}

function finishTyping(cell) {
  clearTimeout(cell.typing);
  cell.typing = null;
  save();
}

function settle(cell, keepMine) {
  rows.take(cell, cell.held.theirs);
  if (!keepMine) rows.show(cell);
  markUnsaved(cell);
  save();
}

// The weather is typed before the warm-up, so a set's time is that of its first other value.
function stamp(cell) {
  const row = cell.closest("tr");
  const time = cellOf(row, "time");
  const complete = row.dataset.number && !row.dataset.needs;
  if (cell === time || complete || "ambient" in cell.dataset) return;
  if (!row.dataset.number && time.value === time.stamped && !cellsOf(row).some((one) => one !== time && one.value)) {
    // A stray key, taken back, must not date the set that is typed here later.
    time.value = "";
    delete time.dataset.unsaved;
  }
  if (time.value || !cell.value) return;
  rows.show(time, new Date(Date.now() + clockError).toLocaleString("sv-SE", { timeZone: zone }));
  time.stamped = time.value;
  markUnsaved(time);
  time.held = { waiting: true };
}

async function changeUnit(select) {
  const { quantity, unit: old } = select.dataset;
  await save(); // what is on its way was typed under the old heading
  try {
    await ask("unit/", new URLSearchParams({ quantity, old, new: select.value }));
  } catch (error) {
    select.value = old;
    return report(error);
  }
  const templates = [...section.querySelectorAll("template")].map((template) => template.content);
  const inColumn = (cell) => isUnder({ quantity, unit: old }, cell);
  for (const cell of [section, ...templates].flatMap(cellsOf).filter(inColumn)) {
    cell.dataset.unit = select.value;
    if (!isUnsaved(cell)) rows.show(cell);
  }
  for (const twin of section.querySelectorAll(`select[data-quantity="${quantity}"][data-unit="${old}"]`)) {
    twin.value = twin.dataset.unit = select.value;
    fit(twin);
  }
  section.querySelectorAll("tbody tr").forEach(label);
  // Rows of plain text were written out for the old heading.
  if (section.querySelector("td.numeric")) location.reload();
  else refreshGuidance();
}

function restore({ id, run, day: typedOn, cells }) {
  const table = section.querySelector(`table[data-run="${run}"]`);
  let row = table?.querySelector(`tr[data-id="${id}"]`);
  if (!table || (row && !cellsOf(row).length)) return rows.kept.forget(id); // struck out since
  if (!row) {
    row = cellsOf(table).at(-1).closest("tr");
    row.dataset.id = id;
  }
  for (const [key, { text, unit, was }] of Object.entries(cells)) {
    const cell = cellOf(row, key);
    if (!cell) continue;
    const otherUnit = unit !== cell.dataset.unit && /^[\d\s.,+-]+$/.test(text);
    const otherDay = key === "time" && typedOn !== day.value && /^\d/.test(text) && !/^\d+[-./]\d+[-./]\d+[ ,T]+\d/.test(text);
    cell.value = otherUnit ? `${text} ${unit}` : otherDay ? `${typedOn} ${text}` : text;
    cell.dataset.stored = was;
    markUnsaved(cell);
  }
  table.closest("details")?.setAttribute("open", "");
  keepLastRowEmpty(table);
}

function prepare(row) {
  row.dataset.id ??= rows.newId();
  cellsOf(row).filter((cell) => !typedEarly.has(cell)).forEach((cell) => rows.show(cell));
  rows.annotate(row, settle);
  label(row);
}

// A number typed early is in the unit that its heading shows now.
async function catchUp() {
  const chosen = [...section.querySelectorAll("select[data-quantity]")].filter((one) => one.value !== one.dataset.unit);
  for (const [cell, text] of typedEarly) {
    const heading = chosen.find((one) => one.closest("table").contains(cell) && isUnder(one.dataset, cell));
    if (heading) cell.dataset.unit = heading.value;
    if (cell.value !== text) cell.value = text;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  }
  for (const cell of typedEarly.keys()) if (cell !== document.activeElement) finishTyping(cell);
  for (const select of chosen) await changeUnit(select);
}

section.addEventListener("input", ({ target: cell }) => {
  if (!cell.dataset.key) return;
  clearTimeout(cell.typing);
  cell.typing = setTimeout(finishTyping, IDLE_SAVE, cell);
  stamp(cell);
  markUnsaved(cell);
});

section.addEventListener("change", ({ target, isTrusted }) => {
  if (target.dataset.quantity) changeUnit(target);
  else if (target === day) allCells().filter((cell) => !isUnsaved(cell)).forEach((cell) => rows.show(cell));
  else if (target.dataset.key) {
    if (!isTrusted) markUnsaved(target); // pasted, so there was no input event
    queueMicrotask(() => finishTyping(target));
  }
});

// A cell that was saved during a pause in typing now shows how it was read.
section.addEventListener("focusout", ({ target: cell }) => {
  if (cell.dataset.key && !isUnsaved(cell)) rows.show(cell);
});

// Following a link would cut off the rows that are still on their way.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || !allCells().some(isDue)) return;
  event.preventDefault();
  await save();
  location.assign(link.href);
});

section.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-strike]")) return;
  const { id, number } = target.closest("tr").dataset;
  const dialog = document.getElementById("strike");
  const form = dialog.querySelector("form");
  form.reset();
  form.action = `${address}sets/${id}/strike/`;
  form.elements.through.min = number;
  dialog.querySelector("h2 span").textContent = number;
  dialog.showModal();
});

for (const table of section.querySelectorAll("table")) {
  new Set(cellsOf(table).map((cell) => cell.closest("tr"))).forEach(prepare);
  table.addEventListener("grid:row", ({ detail }) => prepare(detail));
}
addEventListener("online", save);
addEventListener("pagehide", () => allCells().filter((cell) => cell.typing).forEach(finishTyping));
rows.kept.all().forEach(restore);
markSuspects();
fitToScreen();
catchUp();
save();
