/** The dialog of past jobs. */

/** @import { Job } from "../contract.js" */

import { get, jobPath, post, remove } from "../api.js";
import { fill, find, html } from "../dom.js";
import { counted } from "../format.js";
import { icon } from "../icons.js";
import { addressOf } from "../jobs/address.js";
import { mapName } from "../jobs/library.js";
import { openAddress } from "../jobs/opening.js";
import { isActive } from "../jobs/solving.js";
import { dismiss, report } from "../notice.js";
import { state } from "../state.js";

const PAGE = 25;
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @type {string | null} */
let next = null;
let turn = 0;

export function mountJobsDialog() {
  const filters = find("job-filters", HTMLFormElement);
  find("open-jobs").addEventListener("click", () => {
    dismiss();
    offerMaps();
    find("jobs-dialog", HTMLDialogElement).showModal();
    list();
  });
  filters.addEventListener("change", () => list());
  filters.addEventListener("submit", (event) => event.preventDefault());
  find("more-jobs").addEventListener("click", () => list(next));
}

function offerMaps() {
  const select = find("job-map", HTMLSelectElement);
  const ids = new Set([state.answer?.job.map_id, select.value, ...state.library.map(({ id }) => id)]);
  const options = [...ids].map((id) => id && html("option", { value: id, selected: id === select.value }, mapName(id)));
  fill(select, html("option", { value: "" }, "Any map"), ...options);
}

/** @param {string | null} [link] to a further page; without one the list starts again */
async function list(link = null) {
  const mine = ++turn;
  try {
    /** @type {{jobs: Job[], next: string | null}} */
    const page = await (link ? get(link) : get("v1/jobs", { ...filterValues(), limit: PAGE }));
    if (mine !== turn) return;
    if (!link) fill(find("jobs"));
    find("jobs").append(...page.jobs.map(row));
    next = page.next;
    find("more-jobs").hidden = !next;
    find("no-jobs").hidden = find("jobs").hasChildNodes();
  } catch (error) {
    report(error);
  }
}

function filterValues() {
  const form = new FormData(find("job-filters", HTMLFormElement));
  const { since, until, ...others } = /** @type {Record<string, string>} */ (Object.fromEntries(form));
  return {
    ...others,
    since: since && new Date(`${since}T00:00`).toJSON(),
    until: until && new Date(`${until}T23:59:59.999`).toJSON(),
  };
}

/** @param {Job} job */
function row(job) {
  /** @param {MouseEvent} event */
  const open = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    find("jobs-dialog", HTMLDialogElement).close();
    // If the address already names this job, no hashchange fires, yet the draft may have been edited.
    if (location.hash === addressOf(job.id)) openAddress().catch(report);
  };
  const facts = [job.label && mapName(job.map_id), job.algorithm, job.result?.objectives.join(", ")];
  const link = html("a", { href: addressOf(job.id), click: open }, job.label || mapName(job.map_id));
  const element = html(
    "tr",
    {},
    html("th", { scope: "row" }, link, html("small", {}, facts.filter(Boolean).join(" · "))),
    html("td", {}, html("span", { class: `status ${job.status}` }, job.status)),
    html("td", {}, ...outcome(job)),
    html("td", {}, dates.format(new Date(job.created_at))),
  );
  const stop = async () => element.replaceWith(row(await post(jobPath(job.id, "/cancel"))));
  const discard = async () => {
    if (!confirm("Delete this job? Links to it will stop working.")) return;
    await remove(jobPath(job.id));
    element.remove();
  };
  const [label, picture, act] = isActive(job) ? ["Cancel job", "cross", stop] : ["Delete job", "bin", discard];
  const attributes = { type: "button", class: "plain", title: label, "aria-label": label };
  element.append(html("td", {}, html("button", { ...attributes, click: () => act().catch(report) }, icon(picture))));
  return element;
}

/** @param {Job} job */
function outcome({ result, error }) {
  if (!result) return [error && html("small", {}, error.detail)];
  const proof = result.complete ? "proven complete" : "not proven";
  return [
    counted(BigInt(result.route_count), "route"),
    html("small", {}, `${counted(result.front_size, "trade-off")} · ${proof}`),
  ];
}
