/** Grids, as a kind of map. */

/** @import { Cell } from "../contract.js" */
/** @import { MapKind } from "../draft/kind.js" */
/** @import { Grid, GridDraft } from "./grid.js" */

import { html } from "../dom.js";
import { drawLines } from "../map/lines.js";
import { state } from "../state.js";
import { blankGrid, indexOf, readGrid, writeGrid } from "./grid.js";
import { cellAt, drawCursor, drawGround, drawUnavoidable } from "./ground.js";
import { objectivesOf, readQuery } from "./query.js";
import { paintGround } from "./shades.js";
import { isOpen, TOOLS } from "./tools.js";
import { WORDS } from "./words.js";

const SMALL_CELLS = 128 * 128;
const MINIATURE_CELLS = 1024 * 1024;

/** @type {MapKind<Grid, Cell>} */
export const GRID = {
  ...WORDS,

  read: readGrid,
  write: writeGrid,
  save: ({ map, query: { start, goal, waypoints, objectives } }) => ({
    ...writeGrid(map),
    start,
    goal,
    waypoints,
    objectives,
  }),
  readQuery,
  readUsage: (grid, /** @type {{cells: Cell[], unavoidable: Cell[]}} */ { cells, unavoidable }) => ({
    size: grid.blocked.length,
    indices: cells.map((cell) => indexOf(grid, cell)),
    unavoidable: unavoidable.map((cell) => indexOf(grid, cell)),
  }),
  shapeOf: (_, { cells }) => cells,

  tools: TOOLS,
  parts: ({ settings }) => ["cells", "drawing", "positions", ...(settings.elevation ? ["heights"] : [])],
  objectives: objectivesOf,
  plainObjective: "length",
  isSmall: ({ blocked }) => blocked.length <= SMALL_CELLS,
  copiedCells: ({ blocked }) => blocked.length,
  isAlike: (grid, other) => grid.width === other.width && grid.height === other.height,
  aim: (_, camera, pixel) => cellAt(camera, pixel),
  step: ({ width, height }, [x, y], [right, down]) => [
    Math.max(0, Math.min(x + right, width - 1)),
    Math.max(0, Math.min(y + down, height - 1)),
  ],
  isOpen,
  placeAt: (_, cell) => cell,
  spotOf: (_, cell) => cell,
  closedSpots: ({ query }) => query.avoid,

  drawMap: (context, camera, { map }) => drawGround(context, camera, map),
  drawLines,
  drawUnavoidable,
  drawCursor: (context, camera, _, cell) => drawCursor(context, camera, cell),
  paintThumbnail: (canvas, grid) => paintGround(canvas, grid, state.palette, [...grid.layers.keys()][0]),
  miniature(grid, { left, top, scale }) {
    if (grid.blocked.length > MINIATURE_CELLS) return null;
    const ground = html("canvas");
    paintGround(ground, grid, state.palette);
    return (context) => {
      context.imageSmoothingEnabled = scale < 1;
      context.drawImage(ground, left, top, grid.width * scale, grid.height * scale);
    };
  },
};

/**
 * An open room, to be crossed from corner to corner.
 * @param {number} width
 * @param {number} height
 * @returns {GridDraft}
 */
export function blankDraft(width, height) {
  const map = blankGrid(width, height);
  return { name: "New map", kind: GRID, map, query: readQuery(map, { start: [0, 0], goal: [width - 1, height - 1] }) };
}
