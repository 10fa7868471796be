/** Mouse, pen and touch on the map: tools, panning and zooming. */

/** @import { Stroke } from "../draft/tools.js" */
/** @import { Stage } from "./stage.js" */

import { applyTool, commit } from "../draft/applying.js";
import { contains, sameSpot, stopSpots } from "../draft/draft.js";
import { chosenTool, dragStop } from "../draft/tools.js";
import { state, update, watch } from "../state.js";
import { centreOf } from "./camera.js";
import { stopSize } from "./markers.js";

/**
 * @typedef {object} Press
 * @property {number[]} from
 * @property {Stroke | null} stroke without one, a drag pans
 * @property {boolean} isClick until it has moved
 */

const CLICK_SLACK = 4; // pixels

/** @param {Stage} stage */
export function mountPointer(stage) {
  const { canvas } = stage;
  /** @type {Map<number, number[]>} */
  const pointers = new Map();
  /** @type {Press | null} */
  let press = null;

  /** @param {MouseEvent} event */
  const placeOf = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  /** @param {number[]} place */
  const aim = (place) => state.draft.kind.aim(state.draft, stage.camera, place);
  /** @param {number[]} place */
  const stopAt = (place) =>
    stopSpots(state.draft).find((stop) => distance(centreOf(stage.camera, stop), place) <= stopSize(stage.camera) / 2);

  canvas.addEventListener("pointerdown", (event) => {
    const from = placeOf(event);
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, from);
    press = { from, stroke: null, isClick: false };
    update({ sketch: null });
    if (pointers.size > 1 || event.button !== 0 || event.shiftKey) return;
    const [tool, spot, stop] = [chosenTool(), aim(from), stopAt(from)];
    if (tool.paints) {
      press.stroke = tool.begin(state.draft, spot);
      update({ sketch: press.stroke(spot) });
    } else {
      press = { from, stroke: stop ? dragStop(state.draft, stop) : null, isClick: true };
    }
  });

  canvas.addEventListener("pointermove", (event) => {
    const [place, last] = [placeOf(event), pointers.get(event.pointerId)];
    const spot = aim(place);
    if (!sameSpot(spot, state.cursor)) update({ cursor: contains(state.draft.map, spot) ? spot : null });
    canvas.classList.toggle("over-stop", !chosenTool().paints && Boolean(stopAt(place)));
    if (!press || !last || (press.isClick && distance(place, press.from) <= CLICK_SLACK)) return;
    press.isClick = false;
    pointers.set(event.pointerId, place);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (press.stroke) update({ sketch: press.stroke(spot) });
    else stage.pan(place.map((now, axis) => (now - last[axis]) / pointers.size));
    if (other) {
      const middle = place.map((now, axis) => (now + other[axis]) / 2);
      stage.zoom(Math.max(1, distance(place, other)) / Math.max(1, distance(last, other)), middle);
    }
  });

  canvas.addEventListener("pointerup", (event) => {
    pointers.delete(event.pointerId);
    if (press?.isClick) {
      // A stop's marker may cover many cells, and a click on any of them means the stop.
      const stop = ["waypoint", "goals"].includes(state.tool) && stopAt(press.from);
      const spot = stop || aim(press.from);
      if (contains(state.draft.map, spot)) update({ cursor: spot });
      applyTool(spot);
    } else if (state.sketch) commit(state.sketch);
    if (!pointers.size) press = null;
  });

  canvas.addEventListener("pointercancel", (event) => {
    pointers.delete(event.pointerId);
    press = null;
    update({ sketch: null });
  });
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || update({ cursor: null }));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32);
      // A trackpad's pinch comes as small wheel steps with Ctrl held.
      stage.zoom(Math.exp(-Math.max(-0.5, Math.min(pixels * (event.ctrlKey ? 0.01 : 0.002), 0.5))), placeOf(event));
    },
    { passive: false },
  );
  // Drop a stroke if the draft changes while it is being drawn.
  watch(["draft"], () => {
    if (press?.stroke) press = null;
  });
}

/**
 * @param {number[]} one
 * @param {number[]} other
 */
function distance(one, other) {
  return Math.hypot(one[0] - other[0], one[1] - other[1]);
}
