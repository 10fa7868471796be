/** Hides the parts of the page that do not apply to the map, such as a grid's rules on a road map. */

import { state, watch } from "../state.js";

export function mountParts() {
  watch(["draft"], () => {
    const parts = state.draft.kind.parts(state.draft.map);
    for (const element of document.querySelectorAll("[data-part]")) {
      element.classList.toggle("inapplicable", !parts.includes(element.getAttribute("data-part") ?? ""));
    }
  });
}
