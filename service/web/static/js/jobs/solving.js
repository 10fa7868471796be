/** Starts jobs, waits for them and cancels them. The page waits for one job at a time. */

/** @import { Job } from "../contract.js" */
/** @import { Draft } from "../draft/draft.js" */

import { get, jobPath, Problem, post } from "../api.js";
import { areAlike, isSmall, missingStop, storedIds, writeQuery } from "../draft/draft.js";
import { remark, report } from "../notice.js";
import { state, update, watch } from "../state.js";
import { writeAddress } from "./address.js";
import { readAnswer } from "./answer.js";
import { showAnswer } from "./scene.js";
import { deletedMaps, discard, keep, markProvisional } from "./superseded.js";

/**
 * @typedef {object} Wait
 * @property {Draft} draft
 * @property {boolean} isOurs whether this page started the job, and so may cancel it when the draft changes
 * @property {boolean} [isEdit] whether an edit started it, and not the Solve button
 * @property {Job} [job]
 * @property {boolean} [isUnwanted]
 * @property {boolean} [isSuperseded]
 */

const POLL_SECONDS = 1;
const PAUSE_MILLISECONDS = 150;
const LINGER_MILLISECONDS = 500; // requests for the routes of a replaced answer may still be on their way
const ROUTES_ON_LARGE_MAPS = 200;

/** @type {Wait | null} */
let current = null;
let timer = 0;

export function mountSolving() {
  watch(["draft", "live"], () => {
    clearTimeout(timer);
    const { draft, answer, live, opened } = state;
    const isAsked = current ? current.draft === draft : answer?.draft === draft;
    const isDue = opened && live && !isAsked && !missingStop(draft.query);
    if (isDue) timer = setTimeout(solveEdit, PAUSE_MILLISECONDS);
    if (!current) update({ pending: isDue ? { job: null } : null });
  });
}

/** Solve the draft. The job stays among the past jobs. */
export function solve() {
  return start(false);
}

/** Solve the draft after an edit. The job is deleted when a later one replaces it. */
export function solveEdit() {
  return start(true);
}

/**
 * Start a job, in place of one that is still solving an earlier draft.
 * @param {boolean} isEdit
 */
async function start(isEdit) {
  if (!state.opened) return;
  if (current?.isOurs) abandon(Object.assign(current, { isSuperseded: true }));
  const { draft } = state;
  update({ notice: null });
  return follow({ draft, isOurs: true, isEdit }, submit(draft));
}

/**
 * Show a job that exists already, whose request is the draft.
 * @param {Job} job
 */
export function resume(job) {
  keep(job);
  return follow({ draft: state.draft, isOurs: false }, Promise.resolve(job));
}

/** Stop waiting, and leave the job to finish: it will be among the past jobs. */
export function leave() {
  current = null;
  update({ pending: null });
}

export function cancel() {
  if (current) abandon(current);
}

/** @param {Wait} wait */
function abandon(wait) {
  wait.isUnwanted = true;
  if (!wait.job || (wait.isSuperseded && discard(wait.job))) return;
  if (isActive(wait.job)) post(jobPath(wait.job.id, "/cancel")).catch(report);
}

/** @param {Job} job */
export function isActive(job) {
  return job.status === "queued" || job.status === "running";
}

/**
 * @param {Draft} draft
 * @returns {Promise<Job>}
 */
async function submit(draft) {
  const { kind, map, query } = draft;
  const id = storedIds.get(map);
  const named = id && !deletedMaps.has(id) ? { map_id: id } : { map: kind.write(map) };
  const request = { ...named, ...(!isSmall(draft) && { max_routes: ROUTES_ON_LARGE_MAPS }), ...writeQuery(query) };
  try {
    const job = await post("v1/jobs", request, { wait: isSmall(draft) ? POLL_SECONDS : 0 });
    storedIds.set(map, job.map_id);
    return job;
  } catch (error) {
    if (!(id && error instanceof Problem && error.code === "unknown_map")) throw error;
    storedIds.delete(map); // deleted on the server since
    return submit(draft);
  }
}

/**
 * @param {Wait} wait
 * @param {Promise<Job>} taken
 */
async function follow(wait, taken) {
  current = wait;
  clearTimeout(timer);
  update({ pending: { job: null } });
  try {
    wait.job = await taken;
    if (wait.isEdit) markProvisional(wait.job);
    if (wait.isUnwanted) abandon(wait);
    if (current === wait) writeAddress(wait.job.id);
    while (current === wait && isActive(wait.job)) {
      update({ pending: { job: wait.job } });
      wait.job = /** @type {Job} */ (await get(jobPath(wait.job.id), { wait: POLL_SECONDS }));
    }
    const { job } = wait;
    const answer = job.result && current === wait ? await readAnswer(job, job.result, wait.draft) : null;
    if (current !== wait) return;
    if (job.status === "cancelled") remark("The job was cancelled.");
    else if (job.error) throw new Problem(job.error);
    if (!(answer && areAlike(answer.draft, state.draft))) return; // undo may have gone back to another map
    const replaced = state.answer;
    showAnswer(answer);
    if (replaced && wait.isOurs) setTimeout(discard, LINGER_MILLISECONDS, replaced.job);
  } catch (error) {
    if (current === wait) report(error);
  } finally {
    if (current === wait) leave();
  }
}
