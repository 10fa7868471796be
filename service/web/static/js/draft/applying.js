/** Turns what a pointer or the keyboard does with the chosen tool into an edit. */

/** @import { Cell } from "../contract.js" */
/** @import { Draft } from "./draft.js" */

import { solveEdit } from "../jobs/solving.js";
import { state, update } from "../state.js";
import { contains } from "./grid.js";
import { edit } from "./history.js";
import { TOOLS } from "./tools.js";

/** @param {Cell} cell */
export function applyTool(cell) {
  if (contains(state.draft.grid, cell)) commit(TOOLS[state.tool].begin(state.draft, cell)(cell));
}

/** @param {Draft} draft as a finished stroke left it */
export function commit(draft) {
  const before = state.draft.query;
  update({ sketch: null });
  if (draft === state.draft) return;
  edit(draft);
  if (state.tool === "weigh") update({ layer: state.layer ?? [...draft.grid.layers.keys()][0] });
  const { start, goal, avoid } = draft.query;
  const wasIncomplete = !(before.start && before.goal);
  if (wasIncomplete) update({ tool: !start ? "start" : !goal ? "goal" : "close" });
  // Completing the query or closing a cell starts a solve, on a map of any size.
  if (start && goal && (wasIncomplete || avoid !== before.avoid)) solveEdit();
}
