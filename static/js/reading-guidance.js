// Keeps the guidance on the point's page current. `settle` is what `annotate` needs to redraw a row.

import { annotate, cellOf, cellsOf } from "./reading-row.js";
import { fitToScreen } from "./reading-screen.js";
import { ask, report, RETRY } from "./reading-server.js";

const section = document.getElementById("readings");

export async function refreshGuidance(settle) {
  let fresh;
  try {
    fresh = new DOMParser().parseFromString(await (await ask("guidance/")).text(), "text/html");
  } catch (error) {
    report(error);
    return setTimeout(refreshGuidance, RETRY, settle);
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
  markSuspects(settle);
  fitToScreen();
}

// The guidance names the one value without which the run would be steady.
export function markSuspects(settle) {
  const changed = cellsOf(section).filter((cell) => cell.suspect);
  changed.forEach((cell) => (cell.suspect = ""));
  for (const { dataset, textContent } of document.querySelectorAll("[data-suspect]")) {
    const row = section.querySelector(`[data-run="${dataset.run}"] tr[data-number="${dataset.set}"]`);
    const cell = row && cellOf(row, dataset.suspect);
    if (cell) changed.push(Object.assign(cell, { suspect: textContent }));
  }
  changed.forEach((cell) => annotate(cell.closest("tr"), settle));
}
