/** Shaded relief: the ground as lit from the north-west. */

const DARKEST = 0.55; // of a cell's own brightness
const TYPICAL_SLOPES = 2.5; // a slope of this many times the mean is fully lit, or fully dark

/** @type {WeakMap<number[][], Float32Array>} */
const known = new WeakMap();

/**
 * Darken the pixels by the slope of their cells.
 * @param {Uint32Array} pixels
 * @param {number[][]} heights
 */
export function shadeRelief(pixels, heights) {
  const light = known.get(heights) ?? lightOn(heights);
  known.set(heights, light);
  const bytes = new Uint8Array(pixels.buffer);
  for (let i = 0; i < light.length; i++) {
    for (let channel = 4 * i; channel < 4 * i + 3; channel++) bytes[channel] *= light[i];
  }
}

/**
 * From DARKEST to 1 for each cell. Slopes are taken relative to the map's own, so that gentle hills show too.
 * @param {number[][]} heights
 */
function lightOn(heights) {
  const [height, width] = [heights.length, heights[0].length];
  const slopes = new Float32Array(width * height);
  let total = 0;
  for (let y = 0; y < height; y++) {
    const [above, row, below] = [heights[Math.max(y - 1, 0)], heights[y], heights[Math.min(y + 1, height - 1)]];
    for (let x = 0; x < width; x++) {
      const slope = row[Math.min(x + 1, width - 1)] - row[Math.max(x - 1, 0)] + below[x] - above[x];
      slopes[y * width + x] = slope;
      total += Math.abs(slope);
    }
  }
  const steep = (TYPICAL_SLOPES * total) / slopes.length || 1;
  return slopes.map((slope) => DARKEST + ((1 - DARKEST) * (1 + Math.tanh(0.5 + slope / steep))) / 2);
}
