/** The answer in words: how many routes, and whether they are proven to be all. */

/** @import { Answer } from "../jobs/answer.js" */

import { fill, find, html } from "../dom.js";
import { hasClosures, missingStop, NO_CLOSURES } from "../draft/draft.js";
import { editQuery } from "../draft/history.js";
import { counted, formatCosts, formatCount, formatGap, formatNumber, plural } from "../format.js";
import { icon } from "../icons.js";
import { solve } from "../jobs/solving.js";
import { state, watch } from "../state.js";

const MOST_DIGITS = 45;
const listed = new Intl.ListFormat("en-GB");

export function mountSummary() {
  let shown = "";
  watch(["answer", "draft", "pending", "opened", "notice"], () => {
    const { answer, draft, pending } = state;
    const isStale = Boolean(answer && answer.draft !== draft);
    find("answer").classList.toggle("stale", isStale);
    find("stale").hidden = !isStale || Boolean(pending);
    document.body.classList.toggle("many-objectives", (answer?.result.objectives.length ?? 0) > 4);
    // A screen reader reads this out at each change.
    const now = answer?.job.id ?? waitingText();
    if (now === shown) return;
    shown = now;
    if (answer) fill(find("summary"), ...(answer.count ? found(answer) : notFound(answer)));
    else fill(find("summary"), html("p", { class: "empty" }, now));
    fill(find("remarks"), ...(answer ? remarks(answer) : []));
  });
  find("solve-again").addEventListener("click", solve);
}

function waitingText() {
  const { draft, pending, opened, notice } = state;
  if (!opened) return notice ? "Open a map to begin." : "Loading…";
  const missing = missingStop(draft.query);
  if (missing) return draft.kind.prompt(draft.map, missing);
  return pending ? "Looking for every optimal route…" : "No answer yet. Press Solve.";
}

/** @param {Answer} answer */
function found({ result, count, front }) {
  const { complete, front_size, objectives } = result;
  const noun = complete ? `optimal ${plural(count, "route")}` : `${plural(count, "route")} found`;
  const spread =
    front_size > 1
      ? `over ${counted(front_size, "trade-off")} between ${objectives.length > 4 ? `${objectives.length} objectives` : listed.format(objectives)}`
      : `${count > 1n ? "all tied at" : "with"} ${formatCosts(objectives, front[0].costs)}`;
  return [
    html("h2", { class: "headline" }, html("strong", {}, formatCount(count)), " ", noun),
    html("p", { class: "spread" }, spread),
    proof(result),
  ];
}

/** @param {Answer["result"]} result */
function proof({ complete, gap, tolerance = 0 }) {
  if (complete) return verdict(true, "Proven complete", "There is no other.");
  if (gap === null) return verdict(false, "Not proven complete", "Better routes, or more ties, may exist.");
  if (!gap) return verdict(tolerance > 0, "Not proven complete", "No route is better, but more may tie.");
  const meaning = `Whatever route you can think of, one of those found costs at most ${formatGap(gap)} more in every objective.`;
  const within = `within ${formatGap(gap)} of optimal`;
  if (gap <= tolerance) return verdict(true, `Proven ${within}`, meaning);
  return verdict(false, `Not proven complete, but ${within}`, meaning);
}

/** @param {Answer} answer */
function notFound({ result: { complete, reason } }) {
  return [
    html("h2", { class: "headline" }, html("strong", {}, "No route"), !complete && " found"),
    reason && html("p", { class: "spread" }, sentence(reason)),
    complete
      ? verdict(true, "Proven complete", "There is none.")
      : verdict(false, "Not proven complete", "A route may still exist."),
  ];
}

/**
 * @param {boolean} isProven
 * @param {string} title
 * @param {string} meaning
 */
function verdict(isProven, title, meaning) {
  return html(
    "p",
    { class: isProven ? "verdict proven" : "verdict unproven" },
    icon(isProven ? "check" : "warning"),
    html("span", {}, html("b", {}, `${title}.`), " ", meaning),
  );
}

/** @param {Answer} answer */
function remarks(answer) {
  const { objectives, reason, lower_bounds, tie_break, gap, tolerance } = answer.result;
  const isAsAsked = tolerance && gap !== null && gap <= tolerance; // which the verdict says
  const lacksAlternatives =
    answer.count > 0n && Boolean(answer.draft.query.alternatives) && !answer.result.alternatives?.length;
  const texts = [
    answer.count > 0n && reason && sentence(reason),
    lacksAlternatives && "No route within the slack was found that goes a really different way.",
    !isAsAsked && lower_bounds && `Lower bounds, which no route can beat: ${formatCosts(objectives, lower_bounds)}.`,
    tie_break && `Some steps cost nothing, so only the routes of least ${tie_break} count at each trade-off.`,
    ...(answer.result.remarks ?? []),
    ...answer.draft.kind.moves(answer.draft, answer.result),
  ];
  return [exactCount(answer), ...texts.map((text) => text && html("p", { class: "remark" }, text)), closure(answer)];
}

/**
 * Every digit of a count that the headline has rounded.
 * @param {Answer} answer
 */
function exactCount({ count, result: { route_count: digits } }) {
  if (formatCount(count) === formatNumber(count)) return null;
  if (digits.length <= MOST_DIGITS) return html("p", { class: "remark" }, `Exactly ${formatNumber(count)}.`);
  return html("details", { class: "remark" }, html("summary", {}, `All ${formatNumber(digits.length)} digits`), digits);
}

/** @param {Answer} answer */
function closure({ draft, front, unclosed }) {
  if (!hasClosures(draft.query)) return null;
  const reopen = () => {
    editQuery(NO_CLOSURES);
    solve();
  };
  let change = "";
  if (unclosed) {
    const left = new Set(front.map(({ costs }) => costs.join()));
    const kept = unclosed.front.filter(({ costs }) => left.has(costs.join())).length;
    const size = unclosed.front.length;
    const fate =
      size === 1
        ? `; the best costs ${kept ? "still hold" : "are out of reach"}`
        : `; ${formatNumber(kept)} of ${counted(size, "trade-off")} ${kept === 1 ? "remains" : "remain"}`;
    change = ` Before: ${counted(unclosed.count, "route")}${size ? fate : ""}.`;
  }
  return html(
    "p",
    { class: "closure" },
    html("span", {}, html("b", {}, `${draft.kind.closures(draft)} closed.`), change),
    html("button", { type: "button", class: "small", click: reopen }, "Reopen"),
  );
}

/** @param {string} text */
function sentence(text) {
  return text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
}
