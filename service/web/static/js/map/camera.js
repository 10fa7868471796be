/** Where the map lies on the canvas. */

/** @import { AnyMap, Spot } from "../draft/kind.js" */

/**
 * @typedef {object} Camera All in CSS pixels.
 * @property {number} left of the map
 * @property {number} top of the map
 * @property {number} scale the side of a cell
 * @property {number} width of the canvas
 * @property {number} height of the canvas
 */

const LARGEST_CELL = 96;
const ALWAYS_IN_VIEW = 48;

/**
 * The whole map, centred.
 * @param {AnyMap} map
 * @param {number} width
 * @param {number} height
 * @param {number} [margin]
 * @returns {Camera}
 */
export function fitted(map, width, height, margin = 16) {
  const room = Math.min((width - 2 * margin) / map.width, (height - 2 * margin) / map.height);
  const scale = Math.max(0.001, Math.min(room, LARGEST_CELL));
  return { left: (width - map.width * scale) / 2, top: (height - map.height * scale) / 2, scale, width, height };
}

/**
 * Zoomed by `factor` around a place on the canvas.
 * @param {Camera} camera
 * @param {AnyMap} map
 * @param {number} factor
 * @param {number[]} place
 */
export function zoomed(camera, map, factor, [x, y]) {
  const least = fitted(map, camera.width, camera.height).scale / 2;
  const scale = Math.max(least, Math.min(camera.scale * factor, LARGEST_CELL));
  const growth = scale / camera.scale - 1;
  return panned({ ...camera, scale }, map, [(camera.left - x) * growth, (camera.top - y) * growth]);
}

/**
 * Moved, but never so far that the map is out of sight.
 * @param {Camera} camera
 * @param {AnyMap} map
 * @param {number[]} shift
 * @returns {Camera}
 */
export function panned(camera, map, [right, down]) {
  const { left, top, scale, width, height } = camera;
  return {
    ...camera,
    left: Math.max(ALWAYS_IN_VIEW - map.width * scale, Math.min(left + right, width - ALWAYS_IN_VIEW)),
    top: Math.max(ALWAYS_IN_VIEW - map.height * scale, Math.min(top + down, height - ALWAYS_IN_VIEW)),
  };
}

/**
 * The spot, in fractions of a cell, whose centre is at a place on the canvas. It may lie off the map.
 * @param {Camera} camera
 * @param {number[]} place
 * @returns {Spot}
 */
export function spotAt({ left, top, scale }, [x, y]) {
  return [(x - left) / scale - 0.5, (y - top) / scale - 0.5];
}

/**
 * @param {Camera} camera
 * @param {Spot} spot
 * @returns {[number, number]}
 */
export function centreOf({ left, top, scale }, [x, y]) {
  return [left + (x + 0.5) * scale, top + (y + 0.5) * scale];
}
