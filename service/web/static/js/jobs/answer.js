/** A job that has succeeded, in the form that the page reads. */

/** @import { FrontEntry, Job, Result } from "../contract.js" */
/** @import { Draft } from "../draft/draft.js" */
/** @import { Shortlisted } from "./shortlist.js" */

import { get, jobPath } from "../api.js";
import { hasClosures, NO_CLOSURES } from "../draft/draft.js";
import { state } from "../state.js";
import { readShortlist } from "./shortlist.js";

/**
 * @typedef {{index: number, costs: number[], count: bigint}} Point
 *
 * @typedef {object} Answer
 * @property {Job} job
 * @property {Result} result
 * @property {Draft} draft what was asked
 * @property {Point[]} front
 * @property {Shortlisted[]} shortlist
 * @property {bigint} count of all routes
 * @property {Answer | null} unclosed the answer to the same query without its closures, if that was seen
 */

const PAGE = 10_000;
const MOST_POINTS = 50_000;

/**
 * @param {Job} job
 * @param {Result} result
 * @param {Draft} draft
 * @returns {Promise<Answer>}
 */
export async function readAnswer(job, result, draft) {
  let entries = result.front;
  while (entries.length < Math.min(result.front_size, MOST_POINTS)) {
    /** @type {{front: FrontEntry[]}} */
    const page = await get(jobPath(job.id, "/front"), { offset: entries.length, limit: PAGE });
    entries = entries.concat(page.front);
  }
  const front = entries.map(({ costs, route_count }, index) => ({ index, costs, count: BigInt(route_count) }));
  const shortlist = await readShortlist(job, result);
  return { job, result, draft, front, shortlist, count: BigInt(result.route_count), unclosed: unclosedAnswer(draft) };
}

/**
 * The number of routes at a point, or at all of them.
 * @param {Answer} answer
 * @param {number | null} point
 */
export function countAt(answer, point) {
  return point === null ? answer.count : answer.front[point].count;
}

/**
 * Whether costs lie in the ranges marked on the chart.
 * @param {{costs: number[]}} priced
 */
export function isInRange({ costs }) {
  for (const [column, [least, most]] of state.ranges) if (costs[column] < least || costs[column] > most) return false;
  return true;
}

/** @param {Draft} draft */
function unclosedAnswer({ map, query }) {
  const earlier = state.answer?.unclosed ?? state.answer;
  if (!earlier || !hasClosures(query) || earlier.draft.map !== map) return null;
  return JSON.stringify(earlier.draft.query) === JSON.stringify({ ...query, ...NO_CLOSURES }) ? earlier : null;
}
