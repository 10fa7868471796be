/** The dialog that adds a layer: an empty one to paint, or one from a file. */

import { get, mapPath, post } from "../api.js";
import { find } from "../dom.js";
import { edit } from "../draft/history.js";
import { readGrid, writeGrid } from "../grids/grid.js";
import { BUILT_IN_OBJECTIVES, withLayer } from "../grids/query.js";
import { dismiss, report } from "../notice.js";
import { state, update } from "../state.js";

export function mountLayerDialog() {
  const [dialog, form] = [find("layer-dialog", HTMLDialogElement), find("layer-form", HTMLFormElement)];
  const field = find("layer-name", HTMLInputElement);
  find("add-layer").addEventListener("click", () => {
    dismiss();
    form.reset();
    dialog.showModal();
  });
  field.addEventListener("input", () => {
    const isTaken = BUILT_IN_OBJECTIVES.has(field.value) || state.draft.map.layers.has(field.value);
    field.setCustomValidity(isTaken ? "An objective has this name already." : "");
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const [layer, file] = [field.value, find("layer-file", HTMLInputElement).files?.[0]];
    try {
      const { map: grid } = state.draft;
      const empty = { values: new Float64Array(grid.blocked.length), blocked: grid.blocked, remarks: [] };
      const { values, blocked, remarks } = file ? await readLayer(layer, file) : empty;
      dialog.close();
      edit(withLayer({ ...state.draft, map: { ...grid, blocked } }, layer, values));
      if (remarks.length) update({ notice: { text: remarks.join(" ") } });
      update({ layer, tool: file ? state.tool : "weigh" });
    } catch (error) {
      report(error);
    }
  });
}

/**
 * The server reads a layer only together with a map, and keeps the two among the uploads.
 * @param {string} name
 * @param {File} file
 */
async function readLayer(name, file) {
  const form = new FormData();
  form.set("file", new Blob([JSON.stringify(writeGrid(state.draft.map))]), "map.json");
  form.set(`layer.${name}`, file);
  form.set(`legend.${name}`, find("layer-legend", HTMLInputElement).value);
  form.set("name", `${state.draft.name} + ${name}`.slice(0, 200));
  const { id, remarks } = await post("v1/maps", form);
  const { map } = await get(mapPath(id));
  const { layers, blocked } = readGrid(map);
  // Browsers escape a quotation mark in a field's name, so find the layer as the one that is new.
  const values = [...layers].find(([other]) => !state.draft.map.layers.has(other))?.[1];
  return { values, blocked, remarks };
}
