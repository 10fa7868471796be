/** The tools for a grid. */

/** @import { Cell } from "../contract.js" */
/** @import { Stroke, Tool } from "../draft/tools.js" */
/** @import { Grid, GridDraft } from "./grid.js" */

import { contains, sameSpot, stopSpots, withObjective, withQuery } from "../draft/draft.js";
import { stopTools, toggled } from "../draft/tools.js";
import { state } from "../state.js";
import { indexOf } from "./grid.js";
import { withLayer } from "./query.js";

/** @typedef {(draft: GridDraft, first: Cell) => Stroke} Begin */

/** @type {Record<string, Tool>} */
export const TOOLS = {
  close: {
    label: "Close",
    key: "c",
    hint: "Click a cell to close it and see what is left. Drag the start or the goal to move it.",
    clicks: true,
    begin: (draft) => (cell) =>
      isOpen(draft.map, cell) && !stopSpots(draft).some((stop) => sameSpot(stop, cell))
        ? withQuery(draft, { avoid: toggled(draft, draft.query.avoid, cell) })
        : draft,
  },
  wall: { label: "Wall", key: "w", hint: "Drag to build walls.", paints: true, begin: buildWalls },
  erase: { label: "Erase", key: "e", hint: "Drag to clear walls, congestion and arrows.", paints: true, begin: erase },
  congest: { label: "Congest", key: "r", hint: "Drag to mark congested cells.", paints: true, begin: congest },
  weigh: { label: "Weight", key: "l", hint: "Drag to give cells a weight in the layer.", paints: true, begin: weigh },
  lane: {
    label: "One way",
    key: "o",
    hint: "Drag along a lane in its direction. A click turns a cell's arrow.",
    paints: true,
    begin: pointArrows,
  },
  ...stopTools("cell"),
};

/** @type {Begin} */
function buildWalls(draft, first) {
  const blocked = draft.map.blocked.slice();
  const stops = new Set(stopSpots(draft).map((stop) => indexOf(draft.map, stop)));
  return brush(draft, first, { ...draft, map: { ...draft.map, blocked } }, (i) => !stops.has(i) && set(blocked, i, 1));
}

/** @type {Begin} */
function erase(draft, first) {
  const arrays = [draft.map.blocked, draft.map.congested, draft.map.oneWay].map((values) => values.slice());
  const [blocked, congested, oneWay] = arrays;
  const erased = { ...draft, map: { ...draft.map, blocked, congested, oneWay } };
  return brush(draft, first, erased, (i) => arrays.map((values) => set(values, i, 0)).includes(true));
}

/**
 * A press turns the arrow clockwise, and after north takes it away. A drag points arrows the way that it goes.
 * @type {Begin}
 */
function pointArrows(draft, first) {
  const { map: grid } = draft;
  const oneWay = grid.oneWay.slice();
  const pointed = { ...draft, map: { ...grid, oneWay } };
  const old = contains(grid, first) ? oneWay[indexOf(grid, first)] : 0;
  let [arrow, last] = [old ? (old << 1) & 15 : 1, first];
  const paint = brush(draft, first, pointed, (i) => !grid.blocked[i] && set(oneWay, i, arrow));
  return (cell) => {
    const [east, south] = [cell[0] - last[0], cell[1] - last[1]];
    if (east || south) {
      arrow = Math.abs(east) >= Math.abs(south) ? (east > 0 ? 1 : 4) : south > 0 ? 2 : 8;
      paint(last); // the cell that the stroke leaves points the new way too
    }
    last = cell;
    return paint(cell);
  };
}

/** @type {Begin} */
function congest(draft, first) {
  const congested = draft.map.congested.slice();
  const asked = congested.includes(1) ? draft : withObjective(draft, "congestion", true);
  const marked = { ...asked, map: { ...draft.map, congested } };
  return brush(draft, first, marked, (i) => !draft.map.blocked[i] && set(congested, i, 1));
}

/**
 * On a map without layers, the first stroke makes one.
 * @type {Begin}
 */
function weigh(draft, first) {
  const { layers, blocked } = draft.map;
  const name = state.layer ?? [...layers.keys()][0] ?? "weight";
  const values = layers.get(name)?.slice() ?? new Float64Array(blocked.length);
  const { map, query } = withLayer(draft, name, values);
  const weighed = { ...draft, map, query: layers.has(name) ? draft.query : query };
  return brush(draft, first, weighed, (i) => !blocked[i] && set(values, i, state.weight));
}

/**
 * A stroke that calls `touch` on every cell under the brush, leaving no gap however fast it moves.
 * @param {GridDraft} before
 * @param {Cell} first
 * @param {GridDraft} after holds the arrays that `touch` writes
 * @param {(index: number) => boolean} touch says whether it changed the cell
 * @returns {Stroke}
 */
function brush(before, first, after, touch) {
  const { map: grid } = before;
  const reach = (state.brush - 1) / 2;
  let [last, shown] = [first, before];
  return (cell) => {
    const steps = Math.max(1, Math.abs(cell[0] - last[0]), Math.abs(cell[1] - last[1]));
    let changed = false;
    for (let step = 1; step <= steps; step++) {
      const [x, y] = last.map((from, axis) => Math.round(from + ((cell[axis] - from) * step) / steps));
      for (let row = Math.max(0, y - reach); row <= Math.min(grid.height - 1, y + reach); row++) {
        for (let column = Math.max(0, x - reach); column <= Math.min(grid.width - 1, x + reach); column++) {
          changed = touch(row * grid.width + column) || changed;
        }
      }
    }
    last = cell;
    if (changed) shown = { ...after, map: { ...after.map } };
    return shown;
  };
}

/**
 * @param {Uint8Array | Float64Array} values
 * @param {number} index
 * @param {number} value
 */
function set(values, index, value) {
  const differs = values[index] !== value;
  values[index] = value;
  return differs;
}

/**
 * @param {Grid} grid
 * @param {Cell} cell
 */
export function isOpen(grid, cell) {
  return contains(grid, cell) && !grid.blocked[indexOf(grid, cell)];
}
