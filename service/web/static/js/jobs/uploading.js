/** Sends a map's files to the server, which reads them. */

/** @import { MapPreview, Meaning, Query } from "../contract.js" */

import { mapPath, post, remove } from "../api.js";
import { storedIds } from "../draft/draft.js";
import { state, update } from "../state.js";
import { loadLibrary } from "./library.js";
import { openMap } from "./opening.js";

/**
 * @typedef {object} Source Files, and how they are to be read.
 * @property {File[]} files one map: a single file, a ROS map's two, or a DIMACS file for each cost
 * @property {FormData} options
 * @property {Map<string, Meaning>} legend what the visitor has clicked
 *
 * @typedef {object} Upload
 * @property {Source} source
 * @property {string} id
 * @property {string[]} remarks
 * @property {boolean} isNew whether the server lacked this map before
 */

/** @param {Source} source */
export function nameOf({ files }) {
  return (files.find((file) => /\.ya?ml$/i.test(file.name)) ?? files[0]).name;
}

/** @param {Source} source */
export function isOpenStreetMap(source) {
  return /\.(osm|pbf)\b/i.test(nameOf(source));
}

/**
 * @param {Source} source
 * @returns {Promise<MapPreview>}
 */
export function preview(source) {
  return post("v1/maps/preview", formOf(source));
}

/**
 * Store the map and open it. It takes the place of an earlier reading of the same files.
 * @param {Source} source
 * @param {Partial<Query>} [kept] what replaces the map's own query
 */
export async function upload(source, kept) {
  const earlier = state.upload?.source.files === source.files ? state.upload : null;
  const { library } = state;
  const { id, remarks } = await post("v1/maps", formOf(source));
  const isNew = earlier && earlier.id === id ? earlier.isNew : !library.some((facts) => facts.id === id);
  if (earlier?.isNew && earlier.id !== id) await remove(mapPath(earlier.id)).catch(() => {});
  await loadLibrary();
  await openMap(id, kept);
  /** @type {Upload} */
  const uploaded = { source, id, remarks, isNew };
  if (storedIds.get(state.draft.map) === id) update({ upload: uploaded });
  return uploaded;
}

/** @param {Source} source */
function formOf(source) {
  const form = new FormData();
  // The server refuses options that are for another format, and the page's form has them all.
  for (const [name, value] of source.options)
    if ((name === "profile") === isOpenStreetMap(source)) form.append(name, value);
  for (const file of source.files) form.append("file", file);
  if (source.legend.size) form.append("legend", JSON.stringify(Object.fromEntries(source.legend)));
  const profile = form.get("profile");
  form.set("name", `${nameOf(source)}${profile ? ` (${profile})` : ""}`.slice(0, 200));
  return form;
}
