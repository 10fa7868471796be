/** The drawing tools. A stroke is a function from the next cell that it reaches to the updated draft. */

/** @import { Cell } from "../contract.js" */
/** @import { Draft } from "./draft.js" */

import { state } from "../state.js";
import { withLayer, withObjective, withQuery } from "./draft.js";
import { contains, indexOf, sameCell } from "./grid.js";

/**
 * @typedef {(cell: Cell) => Draft} Stroke
 *
 * @typedef {object} Tool
 * @property {string} label
 * @property {string} key
 * @property {string} hint
 * @property {(draft: Draft, first: Cell) => Stroke} begin
 * @property {boolean} [paints] whether it has a brush
 * @property {boolean} [clicks] whether it acts on a click alone, so that a drag pans or moves a stop
 */

/** @type {Record<string, Tool>} */
export const TOOLS = {
  close: {
    label: "Close",
    key: "c",
    hint: "Click a cell to close it and see what is left. Drag the start or the goal to move it.",
    clicks: true,
    begin: (draft) => (cell) =>
      isOpen(draft, cell) && !isStop(draft, cell)
        ? withQuery(draft, { avoid: toggled(draft.query.avoid, cell) })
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
  waypoint: {
    label: "Waypoint",
    key: "y",
    hint: "Click to add a cell that every route must visit. Click it again to remove it.",
    clicks: true,
    begin: (draft) => (cell) => withQuery(draft, { waypoints: toggled(draft.query.waypoints, cell) }),
  },
  start: {
    label: "Start",
    key: "s",
    hint: "Click the cell where routes start.",
    clicks: true,
    begin: (draft) => (start) => withQuery(draft, { start }),
  },
  goal: {
    label: "Goal",
    key: "g",
    hint: "Click the cell where routes end.",
    clicks: true,
    begin: (draft) => (goal) => withQuery(draft, { goal }),
  },
  goals: {
    label: "Or goal",
    key: "a",
    hint: "Click to add a further goal: a route ends at the first that it reaches. Click it again to remove it.",
    clicks: true,
    begin: (draft) => (cell) => {
      const [goal = cell, ...furtherGoals] = toggled(goalsOf(draft.query), cell);
      return withQuery(draft, { goal, furtherGoals });
    },
  },
};

/**
 * The stroke that drags the start, goal or waypoint on `first` over open cells, if one is there.
 * @param {Draft} draft
 * @param {Cell} first
 * @returns {Stroke | null}
 */
export function dragStop(draft, first) {
  if (!isStop(draft, first)) return null;
  const { start, goal, furtherGoals, waypoints } = draft.query;
  let moved = draft;
  return (cell) => {
    if (!isOpen(draft, cell)) return moved;
    if (sameCell(first, start)) moved = withQuery(draft, { start: cell });
    else if (sameCell(first, goal)) moved = withQuery(draft, { goal: cell });
    else {
      /** @param {Cell} stop */
      const move = (stop) => (sameCell(stop, first) ? cell : stop);
      moved = withQuery(draft, { furtherGoals: furtherGoals.map(move), waypoints: waypoints.map(move) });
    }
    return moved;
  };
}

/** @param {Draft} draft */
export function stopsOf({ query }) {
  return [query.start, ...goalsOf(query), ...query.waypoints].filter((stop) => stop !== null);
}

/** @param {Draft["query"]} query */
export function goalsOf({ goal, furtherGoals }) {
  return goal ? [goal, ...furtherGoals] : [];
}

/** @type {Tool["begin"]} */
function buildWalls(draft, first) {
  const blocked = draft.grid.blocked.slice();
  const stops = new Set(stopsOf(draft).map((stop) => indexOf(draft.grid, stop)));
  return brush(
    draft,
    first,
    { ...draft, grid: { ...draft.grid, blocked } },
    (i) => !stops.has(i) && set(blocked, i, 1),
  );
}

/** @type {Tool["begin"]} */
function erase(draft, first) {
  const arrays = [draft.grid.blocked, draft.grid.congested, draft.grid.oneWay].map((values) => values.slice());
  const [blocked, congested, oneWay] = arrays;
  const erased = { ...draft, grid: { ...draft.grid, blocked, congested, oneWay } };
  return brush(draft, first, erased, (i) => arrays.map((values) => set(values, i, 0)).includes(true));
}

/**
 * A press turns the arrow clockwise, and after north takes it away. A drag points arrows the way that it goes.
 * @type {Tool["begin"]}
 */
function pointArrows(draft, first) {
  const { grid } = draft;
  const oneWay = grid.oneWay.slice();
  const pointed = { ...draft, grid: { ...grid, oneWay } };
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

/** @type {Tool["begin"]} */
function congest(draft, first) {
  const congested = draft.grid.congested.slice();
  const asked = congested.includes(1) ? draft : withObjective(draft, "congestion", true);
  const marked = { ...asked, grid: { ...draft.grid, congested } };
  return brush(draft, first, marked, (i) => !draft.grid.blocked[i] && set(congested, i, 1));
}

/**
 * On a map without layers, the first stroke makes one.
 * @type {Tool["begin"]}
 */
function weigh(draft, first) {
  const { layers, blocked } = draft.grid;
  const name = state.layer ?? [...layers.keys()][0] ?? "weight";
  const values = layers.get(name)?.slice() ?? new Float64Array(blocked.length);
  const { grid, query } = withLayer(draft, name, values);
  const weighed = { ...draft, grid, query: layers.has(name) ? draft.query : query };
  return brush(draft, first, weighed, (i) => !blocked[i] && set(values, i, state.weight));
}

/**
 * A stroke that calls `touch` on every cell under the brush, leaving no gap however fast it moves.
 * @param {Draft} before
 * @param {Cell} first
 * @param {Draft} after holds the arrays that `touch` writes
 * @param {(index: number) => boolean} touch says whether it changed the cell
 * @returns {Stroke}
 */
function brush(before, first, after, touch) {
  const { grid } = before;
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
    if (changed) shown = { ...after, grid: { ...after.grid } };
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
 * @param {Cell[]} cells
 * @param {Cell} cell
 */
function toggled(cells, cell) {
  const others = cells.filter((other) => !sameCell(other, cell));
  return others.length < cells.length ? others : [...cells, cell];
}

/**
 * @param {Draft} draft
 * @param {Cell} cell
 */
function isOpen({ grid }, cell) {
  return contains(grid, cell) && !grid.blocked[indexOf(grid, cell)];
}

/**
 * @param {Draft} draft
 * @param {Cell} cell
 */
function isStop(draft, cell) {
  return stopsOf(draft).some((stop) => sameCell(stop, cell));
}
