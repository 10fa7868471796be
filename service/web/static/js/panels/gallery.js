/** Where the front is one point there is nothing to chart, so its most different routes are pictured instead. */

/** @import { Answer } from "../jobs/answer.js" */
/** @import { Line } from "../jobs/scene.js" */

import { fill, find, freshContext, html } from "../dom.js";
import { differentLines } from "../jobs/scene.js";
import { fitted } from "../map/camera.js";
import { report } from "../notice.js";
import { state, watch } from "../state.js";
import { spotlighting } from "./route-bar.js";

const WIDTH = 132;

export function mountGallery() {
  watch(["answer", "palette"], async () => {
    const { answer } = state;
    const picture = answer?.front.length === 1 && answer.count > 1n && picturing(answer);
    const isWanted = Boolean(picture);
    find("gallery").hidden = !isWanted;
    find("pictures").setAttribute("aria-busy", String(isWanted));
    if (!picture) return fill(find("pictures"));
    const lines = await differentLines(answer, 0).catch(report);
    if (answer !== state.answer) return;
    fill(find("pictures"), ...(lines ?? []).map(picture));
    find("pictures").setAttribute("aria-busy", "false");
  });
}

/**
 * What makes the picture of a route, if the map can be drawn small.
 * @param {Answer} answer
 */
function picturing({ draft: { kind, map } }) {
  const height = WIDTH * Math.max(0.4, Math.min(map.height / map.width, 1));
  const camera = fitted(map, WIDTH, height, 3);
  const drawMap = kind.miniature(map, camera);
  if (!drawMap) return null;
  return (/** @type {Line} */ line) => {
    const canvas = html("canvas", {
      role: "img",
      tabindex: 0,
      "aria-label": `Route ${line.label}`,
      ...spotlighting(line),
    });
    const context = freshContext(canvas, WIDTH, height);
    drawMap(context);
    kind.drawLines(context, camera, [{ ...line, lane: 0 }]);
    return html("li", {}, canvas);
  };
}
