/** Deletes the jobs of live edits once later ones have replaced them, so that they do not fill the past jobs. */

/** @import { Job, MapFacts } from "../contract.js" */

import { get, jobPath, mapPath, remove } from "../api.js";

const RECENT_MAPS = 20;

/**
 * The jobs that edits on this page started, and that nobody has asked to keep.
 * @type {Set<string>}
 */
const provisional = new Set();

/**
 * The ids of the maps that may have been deleted here. After an undo, such a map has to be sent again.
 * @type {Set<string>}
 */
export const deletedMaps = new Set();

/** @param {Job} job */
export function markProvisional(job) {
  provisional.add(job.id);
}

/**
 * The job was shared or opened again, so it stays.
 * @param {Job} job
 */
export function keep(job) {
  provisional.delete(job.id);
}

/**
 * Delete a job if it is provisional, and its map if that came with it and has no other job.
 * @param {Job} job
 * @returns {boolean} whether it is being deleted
 */
export function discard(job) {
  if (!provisional.delete(job.id)) return false;
  removeWithMap(job).catch(() => {}); // at worst it stays among the past jobs
  return true;
}

/** @param {Job} job */
async function removeWithMap({ id, map_id }) {
  await remove(jobPath(id));
  if ((await get("v1/jobs", { map_id, limit: 1 })).jobs.length) return;
  /** @type {{maps: MapFacts[]}} */
  const { maps } = await get("v1/maps", { source: "job", limit: RECENT_MAPS });
  if (!maps.some((map) => map.id === map_id)) return;
  deletedMaps.add(map_id);
  await remove(mapPath(map_id));
}
