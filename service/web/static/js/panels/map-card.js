/** The map's name, size and credit, and its layers. */

import { fill, find, html } from "../dom.js";
import { edit } from "../draft/history.js";
import { withLayer } from "../grids/query.js";
import { icon } from "../icons.js";
import { state, update, watch } from "../state.js";
import { saveFile } from "./sharing.js";

export function mountMapCard() {
  watch(["draft", "opened"], () => {
    if (!state.opened) return;
    const { name, kind, map } = state.draft;
    find("map-name").textContent = name;
    find("map-size").textContent = kind.size(map);
    find("credit").textContent = map.credit ?? "";
    document.title = `${name} · Manyways`;
  });
  watch(["draft", "layer"], () => fill(find("layers"), ...[...state.draft.map.layers.keys()].map(layerChip)));
  find("save-map").addEventListener("click", () => {
    const saved = state.draft.kind.save(state.draft);
    saveFile(new Blob([JSON.stringify(saved)], { type: "application/json" }), "map.json");
  });
}

/** @param {string} name */
function layerChip(name) {
  const isShown = name === state.layer;
  const show = () => update({ layer: isShown ? null : name });
  const remove = () => edit(withLayer(state.draft, name));
  return html(
    "li",
    { class: "layer" },
    html(
      "button",
      {
        type: "button",
        "data-key": `layer ${name}`,
        "aria-label": `Show layer ${name}`,
        "aria-pressed": isShown,
        click: show,
      },
      name,
    ),
    isShown && html("button", { type: "button", "aria-label": `Remove layer ${name}`, click: remove }, icon("cross")),
  );
}
