/** Shares an answer: as a link, as a curl command, or as a file. */

/** @import { Answer } from "../jobs/answer.js" */

import { jobPath, send, url } from "../api.js";
import { currentKey } from "../dialogs/key.js";
import { find, html } from "../dom.js";
import { counted, formatNumber } from "../format.js";
import { addressOf } from "../jobs/address.js";
import { countAt } from "../jobs/answer.js";
import { TIES_AT_ONCE } from "../jobs/scene.js";
import { showsShortlist } from "../jobs/shortlist.js";
import { keep } from "../jobs/superseded.js";
import { remark, report } from "../notice.js";
import { state, watch } from "../state.js";

const SAMPLE = 100;

export function mountSharing() {
  const scope = find("export-scope", HTMLSelectElement);
  watch(["view", "answer", "point", "isFrontWhole"], () => {
    const isSingle = state.view === "single";
    find("export-single").hidden = !isSingle;
    const hasShortlist = state.answer && state.point === null && showsShortlist(state.answer);
    find("export-shortlist").hidden = !hasShortlist;
    scope.value = isSingle || state.view === "different" ? state.view : hasShortlist ? "shortlist" : "all";
  });
  watch(["answer", "point"], () => {
    const { answer, point } = state;
    find("sharing").hidden = !answer;
    find("exports").hidden = !answer?.count;
    if (!answer) return;
    find("job-facts").textContent = facts(answer);
    const all = counted(countAt(answer, point), "route");
    find("export-all").textContent =
      point === null || answer.front.length === 1 ? all : `${all} of trade-off ${point + 1}`;
  });
  /**
   * @param {Element} button
   * @param {(answer: Answer) => Promise<void>} act
   */
  const on = (button, act) =>
    button.addEventListener("click", () => {
      if (!state.answer) return;
      keep(state.answer.job);
      act(state.answer).catch(report);
    });
  on(find("copy-link"), (answer) => copy("link", url(addressOf(answer.job.id, state.point)).href));
  on(find("copy-curl"), (answer) => copy("command", curl(answer)));
  for (const button of find("exports").querySelectorAll("button"))
    on(button, (answer) => download(answer, button.value));
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function saveFile(content, name) {
  const href = URL.createObjectURL(content);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Answer} answer */
function facts({ job, result }) {
  const seconds = (Date.parse(job.finished_at ?? "") - Date.parse(job.started_at ?? "")) / 1000;
  const time = seconds < 1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${seconds.toFixed(1)} s`;
  const run = result.evaluations ? [`${formatNumber(result.evaluations)} evaluations`, `seed\u00a0${result.seed}`] : [];
  return [`Solved by ${result.algorithm} in ${time}`, ...run].join(" · ");
}

/**
 * The job's request. The key is left to a variable, so that the command can be passed on.
 * @param {Answer} answer
 */
function curl({ job }) {
  /** @param {string} text */
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  return [
    `curl ${quoted(url("v1/jobs").href)}`,
    ...(currentKey() ? ['-H "Authorization: Bearer $MANYWAYS_API_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    `-d ${quoted(JSON.stringify(job.request))}`,
  ].join(" \\\n  ");
}

/**
 * Browsers give the clipboard only to https and localhost; elsewhere the text is shown, to be copied by hand.
 * @param {string} what
 * @param {string} text
 */
async function copy(what, text) {
  try {
    await navigator.clipboard.writeText(text);
    remark(`The ${what} is copied.`);
  } catch {
    const field = find("copy-text", HTMLTextAreaElement);
    field.value = text;
    find("copy-dialog", HTMLDialogElement).showModal();
    field.select();
  }
}

/**
 * @param {Answer} answer
 * @param {string} format
 */
async function download({ job, shortlist }, format) {
  const choice = {
    shortlist: { pick: "spread", limit: shortlist.length },
    different: { pick: "diverse", limit: TIES_AT_ONCE },
    sample: { pick: "random", limit: SAMPLE },
    single: { offset: state.offset, limit: 1 },
  }[find("export-scope", HTMLSelectElement).value];
  const response = await send(url(jobPath(job.id, "/export"), { format, point: state.point, ...choice })).catch(
    (error) => {
      if (error.code === "export_too_large") error.message += " The list above the export buttons offers fewer routes.";
      throw error;
    },
  );
  saveFile(await response.blob(), `routes-${job.id.slice(0, 8)}.${format === "cec" ? "txt" : format}`);
}
