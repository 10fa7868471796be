/** The buttons around the map: tools and their settings, undo, zoom. */

/** @import { Stage } from "./stage.js" */

import { fill, find, html } from "../dom.js";
import { possibleSteps, redo, undo } from "../draft/history.js";
import { chosenTool } from "../draft/tools.js";
import { icon } from "../icons.js";
import { state, update, watch } from "../state.js";
import { ZOOM_STEP } from "./keyboard.js";

/** @param {Stage} stage */
export function mountToolbar(stage) {
  const [brush, weight] = [find("brush", HTMLSelectElement), find("weight", HTMLInputElement)];
  let shown = {};
  watch(["tool", "draft"], () => {
    if (shown === chosenTool()) return;
    shown = chosenTool();
    const buttons = Object.entries(state.draft.kind.tools).map(([tool, { label, key }]) =>
      html(
        "button",
        {
          type: "button",
          class: `tool ${tool}`,
          title: `${label} (${key.toUpperCase()})`,
          "data-key": tool,
          "aria-pressed": tool === state.tool,
          "aria-keyshortcuts": key,
          click: () => update({ tool }),
        },
        icon(tool),
        label,
      ),
    );
    fill(find("tools"), ...buttons);
    find("hint").textContent = chosenTool().hint;
    find("brush-field").hidden = !chosenTool().paints;
    find("weight-field").hidden = state.tool !== "weigh";
  });
  brush.addEventListener("change", () => update({ brush: Number(brush.value) }));
  weight.addEventListener("input", () => weight.reportValidity() && update({ weight: Number(weight.value) }));

  const [undoButton, redoButton] = [find("undo", HTMLButtonElement), find("redo", HTMLButtonElement)];
  undoButton.addEventListener("click", undo);
  redoButton.addEventListener("click", redo);
  watch(["draft"], () => {
    undoButton.disabled = !possibleSteps().undo;
    redoButton.disabled = !possibleSteps().redo;
  });

  find("zoom-in").addEventListener("click", () => stage.zoom(ZOOM_STEP));
  find("zoom-out").addEventListener("click", () => stage.zoom(1 / ZOOM_STEP));
  find("zoom-fit").addEventListener("click", () => stage.fit());
}
