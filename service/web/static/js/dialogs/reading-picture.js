/** The picture of a file's cells, coloured by what each value means. */

/** @import { MapPreview, PreviewValue } from "../contract.js" */
/** @import { Palette, Rgb } from "../palette.js" */

import { blend } from "../palette.js";

const FIRST_LETTER = "a".charCodeAt(0);
const SIDE = 400; // the longer one, in CSS pixels, where there is room

/**
 * @param {PreviewValue[]} values
 * @param {Palette} palette
 * @returns {Rgb[]}
 */
export function coloursOf(values, palette) {
  const most = Math.max(...values.map(({ meaning }) => (typeof meaning === "number" ? meaning : 0)));
  /** @type {Record<string, Rgb>} */
  const named = {
    wall: palette.sparseWall,
    open: palette.open,
    start: palette.ties[2],
    goal: palette.ties[0],
    waypoint: palette.waypoint,
    congested: palette.congested,
  };
  return values.map(({ meaning }) => {
    if (typeof meaning === "number") return blend(palette.weight, meaning / most);
    return meaning === null ? palette.faint : (named[meaning] ?? palette.usage[0]); // or a one-way cell
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {MapPreview} preview
 * @param {Rgb[]} colours of its values
 */
export function drawPreview(canvas, { cells }, colours) {
  canvas.hidden = !cells.length;
  if (!cells.length) return;
  const image = new ImageData(cells[0].length, cells.length);
  const pixels = colours.map((colour) => [...colour, 255]);
  cells.forEach((row, y) => {
    for (let x = 0; x < row.length; x++)
      image.data.set(pixels[row.charCodeAt(x) - FIRST_LETTER], 4 * (y * row.length + x));
  });
  Object.assign(canvas, { width: image.width, height: image.height });
  canvas.style.width = `${SIDE * Math.min(1, image.width / image.height)}px`;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/**
 * The value of the cell under the pointer.
 * @param {HTMLCanvasElement} canvas
 * @param {MapPreview} preview
 * @param {MouseEvent} event
 * @returns {PreviewValue | undefined}
 */
export function valueAt(canvas, { cells, values }, { offsetX, offsetY }) {
  const row = cells[Math.floor((offsetY / canvas.clientHeight) * canvas.height)] ?? "";
  return values[row.charCodeAt(Math.floor((offsetX / canvas.clientWidth) * canvas.width)) - FIRST_LETTER];
}
