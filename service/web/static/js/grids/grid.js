/** A map's cells as flat arrays, indexed `y * width + x`. An edit makes a new grid; the old one is kept for undo. */

/** @import { Cell, MapDocument } from "../contract.js" */
/** @import { Draft } from "../draft/draft.js" */

/**
 * @typedef {object} Grid
 * @property {number} width
 * @property {number} height
 * @property {Uint8Array} blocked
 * @property {Uint8Array} congested
 * @property {Uint8Array} oneWay a bit for each of DIRECTIONS
 * @property {Map<string, Float64Array>} layers
 * @property {Pick<MapDocument, "cell_size" | "origin" | "crs" | "elevation" | "moves" | "budget">} settings
 */

/** @typedef {Draft<Grid, Cell>} GridDraft */

export const DIRECTIONS = ["east", "south", "west", "north"];

/**
 * @param {number} width
 * @param {number} height
 * @returns {Grid}
 */
export function blankGrid(width, height) {
  const [blocked, congested, oneWay] = [0, 1, 2].map(() => new Uint8Array(width * height));
  return { width, height, blocked, congested, oneWay, layers: new Map(), settings: { cell_size: 1 } };
}

/** @param {MapDocument} document */
export function readGrid(document) {
  const { grid: rows, congested, layers, cell_size, origin, crs, elevation, one_way, moves, budget } = document;
  const grid = {
    ...blankGrid(rows[0].length, rows.length),
    settings: { cell_size, origin, crs, elevation, moves, budget },
  };
  rows.forEach((row, y) => {
    for (let x = 0; x < grid.width; x++) grid.blocked[y * grid.width + x] = row[x] === "#" ? 1 : 0;
  });
  for (const cell of congested) grid.congested[indexOf(grid, cell)] = 1;
  for (const [bit, direction] of DIRECTIONS.entries()) {
    for (const cell of one_way?.[direction] ?? []) grid.oneWay[indexOf(grid, cell)] |= 1 << bit;
  }
  for (const [name, table] of Object.entries(layers)) {
    const values = new Float64Array(grid.blocked.length);
    for (const [y, row] of table.entries()) values.set(row, y * grid.width);
    grid.layers.set(name, values);
  }
  return grid;
}

/**
 * @param {Grid} grid
 * @returns {MapDocument}
 */
export function writeGrid({ width, height, blocked, congested, oneWay, layers, settings }) {
  /** @param {Uint8Array | Float64Array} values */
  const rows = (values) => Array.from({ length: height }, (_, y) => [...values.subarray(y * width, (y + 1) * width)]);
  /**
   * @param {Uint8Array} values
   * @param {number} bit
   */
  const cells = (values, bit) => {
    /** @type {Cell[]} */
    const found = [];
    for (let i = 0; i < values.length; i++) if ((values[i] >> bit) & 1) found.push([i % width, Math.floor(i / width)]);
    return found;
  };
  const lanes = DIRECTIONS.map((direction, bit) => [direction, cells(oneWay, bit)]);
  return {
    grid: rows(blocked).map((row) => row.map((wall) => ".#"[wall]).join("")),
    congested: cells(congested, 0),
    ...(lanes.some(([, found]) => found.length) && { one_way: Object.fromEntries(lanes) }),
    layers: Object.fromEntries([...layers].map(([name, values]) => [name, rows(values)])),
    ...settings,
  };
}

/**
 * @param {Grid} grid
 * @param {Cell} cell
 */
export function indexOf(grid, [x, y]) {
  return y * grid.width + x;
}

/**
 * @param {Grid} grid
 * @param {number} index
 * @returns {Cell}
 */
export function cellOf({ width }, index) {
  return [index % width, Math.floor(index / width)];
}

/**
 * The cell that holds a position in metres, as `Map.cell_at` finds it.
 * @param {Grid} grid
 * @param {number[]} position
 * @returns {Cell}
 */
export function cellAtPosition({ height, settings }, position) {
  const [left, bottom, yaw] = settings.origin ?? [0, 0, 0];
  const [east, north] = [position[0] - left, position[1] - bottom];
  const [across, up] = [east * Math.cos(yaw) + north * Math.sin(yaw), north * Math.cos(yaw) - east * Math.sin(yaw)].map(
    (metres) => Math.floor(Number((metres / settings.cell_size).toFixed(9))),
  );
  return [across, height - 1 - up];
}

/** @param {Float64Array} values */
export function largest(values) {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}
