/** Queries on a grid, and its layers as objectives. */

/** @import { Cell, Job, MapDocument } from "../contract.js" */
/** @import { Grid, GridDraft } from "./grid.js" */

import { queryOf, withObjective } from "../draft/draft.js";
import { cellAtPosition } from "./grid.js";

export const BUILT_IN_OBJECTIVES = new Map([
  ["length", "Cells on the route"],
  ["distance", "Distance travelled; a diagonal step counts as √2 cells"],
  ["congestion", "Congested cells on the route"],
  ["intersections", "Junctions on the route"],
  ["turns", "Changes of direction"],
]);
export const ALONG = "along:";

/**
 * @param {Grid} grid
 * @param {Partial<MapDocument>} document
 * @param {Job} [job]
 */
export function readQuery(grid, document, job) {
  const { units, ...fields } = job?.request ?? {};
  if (units === "metres") {
    /** @param {Cell} position */
    const cell = (position) => cellAtPosition(grid, position);
    fields.start &&= cell(fields.start);
    fields.goal &&= cell(fields.goal);
    fields.goals &&= fields.goals.map(cell);
    fields.waypoints &&= fields.waypoints.map(cell);
    fields.avoid &&= fields.avoid.map(cell);
  } else if (units === "lonlat") {
    const unknown = { start: undefined, goal: undefined, goals: undefined, waypoints: undefined, avoid: undefined };
    Object.assign(fields, unknown, job?.result?.query_cells);
  }
  const moves = fields.moves ?? document.moves ?? 4;
  const congestion = grid.congested.includes(1) ? ["congestion"] : [];
  const { start, goal, waypoints } = document;
  const objectives = document.objectives ?? [moves === 4 ? "length" : "distance", ...congestion, ...grid.layers.keys()];
  return queryOf({ start, goal, waypoints, objectives, moves }, fields);
}

/** @param {Grid} grid */
export function objectivesOf({ layers, settings }) {
  const meanings = new Map(BUILT_IN_OBJECTIVES);
  if (settings.elevation) meanings.set("climb", "The sum of the rises");
  for (const name of layers.keys()) {
    meanings.set(name, "This layer's weights, cell by cell");
    if (!layers.has(ALONG + name)) meanings.set(ALONG + name, "Its weights times the distance");
  }
  return meanings;
}

/**
 * The draft with a layer added or replaced, or removed when there are no `values`.
 * @param {GridDraft} draft
 * @param {string} name
 * @param {Float64Array} [values]
 */
export function withLayer(draft, name, values) {
  const layers = new Map(draft.map.layers);
  if (values) layers.set(name, values);
  else layers.delete(name);
  const changed = { ...draft, map: { ...draft.map, layers } };
  if (!values)
    return withObjective(layers.has(ALONG + name) ? changed : withObjective(changed, ALONG + name, false), name, false);
  return withObjective(changed, draft.query.moves === 8 ? ALONG + name : name, true);
}
