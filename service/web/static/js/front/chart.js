/** The front as a chart. Its many marks are on a canvas; axes and highlights are SVG. */

/** @import { Answer } from "../jobs/answer.js" */
/** @import { Axis } from "./axis.js" */

import { fill, find, freshContext, svg } from "../dom.js";
import { isInRange } from "../jobs/answer.js";
import { showsShortlist } from "../jobs/shortlist.js";
import { css, pointColour } from "../palette.js";
import { state, watch } from "../state.js";
import { parallel } from "./parallel.js";
import { mountPicking } from "./picking.js";
import { scatter } from "./scatter.js";

/**
 * @typedef {number[][]} Shape a dot's one place, or the places that a line joins
 *
 * @typedef {object} Layout
 * @property {(costs: number[]) => Shape} shape
 * @property {SVGElement[]} frame
 * @property {{x: number, axis: Axis}[]} rails the upright axes, on which a range can be marked
 *
 * @typedef {(objectives: string[], costs: number[][], width: number, height: number) => Layout} Plot
 * @typedef {Layout & {answer: Answer, shapes: Shape[], ghosts: Shape[]}} Chart
 */

const GOLDEN = (Math.sqrt(5) - 1) / 2;

export function mountChart() {
  const box = find("chart");
  /** @type {Chart | null} */
  let chart = null;
  const layOut = () => {
    const { answer } = state;
    const wanted = answer && answer.front.length > 1 && !showsShortlist(answer);
    find("front").hidden = !wanted;
    chart = wanted && box.clientWidth ? makeChart(answer, box.clientWidth, box.clientHeight) : null;
    fill(find("chart-frame", SVGGElement), ...(chart?.frame ?? []));
    if (chart) {
      const kind = chart.rails.length ? "Parallel coordinates" : "Scatter plot";
      box.setAttribute("aria-label", `${kind} of ${chart.answer.result.objectives.join(", ")}`);
      find("chart-help").textContent = chart.rails.length
        ? "Lower is better. Click a line; drag along an axis to filter."
        : "Lower is better. Click a point to see its routes.";
      drawMarks(chart, box);
      drawHighlights(chart);
    }
  };
  new ResizeObserver(layOut).observe(box);
  watch(["answer", "isFrontWhole"], layOut);
  watch(["ranges", "point", "palette"], () => chart && drawMarks(chart, box));
  watch(["ranges", "point", "palette", "hovered"], () => chart && drawHighlights(chart));
  mountPicking(box, () => chart);
}

/**
 * @param {Answer} answer
 * @param {number} width
 * @param {number} height
 * @returns {Chart}
 */
function makeChart(answer, width, height) {
  const { objectives } = answer.result;
  const costs = answer.front.map((point) => point.costs);
  const earlier = answer.unclosed?.front.map((point) => point.costs) ?? [];
  const ghosts = objectives.length === 2 ? earlier : [];
  const layout = (objectives.length === 2 ? scatter : parallel)(objectives, [...costs, ...ghosts], width, height);
  return { ...layout, answer, shapes: costs.map(layout.shape), ghosts: ghosts.map(layout.shape) };
}

/**
 * @param {Chart} chart
 * @param {HTMLElement} box
 */
function drawMarks({ answer, shapes, ghosts, rails }, box) {
  const { palette } = state;
  const context = freshContext(find("chart-marks", HTMLCanvasElement), box.clientWidth, box.clientHeight);
  const radius = Math.max(2, Math.min(6.5, 36 / Math.sqrt(shapes.length)));
  /** @param {Shape} shape */
  const trace = (shape) => {
    context.beginPath();
    if (shape.length === 1) context.arc(shape[0][0], shape[0][1], radius, 0, 2 * Math.PI);
    else for (const [x, y] of shape) context.lineTo(x, y);
  };
  context.strokeStyle = css(palette.faint);
  if (!rails.length) {
    for (const ghost of ghosts) {
      trace(ghost);
      context.stroke();
    }
    context.globalAlpha = 0.5;
    trace(shapes.map(([place]) => place));
    context.stroke();
  }
  // Draw in a scattered order: in the front's own, the last colour would cover all others.
  const shown = answer.front.filter(isInRange).sort((a, b) => ((a.index * GOLDEN) % 1) - ((b.index * GOLDEN) % 1));
  context.globalAlpha = Math.max(0.02, Math.min(0.25, 1.5 / Math.sqrt(shapes.length)));
  for (const point of answer.front.filter((point) => !isInRange(point))) {
    trace(shapes[point.index]);
    context.stroke();
  }
  const strength = rails.length ? Math.max(0.08, Math.min(1, 9 / Math.sqrt(shown.length))) : 1;
  context.globalAlpha = strength * (state.point === null ? 1 : 0.45);
  context.lineWidth = shown.length > 60 ? 1 : 2;
  for (const { index } of shown) {
    context.fillStyle = context.strokeStyle = pointColour(palette, index, answer.result.front_size);
    trace(shapes[index]);
    if (rails.length) context.stroke();
    else context.fill();
  }
}

/** @param {Chart} chart */
function drawHighlights({ answer, shapes, rails }) {
  const ranges = [...state.ranges].map(([column, range]) => {
    const { x, axis } = rails[column];
    const [bottom, top] = range.map(axis.place);
    return svg("rect", { class: "range", x: x - 7, y: top - 2, width: 14, height: bottom - top + 4, rx: 4 });
  });
  const marks = [state.hovered, state.point].flatMap((point) => {
    if (point === null) return [];
    const colour = pointColour(state.palette, point, answer.result.front_size);
    const points = shapes[point].join(" ");
    return svg(
      "g",
      { class: point === state.point ? "chosen" : "hovered" },
      svg("polyline", { class: "casing", points }),
      svg("polyline", { class: "line", points, stroke: colour }),
      ...shapes[point].map(([cx, cy]) => svg("circle", { cx, cy, r: rails.length ? 4 : 8, fill: colour })),
    );
  });
  fill(find("chart-highlights", SVGGElement), ...ranges, ...marks);
}
