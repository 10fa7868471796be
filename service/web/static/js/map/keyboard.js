/** Keys: a cursor on the map, and shortcuts anywhere outside a text field or a dialog. */

/** @import { Spot } from "../draft/kind.js" */
/** @import { Stage } from "./stage.js" */

import { applyTool } from "../draft/applying.js";
import { stopSpots } from "../draft/draft.js";
import { redo, undo } from "../draft/history.js";
import { choosePoint, stepRoutes } from "../jobs/scene.js";
import { solve } from "../jobs/solving.js";
import { dismiss } from "../notice.js";
import { state, update } from "../state.js";
import { centreOf } from "./camera.js";

export const ZOOM_STEP = 1.5;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const TAKES_KEYS = "dialog, select, input:not([type=checkbox], [type=radio], [type=range])";

/** @param {Stage} stage */
export function mountKeyboard(stage) {
  stage.canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const cursor = moved(ARROWS[event.key], event.shiftKey ? 10 : 1);
      update({ cursor });
      stage.reveal(cursor);
    } else if (state.cursor && (event.key === "Enter" || event.key === " ")) applyTool(state.cursor);
    else return;
    event.preventDefault();
  });

  /** @param {number} factor */
  const zoom = (factor) => stage.zoom(factor, state.cursor ? centreOf(stage.camera, state.cursor) : undefined);
  /** @type {Record<string, () => unknown>} */
  const shortcuts = {
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    0: () => stage.fit(),
    ",": () => stepRoutes(-1n),
    ".": () => stepRoutes(1n),
    escape: () => (state.notice ? dismiss() : choosePoint(null)),
    "ctrl+z": undo,
    "ctrl+shift+z": redo,
    "ctrl+y": redo,
    "ctrl+enter": solve,
  };
  addEventListener("keydown", (event) => {
    if (event.altKey || (event.target instanceof Element && event.target.closest(TAKES_KEYS))) return;
    const held = event.ctrlKey || event.metaKey ? (event.shiftKey ? "ctrl+shift+" : "ctrl+") : "";
    const key = held + event.key.toLowerCase();
    const tool = Object.entries(state.draft.kind.tools).find(([, each]) => each.key === key)?.[0];
    const shortcut = tool ? () => update({ tool }) : shortcuts[key];
    if (!shortcut) return;
    event.preventDefault();
    shortcut();
  });
}

/**
 * The cursor after some steps. It first appears on the start.
 * @param {number[]} direction
 * @param {number} steps
 * @returns {Spot}
 */
function moved(direction, steps) {
  const { draft } = state;
  let { cursor } = state;
  if (!cursor) return stopSpots(draft)[0] ?? [0, 0];
  for (let step = 0; step < steps; step++) cursor = draft.kind.step(draft.map, cursor, direction);
  return cursor;
}
