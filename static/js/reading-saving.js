// Sends the grid's unsaved cells to the server, and tries again until it has them.

import { refreshGuidance } from "./reading-guidance.js";
import * as rows from "./reading-row.js";
import { ask, Refusal, report, RETRY } from "./reading-server.js";

const { cellsOf, isUnsaved } = rows;
const section = document.getElementById("readings");
const day = document.getElementById("day");
const saveState = document.getElementById("save-state");
let saving = null;

export const allCells = () => cellsOf(section);
export const isDue = (cell) => isUnsaved(cell) && !cell.held && !cell.typing;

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
      if (!allCells().some(isDue)) await refreshGuidance(settle);
    }
  } catch (error) {
    report(error);
    setTimeout(save, RETRY);
  }
}

export function save() {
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

export function markUnsaved(cell) {
  cell.dataset.unsaved = "";
  cell.held = null;
  redraw(cell.closest("tr"));
}

export function finishTyping(cell) {
  clearTimeout(cell.typing);
  cell.typing = null;
  save();
}

export function settle(cell, keepMine) {
  rows.take(cell, cell.held.theirs);
  if (!keepMine) rows.show(cell);
  markUnsaved(cell);
  save();
}
