/** Turns the API's document of a map into a draft of the right kind. */

/** @import { Job } from "../contract.js" */
/** @import { Draft } from "./draft.js" */
/** @import { MapKind } from "./kind.js" */

import { GRID } from "../grids/kind.js";
import { ROADS } from "../roads/kind.js";
import { storedIds } from "./draft.js";

/**
 * A stored map with its own query, or with that of a job.
 * @param {string} name
 * @param {string} id
 * @param {object} document
 * @param {Job} [job]
 * @returns {Draft}
 */
export function readDraft(name, id, document, job) {
  /** @type {MapKind<any, any>} */
  const kind = "grid" in document ? GRID : ROADS;
  const map = kind.read(document);
  storedIds.set(map, id);
  return { name, kind, map, query: kind.readQuery(map, document, job) };
}
