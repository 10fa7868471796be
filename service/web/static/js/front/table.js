/** The front as a table that can be sorted. Rows are made as it is scrolled, a batch at a time. */

/** @import { Answer, Point } from "../jobs/answer.js" */

import { fill, find, html, swatch } from "../dom.js";
import { columnFormats, formatCount, formatNumber } from "../format.js";
import { isInRange } from "../jobs/answer.js";
import { choosePoint } from "../jobs/scene.js";
import { pointColour } from "../palette.js";
import { state, update, watch } from "../state.js";

const BATCH = 100;

/** The column after the objectives is the count of routes. */
let order = { column: 0, sign: 1 };
/** @type {Point[]} */
let sorted = [];
/** @type {((cost: number) => string)[]} */
let formats = [];
/** The part of `sorted` that has rows. */
let made = { from: 0, to: 0 };

export function mountTable() {
  const [scroller, body] = [find("points-scroller"), find("points")];
  watch(["answer"], () => {
    const { kind, map } = state.draft;
    formats = columnFormats(state.answer?.front ?? [], kind.decimals(map));
    if (order.column > formats.length) order = { column: 0, sign: 1 };
  });
  watch(["answer", "ranges", "palette"], draw);
  watch(["point"], showChosen);
  watch(["hovered"], () => {
    body.querySelector(".hovered")?.classList.remove("hovered");
    rowOf(state.hovered)?.classList.add("hovered");
  });
  scroller.addEventListener("scroll", () => {
    const { scrollTop, scrollHeight, clientHeight } = scroller;
    if (scrollTop > scrollHeight - 2 * clientHeight && made.to < sorted.length) {
      body.append(...rows(made.to, made.to + BATCH));
      made.to += BATCH;
    } else if (scrollTop < clientHeight && made.from > 0) {
      body.prepend(...rows(made.from - BATCH, made.from));
      made.from -= BATCH;
      scroller.scrollTop = scrollTop + scroller.scrollHeight - scrollHeight;
    } else return;
    markChosen();
  });
  body.addEventListener("pointerleave", () => update({ hovered: null }));
  body.addEventListener("keydown", (event) => {
    const at = sorted.findIndex((point) => point.index === state.point);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: sorted.length - 1, Enter: Math.max(at, 0) }[
      event.key
    ];
    if (next === undefined) return;
    event.preventDefault();
    if (sorted[next]) choosePoint(sorted[next].index);
  });
  find("clear-ranges").addEventListener("click", () => update({ ranges: new Map() }));
}

function draw() {
  const { answer, ranges } = state;
  if (!answer) return;
  const { column, sign } = order;
  /** @param {Point} point */
  const key = (point) => point.costs[column] ?? point.count;
  sorted = answer.front.filter(isInRange).sort((a, b) => (key(a) < key(b) ? -sign : key(a) > key(b) ? sign : 0));
  fill(find("points-head"), html("th", { scope: "col" }, "#"), ...[...answer.result.objectives, "routes"].map(heading));
  const total = answer.result.front_size;
  find("points-shown").textContent =
    sorted.length < total ? `${formatNumber(sorted.length)} of ${formatNumber(total)}` : "";
  find("clear-ranges").hidden = !ranges.size;
  makeRows(0);
  find("points-scroller").scrollTop = 0;
}

/**
 * @param {string} name
 * @param {number} column
 */
function heading(name, column) {
  const sort = () => {
    order = { column, sign: order.column === column ? -order.sign : 1 };
    draw();
  };
  const direction = order.column !== column ? null : order.sign > 0 ? "ascending" : "descending";
  const button = html(
    "button",
    { type: "button", "data-key": `sort ${column}`, title: `Sort by ${name}`, click: sort },
    name,
  );
  return html("th", { scope: "col", "aria-sort": direction }, button);
}

/** @param {number} around a place in `sorted` */
function makeRows(around) {
  const from = Math.max(0, Math.floor(around / BATCH - 0.5)) * BATCH;
  made = { from, to: from + 2 * BATCH };
  fill(find("points"), ...rows(made.from, made.to));
  markChosen();
}

/**
 * @param {number} from
 * @param {number} to
 */
function rows(from, to) {
  const answer = /** @type {Answer} */ (state.answer);
  return sorted.slice(from, to).map(({ index, costs, count }) =>
    html(
      "tr",
      {
        "data-point": index,
        tabindex: -1,
        click: () => choosePoint(index === state.point ? null : index),
        pointerenter: () => update({ hovered: index }),
      },
      html("th", { scope: "row" }, swatch(pointColour(state.palette, index, answer.result.front_size)), `${index + 1}`),
      ...costs.map((cost, column) => html("td", {}, formats[column](cost))),
      html("td", {}, formatCount(count)),
    ),
  );
}

function showChosen() {
  const scroller = find("points-scroller");
  const hadFocus = find("points").contains(document.activeElement);
  const at = sorted.findIndex((point) => point.index === state.point);
  if (at >= 0 && !rowOf(state.point)) makeRows(at);
  const row = markChosen();
  if (!row) return;
  if (hadFocus) row.focus({ preventScroll: true });
  // Only the table scrolls: the chart that was clicked must stay under the pointer.
  const highest = row.offsetTop - find("points-head").offsetHeight;
  const lowest = row.offsetTop + row.offsetHeight - scroller.clientHeight;
  scroller.scrollTop = Math.max(lowest, Math.min(scroller.scrollTop, highest));
}

/** The chosen row, or else the first, is the table's one tab stop. */
function markChosen() {
  const chosen = rowOf(state.point);
  for (const [i, row] of [...find("points").children].entries()) {
    row.setAttribute("aria-selected", String(row === chosen));
    row.setAttribute("tabindex", (chosen ? row === chosen : i === 0) ? "0" : "-1");
  }
  return chosen;
}

/**
 * @param {number | null} point
 * @returns {HTMLElement | null}
 */
function rowOf(point) {
  return find("points").querySelector(`[data-point="${point}"]`);
}
