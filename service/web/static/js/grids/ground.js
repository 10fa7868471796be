/** The cells themselves. They are kept as a bitmap, so that a frame costs the same on a map of any size. */

/** @import { Cell } from "../contract.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { Palette } from "../palette.js" */
/** @import { Grid } from "./grid.js" */

import { chosenTool } from "../draft/tools.js";
import { centreOf } from "../map/camera.js";
import { css } from "../palette.js";
import { state } from "../state.js";
import { cellOf } from "./grid.js";
import { paintCoarseUsage, paintGround } from "./shades.js";

// Zoom levels, in pixels per cell.
const COARSE_BELOW = 2;
const DETAIL_FROM = 7;

const ground = {
  bitmap: document.createElement("canvas"),
  coarse: /** @type {HTMLCanvasElement | null} */ (null),
  /** What the bitmaps were painted from. */
  sources: /** @type {unknown[]} */ ([]),
};

/**
 * The bitmaps, painted again if they are out of date.
 * @param {Grid} grid
 */
function groundOf(grid) {
  const { palette, layer, scene } = state;
  const sources = [grid, palette, layer, scene];
  if (sources.every((source, i) => source === ground.sources[i])) return ground;
  paintGround(ground.bitmap, grid, palette, layer, scene);
  Object.assign(ground, { sources, coarse: null });
  // Only for the solved grid: the coarse bitmap would hide a wall that is being drawn.
  if (scene?.isHeatMap && scene.usage && scene.answer.draft.map === grid) {
    ground.coarse = document.createElement("canvas");
    paintCoarseUsage(ground.coarse, grid, palette, scene.usage);
  }
  return ground;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Grid} grid
 */
export function drawGround(context, camera, grid) {
  const [{ bitmap, coarse }, { palette }] = [groundOf(grid), state];
  const { left, top, scale } = camera;
  const { x0, y0, x1, y1 } = visibleCells(camera, grid);
  const [x, y, across, down] = [left + x0 * scale, top + y0 * scale, (x1 - x0) * scale, (y1 - y0) * scale];
  context.imageSmoothingEnabled = scale * devicePixelRatio < 2;
  context.drawImage(bitmap, x0, y0, x1 - x0, y1 - y0, x, y, across, down);
  if (coarse && scale < COARSE_BELOW) context.drawImage(coarse, left, top, grid.width * scale, grid.height * scale);
  context.strokeStyle = css(palette.faint, 0.5);
  context.strokeRect(left - 0.5, top - 0.5, grid.width * scale + 1, grid.height * scale + 1);
  if (scale < DETAIL_FROM) return;

  /** @param {number} place */
  const sharp = (place) => Math.round(place * devicePixelRatio) / devicePixelRatio;
  context.fillStyle = css(palette.wall, Math.min(0.4, scale / 60));
  for (let column = x0 + 1; column < x1; column++) context.fillRect(sharp(left + column * scale), y, 1, down);
  for (let row = y0 + 1; row < y1; row++) context.fillRect(x, sharp(top + row * scale), across, 1);

  // Congestion is hatched as well as red, for those who cannot tell the red.
  context.beginPath();
  for (let row = y0; row < y1; row++) {
    for (let column = x0; column < x1; column++) {
      if (!grid.congested[row * grid.width + column] || grid.blocked[row * grid.width + column]) continue;
      for (const stripe of [0.25, 0.75, 1.25, 1.75]) {
        const [near, far] = [Math.max(0, stripe - 1), Math.min(1, stripe)];
        context.moveTo(left + (column + near) * scale, top + (row + far) * scale);
        context.lineTo(left + (column + far) * scale, top + (row + near) * scale);
      }
    }
  }
  context.strokeStyle = css(palette.congested, 0.7);
  context.stroke();
  drawArrows(context, camera, grid, palette);
}

/**
 * A chevron for each arrow of a one-way cell.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Grid} grid
 * @param {Palette} palette
 */
function drawArrows(context, camera, grid, palette) {
  const { x0, y0, x1, y1 } = visibleCells(camera, grid);
  const reach = camera.scale * 0.14;
  context.beginPath();
  for (let row = y0; row < y1; row++) {
    for (let column = x0; column < x1; column++) {
      const index = row * grid.width + column;
      if (!grid.oneWay[index] || grid.blocked[index]) continue;
      const [x, y] = centreOf(camera, [column, row]);
      for (const bit of [0, 1, 2, 3].filter((each) => (grid.oneWay[index] >> each) & 1)) {
        const [east, south] = [[1, 0, -1, 0][bit] * reach, [0, 1, 0, -1][bit] * reach];
        context.moveTo(x - east - 2 * south, y - south - 2 * east);
        context.lineTo(x + east, y + south);
        context.lineTo(x - east + 2 * south, y - south + 2 * east);
      }
    }
  }
  context.save();
  Object.assign(context, { strokeStyle: css(palette.faint), lineWidth: Math.max(1, camera.scale / 14) });
  context.stroke();
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Grid} grid
 * @param {number[]} indices of the cells that every route crosses
 */
export function drawUnavoidable(context, camera, grid, indices) {
  const radius = Math.max(1.5, camera.scale * 0.2);
  context.beginPath();
  for (const index of indices) {
    const [x, y] = centreOf(camera, cellOf(grid, index));
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, 2 * Math.PI);
  }
  context.fillStyle = css(state.palette.unavoidable);
  context.fill();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Cell} cell
 */
export function drawCursor(context, camera, cell) {
  const [x, y] = centreOf(camera, cell);
  const side = Math.max(5, camera.scale * (chosenTool().paints ? state.brush : 1));
  Object.assign(context, { strokeStyle: css(state.palette.ink), lineWidth: 1.5 });
  context.strokeRect(x - side / 2, y - side / 2, side, side);
}

/**
 * The cell at a place on the canvas. It may lie off the map.
 * @param {Camera} camera
 * @param {number[]} place
 * @returns {Cell}
 */
export function cellAt({ left, top, scale }, [x, y]) {
  return [Math.floor((x - left) / scale), Math.floor((y - top) / scale)];
}

/**
 * The columns and rows in view: the first of each, and one past the last.
 * @param {Camera} camera
 * @param {Grid} grid
 */
function visibleCells(camera, grid) {
  const [first, last] = [cellAt(camera, [0, 0]), cellAt(camera, [camera.width, camera.height])];
  const [x0, y0] = first.map((value) => Math.max(0, value));
  return { x0, y0, x1: Math.min(grid.width, last[0] + 1), y1: Math.min(grid.height, last[1] + 1) };
}
