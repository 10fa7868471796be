/** A draft: a map and a query, which together make a job's request. It is never changed in place. */

/** @import { Job, Query } from "../contract.js" */
/** @import { AnyMap, MapKind, Spot } from "./kind.js" */

/**
 * @template {AnyMap} [M=any]
 * @template [Place=any]
 * @typedef {{name: string, kind: MapKind<any, any>, map: M, query: Query<Place>}} Draft
 */

/**
 * The id under which the server holds a map, so that it is sent only once.
 * @type {WeakMap<AnyMap, string>}
 */
export const storedIds = new WeakMap();

/**
 * The query of a job's request.
 * @param {Pick<Query, "objectives"> & Partial<Query>} defaults the map's own
 * @param {Job["request"]} request
 * @returns {Query}
 */
export function queryOf(defaults, { map_id: _id, max_routes: _most, goals, ...fields }) {
  /** @param {object} all */
  const given = (all) => Object.fromEntries(Object.entries(all).filter(([, value]) => (value ?? null) !== null));
  return {
    ...{ start: null, goal: null, furtherGoals: [], waypoints: [], avoid: [], objectives: defaults.objectives },
    ...{ waypoint_order: "any", algorithm: "auto" },
    ...given(defaults),
    ...given(fields),
    ...(goals && { goal: goals[0], furtherGoals: goals.slice(1) }),
  };
}

/**
 * The fields of a job's request.
 * @param {Query} query
 */
export function writeQuery({ goal, furtherGoals, ...fields }) {
  return { ...fields, ...(goal !== null && furtherGoals.length ? { goals: [goal, ...furtherGoals] } : { goal }) };
}

/**
 * The first stop that a query still needs. A node's id may be 0 or empty, so only null means none.
 * @param {Query} query
 */
export function missingStop({ start, goal }) {
  return start === null ? "start" : goal === null ? "goal" : null;
}

/** @param {Query} query */
export function goalsOf({ goal, furtherGoals }) {
  return goal === null ? [] : [goal, ...furtherGoals];
}

/**
 * Where the start, the goals and the waypoints are drawn.
 * @param {Draft} draft
 */
export function stopSpots(draft) {
  const { start, waypoints } = draft.query;
  return spotsOf(draft, [start, ...goalsOf(draft.query), ...waypoints]);
}

/**
 * @param {Draft} draft
 * @param {unknown[]} places those that cannot be drawn are left out
 */
export function spotsOf(draft, places) {
  return places
    .map((place) => (place === null ? null : draft.kind.spotOf(draft, place)))
    .filter((spot) => spot !== null);
}

/** @param {Query} query */
export function hasClosures({ avoid, avoid_edges = [] }) {
  return avoid.length + avoid_edges.length > 0;
}

/** @type {Partial<Query>} */
export const NO_CLOSURES = { avoid: [], avoid_edges: undefined };

/**
 * @param {Draft} draft
 * @param {Partial<Query>} changes
 * @returns {Draft}
 */
export function withQuery(draft, changes) {
  return { ...draft, query: { ...draft.query, ...changes } };
}

/**
 * The draft with an objective switched on or off. Switching off drops its limit; if none is left, the plainest is used.
 * @param {Draft} draft
 * @param {string} name
 * @param {boolean} wanted
 */
export function withObjective(draft, name, wanted) {
  const { objectives, limits = {} } = draft.query;
  if (objectives.includes(name) === wanted) return draft;
  if (wanted) return withQuery(draft, { objectives: [...objectives, name] });
  const others = objectives.filter((other) => other !== name);
  return withQuery(draft, {
    objectives: others.length ? others : [draft.kind.plainObjective],
    limits: withEntry(limits, name),
  });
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

/** @param {Draft} draft */
export function isSmall({ kind, map }) {
  return kind.isSmall(map);
}

/**
 * Whether the routes of one draft can be shown on the map of another.
 * @param {Draft} one
 * @param {Draft} other
 */
export function areAlike(one, other) {
  return one.kind === other.kind && one.kind.isAlike(one.map, other.map);
}

/**
 * @param {AnyMap} map
 * @param {Spot} spot
 */
export function contains(map, [x, y]) {
  return x >= 0 && y >= 0 && x < map.width && y < map.height;
}

/**
 * @param {Spot | null | undefined} one
 * @param {Spot | null | undefined} other
 */
export function sameSpot(one, other) {
  return Boolean(one && other && one[0] === other[0] && one[1] === other[1]);
}
