/** The colours of cells, as pixels of a bitmap. */

/** @import { Grid } from "./grid.js" */
/** @import { Usage } from "../jobs/readings.js" */
/** @import { Scene } from "../jobs/scene.js" */
/** @import { Palette, Rgb } from "../palette.js" */

import { blend, usagePower } from "../palette.js";
import { largest } from "./grid.js";
import { shadeRelief } from "./relief.js";

const DARKEST = 255;
const SPARSE_WALLS = 0.3; // of the cells
const COARSE_SIDE = 220;

/**
 * A pixel for each cell.
 * @param {HTMLCanvasElement} bitmap
 * @param {Grid} grid
 * @param {Palette} palette
 * @param {string | null} [layer] shown as a heat map, unless the scene shows usage as one
 * @param {Scene | null} [scene]
 */
export function paintGround(bitmap, grid, palette, layer = null, scene = null) {
  const { blocked, congested } = grid;
  const weights = layer === null || scene?.isHeatMap ? undefined : grid.layers.get(layer);
  const [wall, red] = [wallColour(grid, palette), blend([palette.open, palette.congested], 0.42)].map(packed);
  paint(bitmap, grid.width, grid.height, (pixels) => {
    pixels.fill(packed(palette.open));
    if (weights) {
      const most = largest(weights);
      shade(pixels, weights, palette.weight, (weight) => weight / most);
    } else if (scene?.usage) {
      const stops = scene.isHeatMap ? palette.usage : [blend([palette.open, palette.usage[0]], 0.7), palette.usage[0]];
      const power = usagePower(scene.usage);
      shade(pixels, scene.usage.shares, stops, (share) => share ** power);
    }
    if (grid.settings.elevation) shadeRelief(pixels, grid.settings.elevation);
    const heat = scene?.isHeatMap ? scene.usage?.shares : undefined;
    for (let i = 0; i < pixels.length; i++) {
      if (blocked[i]) pixels[i] = wall;
      else if (congested[i] && !heat?.[i]) pixels[i] = red;
    }
  });
}

/**
 * A pixel for each block of cells, in the colour of its most used cell, so that thin roads show when zoomed out.
 * @param {HTMLCanvasElement} bitmap
 * @param {Grid} grid
 * @param {Palette} palette
 * @param {Usage} usage
 */
export function paintCoarseUsage(bitmap, grid, palette, usage) {
  const block = Math.ceil(Math.max(grid.width, grid.height) / COARSE_SIDE);
  const [width, height] = [Math.ceil(grid.width / block), Math.ceil(grid.height / block)];
  const most = new Float32Array(width * height);
  for (let y = 0; y < grid.height; y++) {
    for (let x = 0; x < grid.width; x++) {
      const i = Math.floor((y * height) / grid.height) * width + Math.floor((x * width) / grid.width);
      most[i] = Math.max(most[i], usage.shares[y * grid.width + x]);
    }
  }
  const power = usagePower(usage);
  paint(bitmap, width, height, (pixels) => shade(pixels, most, palette.usage, (share) => share ** power));
}

/**
 * The colour of walls: pale where they are many, so that roads stand out, and strong where they are few.
 * @param {Grid} grid
 * @param {Palette} palette
 */
export function wallColour({ blocked }, palette) {
  let walls = 0;
  for (let i = 0; i < blocked.length; i++) walls += blocked[i];
  return blend([palette.sparseWall, palette.wall], Math.min(1, (walls / blocked.length / SPARSE_WALLS) ** 2));
}

/**
 * @param {HTMLCanvasElement} bitmap
 * @param {number} width
 * @param {number} height
 * @param {(pixels: Uint32Array) => void} colour
 */
function paint(bitmap, width, height, colour) {
  const image = new ImageData(width, height);
  colour(new Uint32Array(image.data.buffer));
  Object.assign(bitmap, { width, height });
  bitmap.getContext("2d")?.putImageData(image, 0, 0);
}

/**
 * Colour the pixels whose value is not 0.
 * @param {Uint32Array} pixels
 * @param {Float32Array | Float64Array} values
 * @param {Rgb[]} stops
 * @param {(value: number) => number} place of a value along the stops, from 0 to 1
 */
function shade(pixels, values, stops, place) {
  const shades = Uint32Array.from({ length: DARKEST + 1 }, (_, i) => packed(blend(stops, i / DARKEST)));
  for (let i = 0; i < pixels.length; i++) if (values[i]) pixels[i] = shades[Math.floor(place(values[i]) * DARKEST)];
}

/** @param {Rgb} colour */
function packed(colour) {
  return new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0];
}
