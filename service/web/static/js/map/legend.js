/** Explains the colours that are on the map now. */

/** @import { Child } from "../dom.js" */

import { fill, find, html, swatch } from "../dom.js";
import { hasClosures } from "../draft/draft.js";
import { formatShare } from "../format.js";
import { css, gradient, usagePower } from "../palette.js";
import { state, watch } from "../state.js";

export function mountLegend() {
  watch(["draft", "layer", "scene", "palette"], () => {
    const { draft, scene, palette } = state;
    const heat = scene?.isHeatMap && scene.usage;
    fill(
      find("legend"),
      ...draft.kind.legend(draft, scene).map((parts) => entry(...parts)),
      draft.query.waypoints.length > 0 && entry(swatch(css(palette.waypoint), "diamond"), "waypoint"),
      hasClosures(draft.query) && entry(swatch(css(palette.danger)), "closed"),
      heat && entry(html("b", {}, "routes"), "few", ...usageScale(usagePower(heat)), "all"),
      heat && entry(swatch(css(palette.unavoidable)), "on every route"),
      scene?.answer.result.alternatives && entry(html("span", { class: "swatch dashed" }), "alternative"),
    );
  });
}

/** @param {Child[]} parts */
function entry(...parts) {
  return html("li", {}, ...parts.map((part) => (typeof part === "string" ? html("span", {}, part) : part)));
}

/**
 * The scale is not linear, so its middle is labelled too.
 * @param {number} power
 */
function usageScale(power) {
  const { usage } = state.palette;
  const [low, high] = [usage.slice(0, 2), usage.slice(1)].map((stops) => swatch(gradient(stops), "ramp"));
  return [low, formatShare(0.5 ** (1 / power)), high];
}
