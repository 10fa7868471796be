/** Under the map: which routes it shows, how, and the steps through them. */

/** @import { Answer } from "../jobs/answer.js" */
/** @import { Line, Scene, View } from "../jobs/scene.js" */

import { fill, find, html, swatch } from "../dom.js";
import { counted, formatCosts, formatCount, formatNumber } from "../format.js";
import { icon } from "../icons.js";
import { countAt } from "../jobs/answer.js";
import { choosePoint, stepRoutes, stride } from "../jobs/scene.js";
import { showsShortlist } from "../jobs/shortlist.js";
import { state, update, watch } from "../state.js";

export function mountRouteBar() {
  const views = find("views", HTMLFormElement);
  views.addEventListener("change", () => {
    update({ view: /** @type {View} */ (new FormData(views).get("view")), isViewChosen: true, offset: 0n });
  });
  watch(["answer", "point", "view", "isFrontWhole"], () => {
    const { answer, point, view } = state;
    find("route-bar").classList.toggle("idle", !answer?.count);
    Reflect.set(views.elements.namedItem("view") ?? {}, "value", view);
    fill(find("choice"), ...(answer?.count ? choice(answer, point) : []));
  });
  watch(["scene"], () => fill(find("shown"), ...(state.scene ? shown(state.scene) : [])));
  watch(["scene", "answer", "point", "view", "offset"], markWaiting());
}

/** Dims the caption of the routes while other routes are loading. */
function markWaiting() {
  let { scene } = state;
  return () => {
    find("shown").setAttribute("aria-busy", String(Boolean(state.answer?.count) && scene === state.scene));
    scene = state.scene;
  };
}

/**
 * @param {Answer} answer
 * @param {number | null} point
 */
function choice(answer, point) {
  const { result, front } = answer;
  const shortlist = showsShortlist(answer) ? answer.shortlist : [];
  if (point === null)
    return [html("b", {}, shortlist.length && state.view === "together" ? "Shortlist" : "All trade-offs")];
  const merit = shortlist.find((one) => one.point === point)?.merit;
  const costs = formatCosts(result.objectives, front[point].costs);
  const back = { type: "button", class: "plain", "aria-label": "Show all trade-offs", click: () => choosePoint(null) };
  return [
    front.length > 1 && html("button", back, icon("left")),
    html("b", {}, merit ?? (front.length > 1 ? `Trade-off ${point + 1}` : "Best costs")),
    html("span", { title: costs }, costs),
  ];
}

/** @param {Scene} scene */
function shown({ answer, lines, usage, isHeatMap }) {
  const { point, view } = state;
  const count = countAt(answer, point);
  const all = counted(count, point !== null && count > 1n ? "tied route" : "route");
  if (isHeatMap && usage) {
    return [note(answer.draft.kind.heatCaption(all, usage.unavoidable.length))];
  }
  if (view === "different") return [note(`The ${lines.length} most different of ${all}`), ...lines.map(chip)];
  if (view === "single") {
    const costs = point === null && note(formatCosts(answer.result.objectives, lines[0].costs));
    return [
      stepButton(-1n),
      stepButton(1n),
      note("Route"),
      numberField(count),
      note(`of ${formatCount(count)}`),
      costs,
    ];
  }
  if (point === null && showsShortlist(answer)) return [note("Point at a name to find its route; click to choose it.")];
  if (point === null) {
    const part = BigInt(lines.length) < count ? `${formatNumber(lines.length)} of ` : "";
    return [note(`${part}${all}, coloured by trade-off. Choose one in the chart to see its ties.`)];
  }
  const steps = count > stride() ? [stepButton(-1n), stepButton(1n)] : [];
  return [...steps, note(all), ...lines.map(chip)];
}

/** @param {string} text */
function note(text) {
  return html("span", { class: "note" }, text);
}

/** @param {bigint} direction */
function stepButton(direction) {
  const [label, arrow] = direction > 0n ? ["Next", "right"] : ["Previous", "left"];
  const attributes = { type: "button", class: "step", "data-key": label, "aria-label": label };
  return html("button", { ...attributes, click: () => stepRoutes(direction) }, icon(arrow));
}

/**
 * The input for a route's number. It is a text field, as a number field would round large numbers.
 * @param {bigint} count
 */
function numberField(count) {
  const value = String(state.offset + 1n);
  const field = html("input", { value, inputmode: "numeric", "data-key": "number", "aria-label": "Route number" });
  field.size = Math.min(value.length + 2, 26);
  field.addEventListener("change", () => {
    const digits = field.value.replaceAll(/[\s,]/g, "");
    const number = /^\d+$/.test(digits) ? BigInt(digits) : 0n;
    const offset = number < 1n ? state.offset : (number > count ? count : number) - 1n;
    field.value = String(offset + 1n);
    update({ offset });
  });
  return field;
}

/**
 * A route's colour and number. Pointing at it highlights the route; pressing it shows the route alone.
 * @param {Line} line
 */
function chip(line) {
  const { number, label } = line;
  const click = () => update(number === undefined ? { spotlight: line } : { view: "single", offset: number });
  const attributes = { type: "button", class: "chip", "aria-label": `Route ${label}`, click };
  return html("button", { ...attributes, ...spotlighting(line) }, swatch(line.colour, "bar"), label);
}

/**
 * Listeners that highlight a line on the map while their element is pointed at or has the focus.
 * @param {Line} line
 */
export function spotlighting(line) {
  const [on, off] = [line, null].map((spotlight) => () => update({ spotlight }));
  return { pointerenter: on, focus: on, pointerleave: off, blur: off };
}
