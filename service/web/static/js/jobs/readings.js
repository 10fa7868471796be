/** Routes and usage of an answer, fetched when first needed. */

/** @import { Route } from "../contract.js" */
/** @import { Answer } from "./answer.js" */

import { get, jobPath } from "../api.js";
import { countAt } from "./answer.js";

/**
 * @typedef {object} Usage
 * @property {Float32Array} shares of each cell or edge
 * @property {number[]} unavoidable places in `shares`
 * @property {number} typical the share of a cell or edge picked at random from a route, which sets the colour scale
 */

const KEPT = 24;
const SMALLEST_SHARE = 1e-37;

/** @type {Map<string, Promise<any>>} */
const recent = new Map();

/**
 * @param {Answer} answer
 * @param {number | null} point
 * @param {{limit: number, offset?: bigint, pick?: string}} choice
 * @returns {Promise<Route[]>}
 */
export async function readRoutes(answer, point, choice) {
  const inJob = answer.result.routes.filter((route) => point === null || route.point === point);
  if (!choice.pick && BigInt(inJob.length) === countAt(answer, point)) {
    return inJob.slice(Number(choice.offset ?? 0n)).slice(0, choice.limit);
  }
  const key = [answer.job.id, point, choice.limit, choice.offset, choice.pick].join();
  return (await kept(key, () => get(jobPath(answer.job.id, "/routes"), { point, ...choice }))).routes;
}

/**
 * @param {Answer} answer
 * @param {number | null} point
 * @returns {Promise<Usage>}
 */
export function readUsage({ job, draft: { kind, map } }, point) {
  return kept([job.id, point].join(), async () => {
    /** @type {{shares: number[]}} */
    const usage = await get(jobPath(job.id, "/usage"), { point });
    const { size, indices, unavoidable } = kind.readUsage(map, usage);
    const shares = new Float32Array(size);
    let [sum, squares] = [0, 0];
    usage.shares.forEach((share, i) => {
      shares[indices[i]] = Math.max(share, SMALLEST_SHARE);
      sum += share;
      squares += share * share;
    });
    return { shares, unavoidable, typical: sum ? squares / sum : 1 };
  });
}

/**
 * @param {string} key
 * @param {() => Promise<any>} read
 */
function kept(key, read) {
  const reading = recent.get(key) ?? read();
  recent.delete(key);
  recent.set(key, reading);
  reading.catch(() => recent.delete(key));
  if (recent.size > KEPT) recent.delete([...recent.keys()][0]);
  return reading;
}
