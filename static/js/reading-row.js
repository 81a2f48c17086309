// One row of the grid of readings: what its cells show, and which of them the server lacks.
//
// A cell's data-stored is the server's value as last seen, and data-text that value for people.
// data-unsaved marks typing that the server has not taken. Such cells are also kept on
// the device.

import { fit } from "./grid.js";
import { keptUnder } from "./kept-rows.js";

const page = document.getElementById("readings").dataset;
const day = document.getElementById("day");
export const kept = keptUnder(page.user, page.address);

export const cellsOf = (row) => [...row.querySelectorAll("input[data-key]")];
export const cellOf = (row, key) => cellsOf(row).find((cell) => cell.dataset.key === key);
export const isUnsaved = (cell) => "unsaved" in cell.dataset;

// crypto.randomUUID needs HTTPS, which a lab's own network may not have.
export function newId() {
  const hex = [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0"));
  return hex.join("").replace(/(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-");
}

// The column's unit and the day's date are left out of a cell; any other stays in sight.
export function show(cell, text = cell.dataset.text) {
  const [prefix, suffix] = [`${day.value} `, ` ${cell.dataset.unit}`];
  if (text.startsWith(prefix)) text = text.slice(prefix.length);
  if (text.endsWith(suffix)) text = text.slice(0, -suffix.length);
  if (cell.value !== text) cell.value = text;
  if (cell.isConnected) fit(cell); // the template of new rows may hold no style
}

export function editsOf(cells) {
  const edit = (cell) => ({ text: cell.value, unit: cell.dataset.unit, was: cell.dataset.stored });
  return Object.fromEntries(cells.map((cell) => [cell.dataset.key, edit(cell)]));
}

export function keep(row) {
  const unsaved = cellsOf(row).filter(isUnsaved);
  const { run } = row.closest("table").dataset;
  const timeOnly = !row.dataset.number && unsaved.every((cell) => cell.dataset.key === "time" || !cell.value);
  if (unsaved.length) kept.put(row.dataset.id, { run, day: day.value, order: row.rowIndex, timeOnly, cells: editsOf(unsaved) });
  else kept.forget(row.dataset.id);
}

// Takes the server's answer to the edits `sent`. What was typed since then stays unsaved.
export function absorb(row, sent, answer) {
  for (const cell of cellsOf(row)) {
    const { key } = cell.dataset;
    const state = answer.cells[key] ?? { stored: "", text: "", message: "" };
    const answered = sent[key]?.text === cell.value;
    if (key in answer.unreadable || answer.conflicts.includes(key)) {
      if (answered) cell.held = { message: answer.unreadable[key], theirs: key in answer.unreadable ? null : state };
      continue;
    }
    if (!answer.exists) {
      // A time alone makes no set: it waits for the row's first value.
      if (answered && cell.value) cell.held = { waiting: true };
      else if (answered) delete cell.dataset.unsaved;
      continue;
    }
    if (key in sent || !isUnsaved(cell)) take(cell, state);
    if (answered) delete cell.dataset.unsaved;
    if (!isUnsaved(cell) && !(answered && cell === document.activeElement)) {
      const focusedAndEmpty = cell === document.activeElement && !cell.value;
      show(cell);
      if (focusedAndEmpty) cell.select(); // so that typing replaces the carried value
    }
  }
  if (answer.exists) Object.assign(row.dataset, { number: answer.number, needs: answer.needs });
}

export function take(cell, state) {
  Object.assign(cell.dataset, { stored: state.stored, text: state.text, message: state.message });
  cell.toggleAttribute("data-carried", Boolean(state.carried));
}

// Redraws the row's number and the messages under it. `settle(cell, keepMine)` ends a conflict.
export function annotate(row, settle) {
  row.cells[0].textContent = row.dataset.number ?? "New";
  const lines = [];
  for (const cell of cellsOf(row)) {
    fit(cell);
    const line = remarkOn(cell, settle);
    cell.title = "carried" in cell.dataset ? "Carried over, not read" : "";
    cell.setAttribute("aria-invalid", Boolean(line));
    if (line) {
      line.id = `${row.dataset.id}-${cell.dataset.key}`;
      cell.setAttribute("aria-describedby", line.id);
      lines.push(line);
    } else cell.removeAttribute("aria-describedby");
  }
  if (row.dataset.needs) lines.push(paragraph(`Counts once it has: ${row.dataset.needs}.`, ""));
  if (!row.remarks) {
    row.remarks = row.parentNode.insertRow(row.sectionRowIndex + 1);
    row.remarks.className = "remarks";
    row.remarks.insertCell();
    row.remarks.insertCell().colSpan = row.cells.length - 1;
  }
  row.remarks.hidden = !lines.length;
  const place = row.remarks.cells[1];
  // Redrawing the same words would take a button from under the pointer.
  if (place.textContent !== lines.map((line) => line.textContent).join("")) place.replaceChildren(...lines);
}

function remarkOn(cell, settle) {
  const label = cell.getAttribute("aria-label");
  const theirs = cell.held?.theirs;
  const message = isUnsaved(cell) ? cell.held?.message : cell.dataset.message || cell.suspect;
  if (!theirs) return message ? paragraph(`${label}: ${message}`) : null;
  const line = paragraph(`${label} was changed elsewhere to ${theirs.text || "nothing"}; you typed ${cell.value || "nothing"}.`);
  for (const [words, keepMine] of [["Keep theirs", false], ["Use mine", true]]) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: words });
    button.addEventListener("click", () => settle(cell, keepMine));
    line.append(button);
  }
  return line;
}

function paragraph(textContent, className = "message") {
  return Object.assign(document.createElement("p"), { textContent, className });
}
