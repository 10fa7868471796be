/** Turns what a pointer or the keyboard does with the chosen tool into an edit. */

/** @import { Spot } from "./kind.js" */
/** @import { Draft } from "./draft.js" */

import { solveEdit } from "../jobs/solving.js";
import { state, update } from "../state.js";
import { contains, missingStop } from "./draft.js";
import { edit } from "./history.js";
import { chosenTool } from "./tools.js";

/** @param {Spot} spot */
export function applyTool(spot) {
  if (contains(state.draft.map, spot)) commit(chosenTool().begin(state.draft, spot)(spot));
}

/** @param {Draft} draft as a finished stroke left it */
export function commit(draft) {
  const before = state.draft.query;
  update({ sketch: null });
  if (draft === state.draft) return;
  edit(draft);
  if (state.tool === "weigh") update({ layer: state.layer ?? [...draft.map.layers.keys()][0] });
  const { avoid, avoid_edges } = draft.query;
  const [wasIncomplete, missing] = [missingStop(before), missingStop(draft.query)];
  if (wasIncomplete) update({ tool: missing ?? "close" });
  // Completing the query or closing something starts a solve, on a map of any size.
  if (!missing && (wasIncomplete || avoid !== before.avoid || avoid_edges !== before.avoid_edges)) solveEdit();
}
