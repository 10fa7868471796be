/** Says what is on the cell under the cursor. */

/** @import { Cell } from "../contract.js" */

import { fill, find, html } from "../dom.js";
import { DIRECTIONS, indexOf, sameCell } from "../draft/grid.js";
import { goalsOf } from "../draft/tools.js";
import { formatCell, formatNumber, formatShare } from "../format.js";
import { state, watch } from "../state.js";

export function mountReadout() {
  watch(["cursor", "draft", "sketch", "scene"], () => {
    const { cursor } = state;
    if (!cursor) return fill(find("readout"));
    fill(find("readout"), html("b", {}, formatCell(cursor)), " ", describe(cursor).join(" · "));
  });
}

/** @param {Cell} cell */
function describe(cell) {
  const { grid, query } = state.sketch ?? state.draft;
  const index = indexOf(grid, cell);
  const marks = Object.entries({
    start: [query.start],
    goal: goalsOf(query),
    waypoint: query.waypoints,
    closed: query.avoid,
  }).flatMap(([name, cells]) => (cells.some((other) => sameCell(other, cell)) ? [name] : []));
  if (grid.blocked[index]) return [...marks, "wall"];
  if (grid.congested[index]) marks.push("congested");
  marks.push(...DIRECTIONS.filter((_, bit) => (grid.oneWay[index] >> bit) & 1).map((way) => `one way ${way}`));
  if (!marks.length) marks.push("open");
  if (grid.settings.elevation) marks.push(`height ${formatNumber(grid.settings.elevation[cell[1]][cell[0]])}`);
  for (const [name, values] of grid.layers) marks.push(`${name} ${formatNumber(values[index])}`);
  const usage = state.scene?.answer.draft === state.draft && state.scene.usage;
  if (usage) {
    // A share just under 1 rounds to 1, so "every" is taken from the server's list of unavoidable cells.
    const isCertain = usage.unavoidable.some((other) => sameCell(other, cell));
    marks.push(isCertain ? "on every route" : `${formatShare(Math.min(usage.shares[index], 0.999))} of routes`);
  }
  return marks;
}
