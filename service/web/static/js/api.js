/** Calls to the HTTP API. Paths are relative to the page, so that a mount prefix needs no setting. */

/** @import { ProblemDocument } from "./contract.js" */

import { askForKey, currentKey } from "./dialogs/key.js";

/** @typedef {Record<string, string | number | bigint | null | undefined>} Parameters */

const LONG = /^-?\d{16,}$/;
/** Lists in which a long number is no id. */
const SUMS = ["costs", "lower_bounds"];

/** What the server refused, or could not be asked. */
export class Problem extends Error {
  /** @param {ProblemDocument} document */
  constructor({ code, detail, field, cell }) {
    super(detail);
    this.code = code;
    this.field = field;
    this.cell = cell;
  }
}

/**
 * @param {string} path
 * @param {Parameters} [parameters] those without a value are left out
 */
export function url(path, parameters = {}) {
  const address = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== null && value !== undefined && value !== "") address.searchParams.set(name, String(value));
  }
  return address;
}

/**
 * @param {string} id
 * @param {string} [part]
 */
export function jobPath(id, part = "") {
  return `v1/jobs/${encodeURIComponent(id)}${part}`;
}

/** @param {string} id */
export function mapPath(id) {
  return `v1/maps/${encodeURIComponent(id)}`;
}

/**
 * @param {string} path
 * @param {Parameters} [parameters]
 */
export async function get(path, parameters) {
  return parse(await send(url(path, parameters)));
}

/**
 * @param {string} path
 * @param {object} [body] a form, or what is to be sent as JSON
 * @param {Parameters} [parameters]
 */
export async function post(path, body, parameters) {
  const content =
    body instanceof FormData || !body
      ? { body }
      : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  return parse(await send(url(path, parameters), { method: "POST", ...content }));
}

/**
 * A node's id may have more digits than a Number holds. It becomes text, which the server takes for the same node.
 * @param {Response} response
 */
async function parse(response) {
  const text = await response.text();
  if (!/[:,[]\s*-?\d{16}/.test(text)) return JSON.parse(text);
  /** @type {(key: string, value: any, context?: {source?: string}) => unknown} */
  const revive = (key, value, { source = "" } = {}) => {
    if (SUMS.includes(key) && Array.isArray(value)) return value.map((sum) => (LONG.test(sum) ? Number(sum) : sum));
    return key !== "seed" && LONG.test(source) && !Number.isSafeInteger(value) ? source : value;
  };
  return JSON.parse(text, revive);
}

/** @param {string} path */
export async function remove(path) {
  await send(url(path), { method: "DELETE" });
}

/**
 * A successful response. Asks for a key while the server wants one, and throws any other refusal as a Problem.
 * @param {URL} address
 * @param {RequestInit} [request]
 * @returns {Promise<Response>}
 */
export async function send(address, request = {}) {
  const key = currentKey();
  const headers = { ...request.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(address, { ...request, headers }).catch(() => {
    throw new Problem({ code: "unreachable", detail: "The server cannot be reached. Is it still running?" });
  });
  if (response.ok) return response;
  const document = await response.json().catch(() => null);
  const detail = `The server answered ${response.status} ${response.statusText}.`;
  const problem = new Problem(typeof document?.detail === "string" ? document : { code: "unknown", detail });
  if (response.status === 401 && (key !== currentKey() || (await askForKey(key ? problem.message : "")))) {
    return send(address, request);
  }
  throw problem;
}
