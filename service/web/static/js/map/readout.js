/** Says what is under the cursor. */

import { fill, find, html } from "../dom.js";
import { state, watch } from "../state.js";

export function mountReadout() {
  watch(["cursor", "draft", "sketch", "scene", "tool"], () => {
    const draft = state.sketch ?? state.draft;
    const [name, ...facts] = state.cursor ? draft.kind.describe(draft, state.cursor) : [];
    fill(find("readout"), ...(name ? [html("b", {}, name), " ", facts.join(" · ")] : []));
  });
}
