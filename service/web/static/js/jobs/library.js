/** The maps that the server offers: its catalogue, and those uploaded. */

/** @import { MapFacts } from "../contract.js" */

import { get } from "../api.js";
import { state, update } from "../state.js";

const PAGE = 200;

export async function loadLibrary() {
  const lists = await Promise.all(["generated", "cec2021", "upload"].map(mapsFrom));
  update({ library: lists.flat() });
}

/**
 * The title of a map: the id of a catalogue map, the name of an upload.
 * @param {string} id
 */
export function mapName(id) {
  const facts = state.library.find((facts) => facts.id === id);
  if (facts && facts.source !== "upload") return id;
  return facts?.name ?? `Map ${id.slice(0, 8)}`;
}

/** @param {string} source */
async function mapsFrom(source) {
  /** @type {{maps: MapFacts[], next: string | null}} */
  let page = await get("v1/maps", { source, limit: PAGE });
  const maps = page.maps;
  while (page.next) {
    page = await get(page.next);
    maps.push(...page.maps);
  }
  return maps;
}
