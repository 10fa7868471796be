/** For a road map without positions: stops are typed as ids, and routes that cannot be drawn are listed. */

import { fill, find, html } from "../dom.js";
import { commit } from "../draft/applying.js";
import { withQuery } from "../draft/draft.js";
import { formatCosts } from "../format.js";
import { state, watch } from "../state.js";

const MOST_LISTED = 8;

export function mountIdFields() {
  const form = find("ids", HTMLFormElement);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement)) return;
    // Text will do for a whole number too: the server takes "7" for 7.
    const { name, value } = target;
    const ids = (name === "waypoints" ? value.split(",") : [value]).map((id) => id.trim()).filter(Boolean);
    commit(withQuery(state.draft, { [name]: name === "waypoints" ? ids : (ids[0] ?? null) }));
  });
  watch(["draft"], () => {
    const { start, goal, waypoints } = state.draft.query;
    for (const [name, value] of Object.entries({ start, goal, waypoints: waypoints.join(", ") })) {
      Reflect.set(form.elements.namedItem(name) ?? {}, "value", `${value ?? ""}`);
    }
  });
  watch(["scene"], () => {
    const { scene, draft } = state;
    if (!(scene && draft.kind.parts(draft.map).includes("undrawn"))) return fill(find("listed-routes"));
    const { objectives } = scene.answer.result;
    const routes = scene.lines.slice(0, MOST_LISTED);
    fill(
      find("listed-routes"),
      ...routes.map(({ costs, walk }) =>
        html("li", {}, html("b", {}, formatCosts(objectives, costs)), walk.nodes.join(" → ")),
      ),
    );
  });
}
