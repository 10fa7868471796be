/** Draws streets. A view of many is kept as a picture, so that a frame costs the same on a network of any size. */

/** @import { Spot } from "../draft/kind.js" */
/** @import { Scene } from "../jobs/scene.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { Picture } from "../map/picture.js" */
/** @import { Roads, Street } from "./network.js" */

import { freshContext } from "../dom.js";
import { centreOf, fitted, spotAt } from "../map/camera.js";
import { drawPicture, frameOf } from "../map/picture.js";
import { blend, css, usagePower } from "../palette.js";
import { state } from "../state.js";
import { lengthOf, spotAlong } from "./network.js";

const QUICK_SPOTS = 1500; // up to so many in view are drawn anew at each frame
const STREETS_A_PATH = 100; // one long path is much slower to stroke than its parts
const SHADES = 24;
export const FAINT_USAGE = 0.25; // the place on the colour scale of usage that is shown behind routes
const MARGIN = 20; // pixels around the canvas, from which a street may reach into it
// Zoom levels, in pixels per cell.
const ARROWS_FROM = 2;
const NODES_FROM = 5;

const kept = {
  /** What the pictures were drawn from. */
  sources: /** @type {unknown[]} */ ([]),
  view: /** @type {Picture | null} */ (null),
  /** It fills what `view` does not cover while the camera moves. */
  whole: /** @type {Picture | null} */ (null),
};

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Roads} roads
 * @param {boolean} isMoving
 */
export function drawNetwork(context, camera, roads, isMoving) {
  const scene = state.scene?.answer.draft.map === roads ? state.scene : null;
  const sources = [roads, state.palette, scene?.usage, Boolean(scene?.isHeatMap)];
  if (sources.some((source, i) => source !== kept.sources[i]))
    Object.assign(kept, { sources, view: null, whole: null });
  /**
   * @param {Camera} seen
   * @param {Picture | null} [old] whose canvas is used again
   */
  const picture = (seen, old) => {
    const canvas = old?.picture ?? document.createElement("canvas");
    drawStreets(freshContext(canvas, seen.width, seen.height), seen, roads, scene);
    return { picture: canvas, camera: seen };
  };
  if (kept.view?.camera === camera) return drawPicture(context, camera, kept.view);
  if (isMoving && isQuick(camera, roads)) return drawStreets(context, camera, roads, scene);
  if (!(isMoving && kept.view)) {
    kept.view = picture(camera, kept.view);
    return drawPicture(context, camera, kept.view);
  }
  kept.whole ??= picture(fitted(roads, camera.width, camera.height));
  context.save();
  context.beginPath();
  context.rect(0, 0, camera.width, camera.height);
  context.rect(...frameOf(camera, kept.view));
  context.clip("evenodd");
  drawPicture(context, camera, kept.whole);
  context.restore();
  drawPicture(context, camera, kept.view);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Roads} roads
 * @param {Scene | null} [scene] whose usage colours the streets
 */
export function drawStreets(context, camera, roads, scene) {
  const { palette } = state;
  const seen = visibleStreets(camera, roads);
  const [minor, main] = [false, true].map((isMain) => seen.filter((street) => street.isMain === isMain));
  stroke(context, camera, minor, css(palette.street), widthOf(camera, false));
  stroke(context, camera, main, css(palette.mainRoad), widthOf(camera, true));
  if (scene?.usage) {
    const { shares } = scene.usage;
    const power = usagePower(scene.usage);
    const shaded = Array.from({ length: SHADES + 1 }, () => /** @type {Street[]} */ ([]));
    for (const street of seen) {
      const share = Math.max(...street.edges.map((edge) => shares[edge]));
      if (share)
        shaded[Math.floor((scene.isHeatMap ? Math.min(share, 1) ** power : FAINT_USAGE) * SHADES)].push(street);
    }
    const width = widthOf(camera, true) + 2.5;
    if (scene.isHeatMap) stroke(context, camera, shaded.flat(), css(palette.mainRoad), width + 1.5);
    for (const [shade, streets] of shaded.entries()) {
      stroke(context, camera, streets, css(blend(palette.usage, shade / SHADES)), width);
    }
  }
  if (camera.scale >= ARROWS_FROM || !roads.hasPositions) drawArrows(context, camera, seen);
  if (camera.scale >= NODES_FROM || !roads.hasPositions) drawNodes(context, camera, roads);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Street[]} streets
 * @param {string} colour
 * @param {number} width
 */
