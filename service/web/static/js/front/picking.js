/** The pointer on the chart: it hovers and chooses points, and marks ranges along the axes. */

/** @import { Chart, Shape } from "./chart.js" */

import { isInRange } from "../jobs/answer.js";
import { choosePoint } from "../jobs/scene.js";
import { state, update } from "../state.js";

const REACH = 18; // pixels
const CLICK_SLACK = 4;

/**
 * @param {HTMLElement} box
 * @param {() => Chart | null} currentChart
 */
export function mountPicking(box, currentChart) {
  /** @type {{column: number, from: number, hasMoved: boolean} | null} */
  let drag = null;
  /**
   * @param {"pointerdown" | "pointermove" | "pointerup"} name
   * @param {(chart: Chart, x: number, y: number, event: PointerEvent) => void} react
   */
  const on = (name, react) =>
    box.addEventListener(name, (event) => {
      const [chart, { left, top }] = [currentChart(), box.getBoundingClientRect()];
      if (chart) react(chart, event.clientX - left, event.clientY - top, event);
    });

  on("pointerdown", (chart, x, y, event) => {
    const column = railAt(chart, x);
    drag = column < 0 ? null : { column, from: y, hasMoved: false };
    if (drag) box.setPointerCapture(event.pointerId);
  });
  on("pointermove", (chart, x, y) => {
    box.classList.toggle("over-rail", railAt(chart, x) >= 0);
    if (drag && (drag.hasMoved || Math.abs(y - drag.from) > CLICK_SLACK)) {
      drag.hasMoved = true;
      const { axis } = chart.rails[drag.column];
      const ends = [drag.from, y].map((pixel) => Math.max(axis.least, Math.min(axis.value(pixel), axis.most)));
      update({ ranges: new Map(state.ranges).set(drag.column, [Math.min(...ends), Math.max(...ends)]), hovered: null });
    } else update({ hovered: nearest(chart, x, y) });
  });
  on("pointerup", (chart, x, y) => {
    const point = drag?.hasMoved ? null : nearest(chart, x, y);
    choosePoint(point === state.point ? null : point);
    if (drag?.hasMoved) update({ view: "together" });
    drag = null;
  });
  box.addEventListener("pointerleave", () => {
    drag = null;
    update({ hovered: null });
  });
}

/**
 * @param {Chart} chart
 * @param {number} x
 */
function railAt({ rails }, x) {
  return rails.findIndex((rail) => Math.abs(rail.x - x) <= REACH / 2);
}

/**
 * @param {Chart} chart
 * @param {number} x
 * @param {number} y
 */
function nearest({ answer, shapes }, x, y) {
  let [best, least] = [-1, REACH];
  for (const point of answer.front) {
    const gap = distance(shapes[point.index], x, y);
    if (gap < least && isInRange(point)) [best, least] = [point.index, gap];
  }
  return best < 0 ? null : best;
}

/**
 * The distance from a place to a dot, or vertically to a line.
 * @param {Shape} shape
 * @param {number} x
 * @param {number} y
 */
function distance(shape, x, y) {
  const next = shape.findIndex((place) => place[0] >= x);
  if (next <= 0) {
    const end = shape[next < 0 ? shape.length - 1 : 0];
    return Math.hypot(end[0] - x, end[1] - y);
  }
  const [[x0, y0], [x1, y1]] = [shape[next - 1], shape[next]];
  return Math.abs(y0 + ((y1 - y0) * (x - x0)) / (x1 - x0) - y);
}
