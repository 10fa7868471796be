/** A draft: a map and a query, which together make a job's request. It is never changed in place. */

/** @import { Cell, Job, MapDocument, Query } from "../contract.js" */
/** @import { Grid } from "./grid.js" */

import { blankGrid, cellAtPosition, readGrid, storedIds, writeGrid } from "./grid.js";

/** @typedef {{name: string, grid: Grid, query: Query}} Draft */

export const BUILT_IN_OBJECTIVES = ["length", "distance", "congestion", "intersections", "turns"];
export const ALONG = "along:";
const SMALL_CELLS = 128 * 128;

/**
 * An open room, to be crossed from corner to corner.
 * @param {number} width
 * @param {number} height
 * @returns {Draft}
 */
export function blankDraft(width, height) {
  const grid = blankGrid(width, height);
  return { name: "New map", grid, query: defaultQuery(grid, { start: [0, 0], goal: [width - 1, height - 1] }, 4) };
}

/**
 * A stored map with its own query, or with that of a job's `request`.
 * @param {string} name
 * @param {string} id
 * @param {MapDocument} document
 * @param {Job["request"]} [request]
 * @returns {Draft}
 */
export function readDraft(name, id, document, request = {}) {
  const grid = readGrid(document);
  storedIds.set(grid, id);
  const { map_id: _id, max_routes: _most, units, ...fields } = request;
  if (units === "metres") {
    /** @param {Cell} position */
    const cell = (position) => cellAtPosition(grid, position);
    fields.start &&= cell(fields.start);
    fields.goal &&= cell(fields.goal);
    fields.goals &&= fields.goals.map(cell);
    fields.waypoints &&= fields.waypoints.map(cell);
    fields.avoid &&= fields.avoid.map(cell);
  }
  const { goals, ...others } = fields;
  const entries = Object.entries(goals ? { ...others, goal: goals[0], furtherGoals: goals.slice(1) } : others);
  const given = Object.fromEntries(entries.filter(([, value]) => value !== null && value !== undefined));
  return { name, grid, query: { ...defaultQuery(grid, document, fields.moves ?? document.moves ?? 4), ...given } };
}

/**
 * The fields of a job's request.
 * @param {Query} query
 */
export function writeQuery({ goal, furtherGoals, ...fields }) {
  return { ...fields, ...(goal && furtherGoals.length ? { goals: [goal, ...furtherGoals] } : { goal }) };
}

/**
 * All that can be minimised on a grid.
 * @param {Grid} grid
 */
export function objectivesOf({ layers, settings }) {
  const ofLayers = [...layers.keys()].flatMap((name) => [name, ALONG + name]);
  return [...new Set([...BUILT_IN_OBJECTIVES, ...(settings.elevation ? ["climb"] : []), ...ofLayers])];
}

/**
 * The map's JSON form, with the stops and objectives of the query.
 * @param {Draft} draft
 * @returns {MapDocument}
 */
export function writeDraft({ grid, query: { start, goal, waypoints, objectives } }) {
  return { ...writeGrid(grid), start, goal, waypoints, objectives };
}

/**
 * @param {Draft} draft
 * @param {Partial<Query>} changes
 * @returns {Draft}
 */
export function withQuery(draft, changes) {
  return { ...draft, query: { ...draft.query, ...changes } };
}

/**
 * The draft with an objective switched on or off. Switching off drops its limit; if none is left, length is used.
 * @param {Draft} draft
 * @param {string} name
 * @param {boolean} wanted
 */
export function withObjective(draft, name, wanted) {
  const { objectives, limits = {} } = draft.query;
  if (objectives.includes(name) === wanted) return draft;
  if (wanted) return withQuery(draft, { objectives: [...objectives, name] });
  const others = objectives.filter((other) => other !== name);
  return withQuery(draft, { objectives: others.length ? others : ["length"], limits: withEntry(limits, name) });
}

/**
 * The draft with a layer added or replaced, or removed when there are no `values`.
 * @param {Draft} draft
 * @param {string} name
 * @param {Float64Array} [values]
 */
export function withLayer(draft, name, values) {
  const layers = new Map(draft.grid.layers);
  if (values) layers.set(name, values);
  else layers.delete(name);
  const changed = { ...draft, grid: { ...draft.grid, layers } };
  if (!values)
    return withObjective(layers.has(ALONG + name) ? changed : withObjective(changed, ALONG + name, false), name, false);
  return withObjective(changed, draft.query.moves === 8 ? ALONG + name : name, true);
}

/**
 * A copy of `table` with one entry set, or left out when there is no `value`.
 * @template Value
 * @param {Record<string, Value> | undefined} table
 * @param {string} name
 * @param {Value} [value]
 * @returns {Record<string, Value>}
 */
export function withEntry(table, name, value) {
  const others = Object.entries(table ?? {}).filter(([other]) => other !== name);
  return Object.fromEntries(value === undefined ? others : [...others, [name, value]]);
}

/** @param {Grid} grid */
export function isSmall(grid) {
  return grid.blocked.length <= SMALL_CELLS;
}

/**
 * @param {Grid} grid
 * @param {Partial<MapDocument>} document
 * @param {number} moves
 * @returns {Query}
 */
function defaultQuery(grid, { start = null, goal = null, waypoints = [], objectives }, moves) {
  const congestion = grid.congested.includes(1) ? ["congestion"] : [];
  objectives ??= [moves === 4 ? "length" : "distance", ...congestion, ...grid.layers.keys()];
  const stops = { start, goal, furtherGoals: [], waypoints };
  return { ...stops, avoid: [], objectives, moves, waypoint_order: "any", algorithm: "auto" };
}
