/** The few routes that stand for a long front, each named for what it is best at. */

/** @import { Job, Result, Route } from "../contract.js" */
/** @import { Answer } from "./answer.js" */

import { get, jobPath } from "../api.js";
import { state } from "../state.js";

/** @typedef {Route & {merit: string}} Shortlisted */

const MOST_POINTS = 12; // of a front that opens whole
const [FEWEST, MOST] = [5, 8];

/**
 * Sorted as the front is; empty where that is short.
 * @param {Job} job
 * @param {Result} result
 * @returns {Promise<Shortlisted[]>}
 */
export async function readShortlist(job, { front_size, objectives }) {
  if (front_size <= MOST_POINTS) return [];
  const limit = Math.max(FEWEST, Math.min(objectives.length + 1, MOST));
  /** @type {{routes: Route[]}} */
  const { routes } = await get(jobPath(job.id, "/routes"), { pick: "spread", limit });
  routes.sort((one, other) => one.point - other.point);
  const names = merits(objectives, routes);
  return routes.map((route, i) => ({ ...route, merit: names[i] }));
}

/**
 * Whether the shortlist stands in for the front: until all is asked for, or a point beyond it is chosen.
 * @param {Answer} answer
 */
export function showsShortlist({ shortlist }) {
  return !state.isFrontWhole && shortlist.length > 0;
}

/**
 * The same names as in pictures and on the command line.
 * @param {string[]} objectives
 * @param {Route[]} routes
 */
function merits(objectives, routes) {
  const places = routes.map(({ costs }) =>
    objectives.flatMap((name, column) => {
      const all = routes.map((route) => route.costs[column]);
      const [low, high] = [Math.min(...all), Math.max(...all)];
      return high > low ? [{ name, share: (costs[column] - low) / (high - low) }] : [];
    }),
  );
  const worst = places.map((place) => {
    const shares = place.map(({ share }) => share);
    return shares.includes(0) ? Infinity : Math.max(...shares);
  });
  return places.map((place, i) => {
    const best = place.filter(({ share }) => !share).map(({ name }) => name);
    if (best.length) return `Least ${best.join(" and ")}`;
    if (i === worst.indexOf(Math.min(...worst))) return "Balanced";
    return `Low ${place.toSorted((one, other) => one.share - other.share)[0]?.name ?? "cost"}`;
  });
}
