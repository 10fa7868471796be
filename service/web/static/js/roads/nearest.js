/** Finds the street and the node that a spot means. */

/** @import { Spot } from "../draft/kind.js" */
/** @import { Roads, Street } from "./network.js" */

import { sameSpot } from "../draft/draft.js";
import { lengthOf, spotAlong } from "./network.js";

/**
 * @typedef {object} Nearest
 * @property {Street | null} street null if a node without streets is nearer than any
 * @property {number} node the nearer end of the street, or that node
 * @property {Spot} foot the nearest spot on it
 * @property {number} distance to `foot`
 */

const TOUCHING = 1e-6; // cells

/** The cursor's spot is asked about several times a frame. @type {WeakMap<Spot, Nearest>} */
const known = new WeakMap();

/**
 * @param {Roads} roads
 * @param {Spot} spot
 * @returns {Nearest}
 */
export function nearestTo(roads, spot) {
  const found = known.get(spot) ?? nearestAmong(roads, roads.streets, spot);
  known.set(spot, found);
  return found;
}

/**
 * The street that a spot lies on, if any.
 * @param {Roads} roads
 * @param {Spot} spot
 */
export function streetAt(roads, spot) {
  const { street, distance } = nearestTo(roads, spot);
  return distance <= TOUCHING ? street : null;
}

/**
 * @param {Roads} roads
 * @param {Spot} spot
 */
export function nearestNode({ spots }, [x, y]) {
  let [nearest, least] = [0, Infinity];
  for (let node = 0; node < spots.length; node++) {
    const square = (spots[node][0] - x) ** 2 + (spots[node][1] - y) ** 2;
    if (square < least) [nearest, least] = [node, square];
  }
  return nearest;
}

/**
 * The next node, or middle of a street, in a direction.
 * @param {Roads} roads
 * @param {Spot} from
 * @param {number[]} direction
 */
export function nextSpot({ spots, streets }, from, [right, down]) {
  let [next, least] = [from, Infinity];
  for (const spot of [...spots, ...streets.map((street) => spotAlong(street))]) {
    const [x, y] = [spot[0] - from[0], spot[1] - from[1]];
    const [ahead, aside] = [x * right + y * down, Math.abs(x * down - y * right)];
    if (ahead > TOUCHING && aside <= 2 * ahead && ahead + 2 * aside < least) [next, least] = [spot, ahead + 2 * aside];
  }
  return next;
}

/**
 * @param {Roads} roads
 * @param {Iterable<Street>} streets those that count
 * @param {Spot} spot
 * @param {number} [farthest] by default, as far as the nearest node
 * @returns {Nearest}
 */
export function nearestAmong(roads, streets, spot, farthest) {
  const [x, y] = spot;
  const node = nearestNode(roads, spot);
  const foot = roads.spots[node] ?? spot;
  /** @type {Nearest} */
  let best = { street: null, node, foot, distance: Math.hypot(foot[0] - x, foot[1] - y) };
  let [reach, segment] = [farthest ?? best.distance + TOUCHING, 0];
  for (const street of streets) {
    const { box, shape } = street;
    if (box[0] - x > reach || box[1] - y > reach || x - box[2] > reach || y - box[3] > reach) continue;
    for (let i = 1; i < shape.length; i++) {
      const foot = footOn(shape[i - 1], shape[i], spot);
      const distance = Math.hypot(foot[0] - x, foot[1] - y);
      if (distance < reach) [best, reach, segment] = [{ street, node, foot, distance }, distance, i];
    }
  }
  // A street may pass over a node that is not its own.
  if (!best.street || sameSpot(foot, spot)) return best;
  const { tail, head, shape } = best.street;
  return { ...best, node: lengthOf([...shape.slice(0, segment), best.foot]) <= lengthOf(shape) / 2 ? tail : head };
}

/**
 * The spot of a segment that is nearest to `spot`.
 * @param {Spot} from
 * @param {Spot} to
 * @param {Spot} spot
 * @returns {Spot}
 */
function footOn([x, y], [toX, toY], spot) {
  const [across, down] = [toX - x, toY - y];
  const along = ((spot[0] - x) * across + (spot[1] - y) * down) / (across ** 2 + down ** 2 || 1);
  const share = Math.max(0, Math.min(along, 1));
  return [x + across * share, y + down * share];
}
