/** The dialog for choosing a map: from the catalogue, from earlier uploads, or a new one. */

/** @import { MapFacts } from "../contract.js" */
/** @import { Draft } from "../draft/draft.js" */

import { get, mapPath, remove } from "../api.js";
import { fill, find, html } from "../dom.js";
import { readDraft } from "../draft/reading.js";
import { counted } from "../format.js";
import { blankDraft } from "../grids/kind.js";
import { icon } from "../icons.js";
import { loadLibrary, mapName } from "../jobs/library.js";
import { openAndSolve, openMap } from "../jobs/opening.js";
import { dismiss, report } from "../notice.js";
import { state, update, watch } from "../state.js";

const THUMBNAILS = 24; // in each group
const THUMBNAIL_CELLS = 128 * 128;
const THUMBNAIL_EDGES = 5000;

/** @type {Map<string, Promise<Draft>>} */
const drafts = new Map();

export function mountMapsDialog() {
  const dialog = find("maps-dialog", HTMLDialogElement);
  const show = () => {
    dismiss();
    dialog.showModal();
    drawGroups();
    loadLibrary().catch(report);
  };
  for (const id of ["open-maps", "change-map"]) find(id).addEventListener("click", show);
  watch(["library"], () => dialog.open && drawGroups());
  watch(["opened"], () => dialog.close());
  find("new-map").addEventListener("submit", (event) => {
    event.preventDefault();
    const [width, height] = ["new-width", "new-height"].map((id) => find(id, HTMLInputElement).valueAsNumber);
    openAndSolve(blankDraft(width, height));
    update({ tool: "wall" });
  });
}

function drawGroups() {
  for (const source of ["generated", "upload", "cec2021"]) {
    const maps = state.library.filter((facts) => facts.source === source);
    find(`maps-${source}`).parentElement?.toggleAttribute("hidden", !maps.length);
    fill(find(`maps-${source}`), ...maps.map(card));
  }
}

/**
 * @param {MapFacts} facts
 * @param {number} place
 */
function card({ id, name, source, kind, width, height, nodes, edges, available }, place) {
  const [size, isSmall] =
    kind === "roads"
      ? [counted(nodes, "node"), edges <= THUMBNAIL_EDGES]
      : [`${width} × ${height}`, width * height <= THUMBNAIL_CELLS];
  const picture = html("canvas", { class: "thumbnail", width: 1, height: 1 });
  const isPictured = available && place < THUMBNAILS && isSmall;
  if (isPictured) drawThumbnail(picture, id).catch(() => drafts.delete(id));
  const isUpload = source === "upload";
  const discard = () =>
    confirm(`Delete ${mapName(id)}? Its jobs stay.`) && remove(mapPath(id)).then(loadLibrary).catch(report);
  return html(
    "li",
    { class: "card" },
    html(
      "button",
      { type: "button", "data-key": id, click: () => openMap(id).catch(report) },
      isPictured ? picture : html("span", { class: "thumbnail" }, icon(available ? "map" : "download")),
      html("span", {}, html("b", {}, mapName(id)), html("small", {}, size), !isUpload && html("small", {}, name)),
    ),
    isUpload &&
      html(
        "button",
        { type: "button", class: "plain", "aria-label": `Delete ${mapName(id)}`, click: discard },
        icon("bin"),
      ),
  );
}

/**
 * @param {HTMLCanvasElement} picture
 * @param {string} id
 */
async function drawThumbnail(picture, id) {
  const reading = drafts.get(id) ?? get(mapPath(id)).then(({ map }) => readDraft(id, id, map));
  drafts.set(id, reading);
  const { kind, map } = await reading;
  kind.paintThumbnail(picture, map);
}
