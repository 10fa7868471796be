/** Decides what the map shows of the answer, from the chosen point and view. */

/** @import { Route, Walk } from "../contract.js" */
/** @import { Spot } from "../draft/kind.js" */
/** @import { Answer } from "./answer.js" */
/** @import { Usage } from "./readings.js" */

import { isSmall } from "../draft/draft.js";
import { report } from "../notice.js";
import { css, pointColour } from "../palette.js";
import { state, update, watch } from "../state.js";
import { readAddress, writeAddress } from "./address.js";
import { countAt, isInRange } from "./answer.js";
import { readRoutes, readUsage } from "./readings.js";
import { showsShortlist } from "./shortlist.js";

/**
 * @typedef {"together" | "different" | "single" | "usage"} View
 *
 * @typedef {object} Line A route as it is drawn.
 * @property {Walk} walk
 * @property {Spot[]} shape
 * @property {number[]} costs
 * @property {string} colour
 * @property {number} lane lines in different lanes run side by side where they share a way
 * @property {bigint} [number] among the routes of the chosen point
 * @property {string} [label]
 * @property {boolean} [isAlternative]
 *
 * @typedef {object} Scene
 * @property {Answer} answer
 * @property {Line[]} lines
 * @property {Usage | null} usage
 * @property {boolean} isHeatMap whether usage is shown in full colour, or faintly behind the lines
 */

export const TIES_AT_ONCE = 6;
const MOST_LANES = 8;
const SHARED_LANES = 4; // when there are more points than lanes
const MOST_LINES = 300;
const REST_MILLISECONDS = 150;
const PAGED_UP_TO = 24n;
const HEAT_MAP_FROM = 100_000n;

export function mountScene() {
  let turn = 0;
  watch(["answer", "point", "view", "offset", "ranges", "palette", "isFrontWhole"], async () => {
    const mine = ++turn;
    const { answer } = state;
    if (!answer?.count) return update({ scene: null, spotlight: null });
    try {
      const [lines, usage] = await Promise.all([linesOf(answer), usageOf(answer)]);
      if (mine === turn)
        update({ scene: { answer, lines, usage, isHeatMap: state.view === "usage" }, spotlight: null });
    } catch (error) {
      if (mine === turn) report(error);
    }
  });
  watch(["hovered"], () => spotlightHovered().catch(report));
}

/**
 * Show a new answer. The chosen trade-off stays chosen if it is still on the front.
 * @param {Answer} answer
 */
export function showAnswer(answer) {
  const { answer: last, point } = state;
  const isComparable = last && last.front.length > 1 && `${last.result.objectives}` === `${answer.result.objectives}`;
  const costs = isComparable && point !== null ? `${last.front[point].costs}` : null;
  update({ answer, ranges: new Map() });
  choosePoint(answer.front.find((other) => `${other.costs}` === costs)?.index ?? null);
}

/**
 * Choose a point, or the whole front, in the view that suits its number of routes.
 * @param {number | null} wanted
 */
export function choosePoint(wanted) {
  const { answer } = state;
  if (!answer) return;
  const point = answer.front.length === 1 ? 0 : wanted;
  const count = countAt(answer, point);
  const fitting = point === null || count <= PAGED_UP_TO ? "together" : count < HEAT_MAP_FROM ? "different" : "usage";
  if (point !== null && answer.shortlist.length && !answer.shortlist.some((one) => one.point === point))
    update({ isFrontWhole: true });
  update({ point, view: state.isViewChosen ? state.view : fitting, offset: 0n, hovered: null });
  if (readAddress().job === answer.job.id) writeAddress(answer.job.id, wanted);
}

/** How many routes the view steps by: 0 where there is nothing to step through. */
export function stride() {
  if (state.view === "single") return 1n;
  return state.view === "together" && state.point !== null ? BigInt(TIES_AT_ONCE) : 0n;
}

/** @param {bigint} direction 1 or -1; wraps round at either end */
export function stepRoutes(direction) {
  const count = state.answer ? countAt(state.answer, state.point) : 0n;
  if (!count) return;
  const size = stride();
  if (!size || size >= count) return update({ view: "single", offset: 0n });
  const pages = (count + size - 1n) / size;
  update({ offset: ((state.offset / size + direction + pages) % pages) * size });
}

/**
 * @param {Answer} answer
 * @returns {Line[]}
 */
