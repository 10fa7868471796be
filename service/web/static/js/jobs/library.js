/** The maps that the server offers: its catalogue, and those uploaded. */

/** @import { MapFacts } from "../contract.js" */

import { get, Problem } from "../api.js";
import { formatNumber } from "../format.js";
import { state, update } from "../state.js";

const PAGE = 200;
const MOST_EDGES = 1_000_000; // the JSON form of many more is longer than a browser's strings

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

/**
 * Throws if a map is known to be too large for a browser.
 * @param {string} id
 */
export function requireDrawable(id) {
  const edges = state.library.find((facts) => facts.id === id)?.edges ?? 0;
  if (edges <= MOST_EDGES) return;
  const sizes = `${formatNumber(edges)} edges, and this page opens up to ${formatNumber(MOST_EDGES)}`;
  throw new Problem({ code: "map_too_large", detail: `${mapName(id)} has ${sizes}. Use the API or the command line.` });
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
