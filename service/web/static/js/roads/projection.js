/** From a road map's own coordinates to spots. North is up. */

/** @import { Spot } from "../draft/kind.js" */

export const LONLAT = "EPSG:4326";

const CELLS_A_STREET = 10; // along one of median length
const MOST_CELLS = 50_000; // across the map
const MARGIN = 3; // cells

/**
 * @param {number[][]} positions of the nodes
 * @param {number[][][]} lines of the edges
 * @param {string} [crs]
 */
export function projectionOf(positions, lines, crs) {
  const flatten = crs === LONLAT ? mercator(positions) : (/** @type {number[]} */ position) => position;
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of [positions, ...lines]) {
    for (const position of line) {
      const [x, y] = flatten(position);
      [left, bottom, right, top] = [Math.min(left, x), Math.min(bottom, y), Math.max(right, x), Math.max(top, y)];
    }
  }
  const lengths = Float64Array.from(lines, (line) => {
    const [[x, y], [toX, toY]] = [line[0], line[line.length - 1]].map(flatten);
    return Math.hypot(toX - x, toY - y);
  })
    .filter(Boolean)
    .sort();
  const extent = Math.max(right - left, top - bottom) || 1;
  const cell = Math.max((lengths[lengths.length >> 1] ?? extent) / CELLS_A_STREET, extent / MOST_CELLS);
  /**
   * @param {number[]} position
   * @returns {Spot}
   */
  const project = (position) => {
    const [x, y] = flatten(position);
    return [(x - left) / cell + MARGIN, (top - y) / cell + MARGIN];
  };
  const [width, height] = [right - left, top - bottom].map((side) => side / cell + 2 * MARGIN + 1);
  return { width, height, project };
}

/**
 * Mercator's projection, which keeps angles at every latitude. A map across the 180th meridian stays in one piece.
 * @param {number[][]} positions
 */
function mercator([[middle]]) {
  const radians = Math.PI / 180;
  return (/** @type {number[]} */ [longitude, latitude]) => [
    (longitude - middle - 360 * Math.round((longitude - middle) / 360)) * radians,
    Math.asinh(Math.tan(Math.max(-89.9, Math.min(latitude, 89.9)) * radians)),
  ];
}
