/** The shortlist as a table to choose from, and the way to the rest of the front. */

/** @import { Answer } from "../jobs/answer.js" */

import { fill, find, html, swatch } from "../dom.js";
import { counted, formatNumber } from "../format.js";
import { choosePoint, shortlistLines } from "../jobs/scene.js";
import { showsShortlist } from "../jobs/shortlist.js";
import { state, update, watch } from "../state.js";
import { spotlighting } from "./route-bar.js";

const rounded = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});

export function mountShortlist() {
  const toggle = find("whole-front");
  toggle.addEventListener("click", () => {
    const isFrontWhole = Boolean(state.answer && showsShortlist(state.answer));
    update({ isFrontWhole, ranges: new Map() });
    if (!isFrontWhole) choosePoint(null);
  });
  watch(["answer", "point", "palette", "isFrontWhole"], () => {
    const { answer } = state;
    find("shortlist").hidden = !answer?.shortlist.length;
    if (!answer?.shortlist.length) return;
    const isShown = showsShortlist(answer);
    find("shortlist-choices").hidden = !isShown;
    toggle.textContent = isShown
      ? `Show all ${counted(answer.result.front_size, "trade-off")}`
      : "Back to the shortlist";
    fill(find("shortlist-routes"), ...choices(answer));
  });
}

/** @param {Answer} answer */
function choices(answer) {
  const { objectives } = answer.result;
  const least = objectives.map((_, column) =>
    answer.front.reduce((low, { costs }) => Math.min(low, costs[column]), Infinity),
  );
  return shortlistLines(answer).map((line, i) => {
    const { point, merit, costs } = answer.shortlist[i];
    const figures = objectives.map((name, column) =>
      html(
        "span",
        { title: `${name} ${formatNumber(costs[column])}` },
        `${name} ${rounded.format(costs[column])} `,
        html("i", {}, excess(costs[column], least[column])),
      ),
    );
    const button = {
      type: "button",
      "data-key": `shortlisted ${point}`,
      "aria-pressed": String(point === state.point),
      click: () => choosePoint(point === state.point ? null : point),
      ...spotlighting(line),
    };
    const name = html("b", {}, swatch(line.colour, "bar"), merit);
    return html("li", {}, html("button", button, name, html("small", {}, ...figures)));
  });
}

/**
 * @param {number} cost
 * @param {number} least
 */
function excess(cost, least) {
  if (cost <= least) return "best";
  const percent = (cost / least - 1) * 100;
  return least ? `+${percent < 10 ? Number(percent.toPrecision(2)) : formatNumber(Math.round(percent))}%` : "";
}
