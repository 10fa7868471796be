/** Brings a map or a past job onto the page. */

/** @import { Job, Query } from "../contract.js" */
/** @import { Draft } from "../draft/draft.js" */

import { get, jobPath, mapPath, Problem, post } from "../api.js";
import { missingStop, withQuery } from "../draft/draft.js";
import { openDraft } from "../draft/history.js";
import { readDraft } from "../draft/reading.js";
import { state } from "../state.js";
import { readAddress, writeAddress } from "./address.js";
import { mapName, requireDrawable } from "./library.js";
import { choosePoint } from "./scene.js";
import { leave, resume, solve } from "./solving.js";

const EXAMPLE = { map_id: "roads-congestion-40", label: "Example" };
const EXAMPLE_OBJECTIVES = ["length", "congestion"]; // two, as a scatter plot needs no explaining
const WAIT_SECONDS = 10;

/** Numbers the requests to open something, so that a slow one never replaces a later one. */
let turn = 0;

/**
 * Show a draft, and solve it if it has its start and goal.
 * @param {Draft} draft
 */
export function openAndSolve(draft) {
  turn++;
  leave();
  writeAddress(null);
  openDraft(draft);
  if (!missingStop(draft.query)) solve();
}

/**
 * @param {string} id
 * @param {Partial<Query>} [kept] what replaces the map's own query
 */
export async function openMap(id, kept = {}) {
  const mine = ++turn;
  requireDrawable(id);
  const { map } = await get(mapPath(id));
  if (mine === turn) openAndSolve(withQuery(readDraft(mapName(id), id, map), kept));
}

/** Open the job that the address names, or else the example. */
export async function openAddress() {
  const { job, point } = readAddress();
  try {
    await openJob(job, point);
  } catch (error) {
    // A dead link should still lead to a working page.
    if (job && !state.opened && error instanceof Problem && error.code === "job_not_found") await openJob(null, null);
    throw error;
  }
}

/**
 * @param {string | null} named
 * @param {number | null} point
 */
async function openJob(named, point) {
  const mine = ++turn;
  const id = named ?? (await exampleJob());
  /** @type {Job} */
  let job = await get(jobPath(id));
  // The page cannot project longitude and latitude, so it takes such a query's stops from its result.
  const isLonlat = job.request.units === "lonlat";
  while (isLonlat && mine === turn && ["queued", "running"].includes(job.status)) {
    job = await get(jobPath(id), { wait: WAIT_SECONDS });
  }
  requireDrawable(job.map_id);
  const map = await get(jobPath(id, "/map"));
  if (mine !== turn) return;
  const label = job.label === EXAMPLE.label ? undefined : job.request.label;
  openDraft(readDraft(mapName(job.map_id), job.map_id, map, { ...job, request: { ...job.request, label } }));
  await resume(job);
  if (mine === turn && point !== null && state.answer?.front[point]) choosePoint(point);
}

/** Visitors share one job of the example, so that they do not fill the list of past jobs with it. */
async function exampleJob() {
  const { jobs } = await get("v1/jobs", { ...EXAMPLE, status: "succeeded", limit: 1 });
  return (jobs[0] ?? (await post("v1/jobs", { ...EXAMPLE, objectives: EXAMPLE_OBJECTIVES }, { wait: 0 }))).id;
}
