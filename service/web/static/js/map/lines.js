/** Routes, drawn as on a metro map: each in its lane, so that those that share a road stay apart. */

/** @import { Spot } from "../draft/kind.js" */
/** @import { Line } from "../jobs/scene.js" */
/** @import { Camera } from "./camera.js" */

import { centreOf } from "./camera.js";

/** @typedef {{spot: Spot, aside: number[]}} Corner `aside` is its shift for a lane one pixel from the middle */

/** @type {WeakMap<Spot[], Corner[]>} */
const knownCorners = new WeakMap();

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Line[]} lines
 * @param {string} [outline] a colour
 * @param {number} [boldness] scales the thinnest that lines may be
 */
export function drawLines(context, camera, lines, outline, boldness = 1) {
  const lanes = 1 + Math.max(0, ...lines.map((line) => line.lane));
  const closest = (lanes > 6 ? 1.8 : 2.4) * boldness;
  const spacing = Math.max(closest, Math.min((camera.scale * 0.9) / lanes, camera.scale * 0.26, 9));
  const width = Math.max((lanes > 1 ? 1.3 : 2.6) * boldness, spacing * (lanes > 1 ? 0.8 : 1));
  context.lineCap = context.lineJoin = "round";
  let path = new Path2D();
  for (const [i, { shape, lane, colour, isAlternative }] of lines.entries()) {
    path.addPath(pathOf(camera, shape, (lane - (lanes - 1) / 2) * spacing));
    // Lines of one colour are stroked as one, or their soft edges would add up where they overlap.
    if (lines[i + 1]?.colour === colour) continue;
    if (outline) {
      Object.assign(context, { lineWidth: width + 3, strokeStyle: outline });
      context.stroke(path);
    }
    context.lineWidth = isAlternative ? width * 0.55 : width;
    context.strokeStyle = colour;
    context.setLineDash(isAlternative ? [width, width * 1.4] : []);
    context.stroke(path);
    path = new Path2D();
  }
  context.setLineDash([]);
}

/**
 * A measure of how long `lines` take to draw.
 * @param {Line[]} lines
 */
export function cornerCount(lines) {
  return lines.reduce((sum, line) => sum + cornersOf(line.shape).length, 0);
}

/**
 * @param {Camera} camera
 * @param {Spot[]} shape
 * @param {number} shift from the middle of the road, in pixels
 */
function pathOf(camera, shape, shift) {
  const places = cornersOf(shape).map(({ spot, aside }) =>
    centreOf(camera, spot).map((centre, axis) => centre + aside[axis] * shift),
  );
  const radius = camera.scale < 5 ? 0 : camera.scale * 0.45;
  const path = new Path2D();
  for (const [i, [x, y]] of places.entries()) {
    if (!radius || i === 0 || i === places.length - 1) {
      path.lineTo(x, y);
      continue;
    }
    const [entry, exit] = [places[i - 1], places[i + 1]].map(([toX, toY]) => {
      const part = Math.min(0.5, radius / Math.hypot(toX - x, toY - y));
      return [x + (toX - x) * part, y + (toY - y) * part];
    });
    path.lineTo(entry[0], entry[1]);
    path.quadraticCurveTo(x, y, exit[0], exit[1]);
  }
  return path;
}

/**
 * A route's ends and turns.
 * @param {Spot[]} shape
 */
function cornersOf(shape) {
  const known = knownCorners.get(shape);
  if (known) return known;
  /** @type {Corner[]} */
  const corners = [];
  for (let i = 0; shape.length > 1 && i < shape.length; i++) {
    const spot = shape[i];
    const before = i > 0 ? normal(shape[i - 1], spot) : normal(spot, shape[1]);
    const after = i + 1 < shape.length ? normal(spot, shape[i + 1]) : before;
    const alignment = before[0] * after[0] + before[1] * after[1];
    if (alignment > 0.999999 && i > 0 && i + 1 < shape.length) continue;
    // A mitre would shoot far out of a sharp turn, such as the one in a dead end.
    if (alignment < -0.75) corners.push({ spot, aside: before }, { spot, aside: after });
    else corners.push({ spot, aside: before.map((part, axis) => (part + after[axis]) / (1 + alignment)) });
  }
  knownCorners.set(shape, corners);
  return corners;
}

/**
 * @param {Spot} from
 * @param {Spot} to
 */
function normal(from, to) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  return [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
}