export function stroke(context, { left, top, scale }, streets, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round" });
  for (let first = 0; first < streets.length; first += STREETS_A_PATH) {
    context.beginPath();
    for (const { shape } of streets.slice(first, first + STREETS_A_PATH)) {
      const spots = thinned(shape, 1.5 / scale);
      context.moveTo(left + (spots[0][0] + 0.5) * scale, top + (spots[0][1] + 0.5) * scale);
      for (let i = 1; i < spots.length; i++)
        context.lineTo(left + (spots[i][0] + 0.5) * scale, top + (spots[i][1] + 0.5) * scale);
    }
    context.stroke();
  }
}

/**
 * In pixels.
 * @param {Camera} camera
 * @param {boolean} isMain
 */
export function widthOf({ scale }, isMain) {
  return Math.max(1, Math.min(0.8 * Math.sqrt(scale), 5)) * (isMain ? 2 : 1);
}

/**
 * A shape without the inner spots that lie within `gap` of the one before.
 * @param {Spot[]} shape
 * @param {number} gap
 */
export function thinned(shape, gap) {
  if (shape.length <= 2) return shape;
  const left = [shape[0]];
  for (let i = 1; i < shape.length; i++) {
    const last = left[left.length - 1];
    const away = Math.abs(shape[i][0] - last[0]) + Math.abs(shape[i][1] - last[1]);
    if (away >= gap || (i === shape.length - 1 && away)) left.push(shape[i]);
  }
  return left;
}

/**
 * @param {Camera} camera
 * @param {Roads} roads
 */
function visibleStreets(camera, { streets }) {
  const [left, top] = spotAt(camera, [-MARGIN, -MARGIN]);
  const [right, bottom] = spotAt(camera, [camera.width + MARGIN, camera.height + MARGIN]);
  return streets.filter(({ box }) => box[0] <= right && box[1] <= bottom && box[2] >= left && box[3] >= top);
}

/**
 * @param {Camera} camera
 * @param {Roads} roads
 */
function isQuick(camera, roads) {
  return visibleStreets(camera, roads).reduce((sum, { shape }) => sum + shape.length, 0) <= QUICK_SPOTS;
}

/**
 * An arrowhead in the middle of each one-way street that has room for it.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Street[]} streets
 */
function drawArrows(context, camera, streets) {
  context.fillStyle = css(state.palette.faint);
  for (const street of streets) {
    const size = 2 + widthOf(camera, street.isMain) / 2;
    if (street.edges.length > 1 || lengthOf(street.shape) * camera.scale < 6 * size) continue;
    const [[x, y], [aheadX, aheadY]] = [0.5, 0.501].map((share) => centreOf(camera, spotAlong(street, share)));
    const [across, down] = [aheadX - x, aheadY - y].map((part) => (part * size) / Math.hypot(aheadX - x, aheadY - y));
    context.beginPath();
    context.moveTo(x + across, y + down);
    context.lineTo(x - across - 0.8 * down, y - down + 0.8 * across);
    context.lineTo(x - across + 0.8 * down, y - down - 0.8 * across);
    context.fill();
  }
}

/**
 * A dot for each node. In a computed layout, its id is all that tells it from the others.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Roads} roads
 */
function drawNodes(context, camera, { spots, hasPositions, document }) {
  const { palette } = state;
  const radius = widthOf(camera, false) * (hasPositions ? 0.8 : 1.3);
  context.font = "12px Inter, system-ui";
  for (const [node, spot] of spots.entries()) {
    const [x, y] = centreOf(camera, spot);
    if (x < -MARGIN || y < -MARGIN || x > camera.width + MARGIN || y > camera.height + MARGIN) continue;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = css(palette.mainRoad);
    context.fill();
    if (hasPositions || camera.scale < NODES_FROM) continue;
    const away = 7 + Math.min(camera.scale / 2, 14);
    context.fillStyle = css(palette.ink);
    context.fillText(`${document.nodes[node].id}`.slice(0, 24), x + away, y - away / 2);
  }
}
