/** Queries on a road map: their stops as nodes, and their closed streets. */

/** @import { Job, NodeId, Result, RoadPlace, RoadsDocument } from "../contract.js" */
/** @import { Spot } from "../draft/kind.js" */
/** @import { RoadDraft, Roads, Street } from "./network.js" */

import { queryOf, sameSpot, withQuery } from "../draft/draft.js";
import { state } from "../state.js";
import { nearestNode, nearestTo } from "./nearest.js";
import { numberOf } from "./network.js";
import { LONLAT } from "./projection.js";

const MOST_OBJECTIVES = 16;
/** The layers of a map from OpenStreetMap, and of the catalogue's town. */
const STREET_LAYERS = new Map([
  ["distance", "Metres travelled"],
  ["time", "Seconds taken"],
  ["signals", "Traffic lights passed"],
  ["main_roads", "Metres on busy roads"],
]);

/**
 * @param {Roads} roads
 * @param {RoadsDocument} document
 * @param {Job} [job]
 */
export function readQuery(roads, { graph: { start, goal, waypoints, objectives, costs, crs = LONLAT } }, job) {
  objectives ??= costs.length ? costs.slice(0, MOST_OBJECTIVES) : ["hops"];
  const { units, ...query } = queryOf({ start, goal, waypoints, objectives }, job?.request ?? {});
  // Without a crs, units also say that the coordinates are metres or degrees, which the server must be told again.
  if (!roads.document.graph.crs) return { ...query, units };
  if (units !== "lonlat" || crs === LONLAT) return query;
  // The page cannot project longitude and latitude: the stops become the nodes that the server chose.
  const result = job?.result;
  /** @param {RoadPlace} place */
  const node = (place) => (Array.isArray(place) ? (usedFor(result, place) ?? null) : place);
  /** @param {RoadPlace[]} places */
  const nodes = (places) => places.map(node).filter((id) => id !== null);
  const stops = { start: node(query.start), goal: node(query.goal), furtherGoals: nodes(query.furtherGoals) };
  return { ...query, ...stops, waypoints: nodes(query.waypoints), ...(query.avoid.some(Array.isArray) && { units }) };
}

/** @param {Roads} roads */
export function hasStreetLayers({ layers }) {
  return [...STREET_LAYERS.keys()].every((name) => layers.has(name));
}

/** @param {Roads} roads */
export function objectivesOf(roads) {
  const known = hasStreetLayers(roads) ? STREET_LAYERS : new Map();
  const meanings = new Map([...roads.layers.keys()].map((name) => [name, known.get(name) ?? "Summed over the edges"]));
  if (!meanings.has("hops")) meanings.set("hops", "Edges on the route");
  if (!meanings.has("intersections")) meanings.set("intersections", "Junctions on the route");
  return meanings;
}

/**
 * A node as a stop. Its position is sent, so that the server may move it off an island, or beside a forbidden turn.
 * @param {RoadDraft} draft
 * @param {Spot} spot
 * @returns {RoadPlace}
 */
export function placeAt(draft, spot) {
  const { id, x = 0, y = 0 } = draft.map.document.nodes[nearestTo(draft.map, spot).node];
  return takesPositions(draft) ? [x, y] : id;
}

/**
 * The number of the node that a place stands for: the one that the last answer used, if it had this place.
 * @param {RoadDraft} draft
 * @param {RoadPlace} place
 */
export function nodeOf(draft, place) {
  const { map } = draft;
  if (!Array.isArray(place)) return numberOf(map, place);
  const used = state.answer?.draft.map === map ? usedFor(state.answer.result, place) : undefined;
  if (used !== undefined) return numberOf(map, used);
  return takesPositions(draft) ? nearestNode(map, map.project(place)) : undefined;
}

/** @type {WeakMap<NodeId[][], Street[]>} */
const knownClosures = new WeakMap();

/**
 * The streets that are closed, in one direction or in both.
 * @param {RoadDraft} draft
 */
export function closedStreets({ map, query: { avoid_edges } }) {
  if (!avoid_edges) return [];
  let closed = knownClosures.get(avoid_edges);
  if (!closed) {
    const pairs = new Set(avoid_edges.map((ids) => pairOf(map, ids)));
    closed = map.streets.filter(({ tail, head }) => pairs.has([tail, head].sort().join()));
    knownClosures.set(avoid_edges, closed);
  }
  return closed;
}

/**
 * Close a street in both directions, or reopen it. The API closes parallel streets together.
 * @param {RoadDraft} draft
 * @param {Street} street
 */
export function withStreetToggled(draft, { tail, head }) {
  const { map, query } = draft;
  const [closed, pair] = [query.avoid_edges ?? [], [tail, head].sort().join()];
  const others = closed.filter((ids) => pairOf(map, ids) !== pair);
  if (others.length < closed.length) return withQuery(draft, { avoid_edges: others.length ? others : undefined });
  const [from, to] = [tail, head].map((node) => map.document.nodes[node].id);
  const hasReverse = from !== to && map.document.edges.some(({ source, target }) => source === to && target === from);
  return withQuery(draft, { avoid_edges: [...closed, [from, to], ...(hasReverse ? [[to, from]] : [])] });
}

/**
 * The same text for both directions between two nodes.
 * @param {Roads} roads
 * @param {NodeId[]} ids
 */
export function pairOf(roads, ids) {
  return ids
    .map((id) => numberOf(roads, id))
    .sort()
    .join();
}

/**
 * Whether positions in the query are the map's own coordinates.
 * @param {RoadDraft} draft
 */
export function takesPositions({ map, query }) {
  return map.hasPositions && !(query.units === "lonlat" && (map.document.graph.crs ?? LONLAT) !== LONLAT);
}

/**
 * @param {Result | null | undefined} result
 * @param {Spot} position
 * @returns {NodeId | undefined}
 */
function usedFor(result, position) {
  return result?.snapped?.find(({ given }) => sameSpot(given, position))?.used;
}
