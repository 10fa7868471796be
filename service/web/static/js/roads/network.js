/** A road map as it is drawn: nodes at spots, and streets. A street is an edge, with its reverse if it has one. */

/** @import { NodeId, RoadPlace, RoadsDocument, Walk } from "../contract.js" */
/** @import { Draft } from "../draft/draft.js" */
/** @import { Spot } from "../draft/kind.js" */

import { sameSpot } from "../draft/draft.js";
import { layOut } from "./layout.js";
import { projectionOf } from "./projection.js";

/**
 * @typedef {object} Street
 * @property {number} tail
 * @property {number} head
 * @property {number[]} edges the one from tail to head, and then the one back
 * @property {Spot[]} shape from tail to head
 * @property {number[]} box its left, top, right and bottom
 * @property {boolean} isMain
 *
 * @typedef {object} Roads
 * @property {RoadsDocument} document
 * @property {number} width
 * @property {number} height
 * @property {Map<string, Float64Array>} layers by edge
 * @property {string} [credit]
 * @property {Map<NodeId, number>} numbers of the nodes
 * @property {boolean} hasPositions if not, the spots are a computed layout
 * @property {(position: number[]) => Spot} project
 * @property {Spot[]} spots of the nodes; empty, as `streets` is, if the map cannot be drawn
 * @property {Street[]} streets
 * @property {Street[]} streetOf each edge
 *
 * @typedef {Draft<Roads, RoadPlace>} RoadDraft
 */

const MOST_LAID_OUT = 400; // nodes
const BEND = 0.14; // of its length, by which a street without a shape steps aside from a parallel one
const LOOP_RADIUS = 1.5; // cells

/**
 * @param {RoadsDocument} document
 * @returns {Roads}
 */
export function readRoads(document) {
  const { nodes, edges, graph } = document;
  const numbers = new Map(nodes.map(({ id }, number) => [id, number]));
  const ends = edges.map(({ source, target }) => [numbers.get(source) ?? 0, numbers.get(target) ?? 0]);
  const layers = new Map(graph.costs.map((name) => [name, Float64Array.from(edges, (edge) => edge[name])]));
  const hasPositions = nodes[0].x !== undefined;
  const known = { document, layers, credit: graph.credit, numbers, hasPositions };
  if (!hasPositions && nodes.length > MOST_LAID_OUT) {
    return { ...known, width: 0, height: 0, project: () => [0, 0], spots: [], streets: [], streetOf: [] };
  }
  const positions = hasPositions ? nodes.map(({ x = 0, y = 0 }) => [x, y]) : layOut(nodes.length, ends);
  const lines = edges.map(({ geometry }, edge) => geometry ?? ends[edge].map((node) => positions[node]));
  const { width, height, project } = projectionOf(positions, lines, graph.crs);
  const shapes = lines.map((line) => line.map(project));
  const streets = streetsOf(ends, shapes, layers.get("main_roads"));
  return { ...known, width, height, project, spots: positions.map(project), ...streets };
}

/**
 * As on the server, 7 and "7" stand for each other where no node has just that id.
 * @param {Roads} roads
 * @param {NodeId} id
 */
export function numberOf({ numbers }, id) {
  return numbers.get(id) ?? numbers.get(/^-?\d+$/.test(`${id}`) && typeof id === "string" ? Number(id) : `${id}`);
}

/** @type {WeakMap<Walk, Spot[]>} */
const knownShapes = new WeakMap();

/**
 * @param {Roads} roads
 * @param {Walk} walk
 */
export function shapeOf({ streets, streetOf }, walk) {
  const shape = knownShapes.get(walk) ?? [];
  if (shape.length || !streets.length) return shape;
  for (const edge of walk.edges) {
    const street = streetOf[edge];
    for (const spot of street.edges[0] === edge ? street.shape : street.shape.toReversed()) {
      if (!sameSpot(spot, shape.at(-1))) shape.push(spot);
    }
  }
  knownShapes.set(walk, shape);
  return shape;
}

/**
 * The spot at a share of a street's length.
 * @param {Street} street
 * @param {number} [share]
 * @returns {Spot}
 */
export function spotAlong({ shape }, share = 0.5) {
  let left = lengthOf(shape) * share;
  for (let i = 1; i < shape.length; i++) {
    const [[x, y], [toX, toY]] = [shape[i - 1], shape[i]];
    const length = Math.hypot(toX - x, toY - y);
    if (length && left <= length) return [x + ((toX - x) * left) / length, y + ((toY - y) * left) / length];
    left -= length;
  }
  return shape[0];
}

/** @param {Spot[]} shape */
export function lengthOf(shape) {
  let length = 0;
  for (let i = 1; i < shape.length; i++)
    length += Math.hypot(shape[i][0] - shape[i - 1][0], shape[i][1] - shape[i - 1][1]);
  return length;
}

/**
 * @param {number[][]} ends of each edge
 * @param {Spot[][]} shapes of each edge
 * @param {Float64Array} [mainRoads] above 0 on the edges of main roads
 */
function streetsOf(ends, shapes, mainRoads) {
  /** @type {Street[]} */
  const streets = [];
  /** The streets between each pair of nodes. @type {Map<string, Street[]>} */
  const parallels = new Map();
  const streetOf = ends.map(([tail, head], edge) => {
    const key = tail < head ? `${tail} ${head}` : `${head} ${tail}`;
    const beside = parallels.get(key) ?? [];
    parallels.set(key, beside);
    const given = shapes[edge];
    const reverse = beside.find(
      (street) => street.edges.length === 1 && street.tail === head && isReverse(shapes[street.edges[0]], given),
    );
    if (reverse) {
      reverse.edges.push(edge);
      return reverse;
    }
    const rank = given.length > 2 ? 0 : beside.filter((street) => shapes[street.edges[0]].length === 2).length;
    const side = (rank % 2 ? 1 : -1) * (tail < head ? 1 : -1);
    const shape =
      tail === head && given.length === 2
        ? loop(given[0], rank)
        : rank
          ? bent(given, side * Math.ceil(rank / 2))
          : given;
    const street = { tail, head, edges: [edge], shape, box: boxOf(shape), isMain: Boolean(mainRoads?.[edge]) };
    beside.push(street);
    streets.push(street);
    return street;
  });
  return { streets, streetOf };
}

/**
 * @param {Spot[]} one
 * @param {Spot[]} other
 */
function isReverse(one, other) {
  return one.length === other.length && one.every((spot, i) => sameSpot(spot, other.at(-1 - i)));
}

/**
 * @param {Spot[]} ends
 * @param {number} steps aside
 * @returns {Spot[]}
 */
function bent([[x, y], [toX, toY]], steps) {
  return Array.from({ length: 13 }, (_, i) => {
    const [along, aside] = [i / 12, (BEND * steps * i * (12 - i)) / 36];
    return i === 12
      ? [toX, toY]
      : [x + (toX - x) * along + (y - toY) * aside, y + (toY - y) * along + (toX - x) * aside];
  });
}

/**
 * @param {Spot} node
 * @param {number} rank among the node's loops
 * @returns {Spot[]}
 */
function loop([x, y], rank) {
  const radius = LOOP_RADIUS * (1 - 0.5 * (rank / (rank + 1)));
  return Array.from({ length: 17 }, (_, i) => {
    const angle = ((i % 16) * Math.PI) / 8;
    return [x + radius * Math.sin(angle), y - radius * (1 - Math.cos(angle))];
  });
}

/** @param {Spot[]} shape */
function boxOf(shape) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of shape) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  return [left, top, right, bottom];
}