export function alternativeLines(answer) {
  const colour = css(state.palette.muted);
  return (answer.result.alternatives ?? []).map((walk) => ({
    ...lineOf(answer, walk, 0, colour),
    isAlternative: true,
  }));
}

/**
 * @param {Answer} answer
 * @returns {Line[]}
 */
export function shortlistLines(answer) {
  const { shortlist } = answer;
  return shortlist.map((route, lane) =>
    lineOf(answer, route, lane, pointColour(state.palette, lane, shortlist.length)),
  );
}

/**
 * @param {Answer} answer
 * @returns {Promise<Line[]>}
 */
async function linesOf(answer) {
  const { point, view, offset } = state;
  if (view === "usage") return [];
  if (view === "together" && point === null) return showsShortlist(answer) ? shortlistLines(answer) : overview(answer);
  if (view === "different") return differentLines(answer, point);
  const routes = await readRoutes(answer, point, { offset, limit: Number(stride()) });
  // A shortlisted route that has no ties to be told apart from keeps its colour.
  const own =
    showsShortlist(answer) && shortlistLines(answer)[answer.shortlist.findIndex((one) => one.point === point)];
  return routes.map((route, lane) => {
    const number = offset + BigInt(lane);
    const digits = `${number + 1n}`;
    const line = {
      ...tieLine(answer, route, lane),
      number,
      label: digits.length > 4 ? `…${digits.slice(-3)}` : digits,
    };
    return routes.length === 1 && own ? { ...line, colour: own.colour } : line;
  });
}

/**
 * @param {Answer} answer
 * @param {number | null} point
 * @returns {Promise<Line[]>}
 */
export async function differentLines(answer, point) {
  const routes = await readRoutes(answer, point, { pick: "diverse", limit: TIES_AT_ONCE });
  return routes.map((route, lane) => ({ ...tieLine(answer, route, lane), label: "ABCDEF"[lane] }));
}

/**
 * @param {Answer} answer
 * @param {Route} route
 * @param {number} lane
 */
function tieLine(answer, route, lane) {
  return lineOf(answer, route, lane, css(state.palette.ties[lane]));
}

/**
 * The routes that came with the job, coloured by point. Points share lanes if there are too many.
 * @param {Answer} answer
 */
async function overview(answer) {
  const given = answer.result.routes; // none, if the request said so
  const some = given.length ? given : await readRoutes(answer, null, { pick: "diverse", limit: MOST_LANES });
  const routes = some.filter(isInRange).sort((one, other) => one.point - other.point);
  const step = Math.max(1, routes.length / MOST_LINES);
  const drawn = Array.from({ length: Math.min(routes.length, MOST_LINES) }, (_, i) => routes[Math.floor(i * step)]);
  const points = [...new Set(drawn.map((route) => route.point))];
  const lanesPerPoint = points.length > MOST_LANES ? SHARED_LANES / points.length : 1;
  return drawn.map((route) => pointLine(answer, route, Math.floor(points.indexOf(route.point) * lanesPerPoint)));
}

/** @param {Answer} answer */
function usageOf(answer) {
  const { point, view } = state;
  const showsAll = view === "together" && (point === null || countAt(answer, point) <= TIES_AT_ONCE);
  return view === "usage" || (!showsAll && isSmall(answer.draft)) ? readUsage(answer, point) : null;
}

async function spotlightHovered() {
  const { answer, hovered, point } = state;
  update({ spotlight: null });
  if (!answer || hovered === null || hovered === point) return;
  const isStill = () => state.answer === answer && state.hovered === hovered;
  let route = answer.result.routes.find((route) => route.point === hovered);
  if (!route) {
    // The server is asked only once the pointer rests.
    await new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
    if (isStill()) [route] = await readRoutes(answer, hovered, { limit: 1 });
  }
  if (route && isStill()) update({ spotlight: pointLine(answer, route, 0) });
}

/**
 * @param {Answer} answer
 * @param {Route} route
 * @param {number} lane
 * @returns {Line}
 */
function pointLine(answer, route, lane) {
  return lineOf(answer, route, lane, pointColour(state.palette, route.point, answer.result.front_size));
}

/**
 * @param {Answer} answer
 * @param {Walk & {costs: number[]}} walk
 * @param {number} lane
 * @param {string} colour
 * @returns {Line}
 */
function lineOf({ draft: { kind, map } }, walk, lane, colour) {
  return { walk, shape: kind.shapeOf(map, walk), costs: walk.costs, lane, colour };
}
