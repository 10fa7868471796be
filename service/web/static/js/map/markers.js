/** The markers of stops and closures. Each kind has its own shape, and stays visible however far the map is zoomed out. */

/** @import { Draft } from "../draft/draft.js" */
/** @import { Spot } from "../draft/kind.js" */
/** @import { Palette } from "../palette.js" */
/** @import { Camera } from "./camera.js" */

import { goalsOf, spotsOf } from "../draft/draft.js";
import { css } from "../palette.js";
import { centreOf } from "./camera.js";

/**
 * The side of the square that a start, goal or waypoint fills.
 * @param {Camera} camera
 */
export function stopSize({ scale }) {
  return Math.max(22, Math.min(scale * 0.85, 40));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Draft} draft
 * @param {Palette} palette
 */
export function drawQuery(context, camera, draft, palette) {
  const { start, waypoints, waypoint_order } = draft.query;
  const [ink, paper, size] = [css(palette.ink), css(palette.open), stopSize(camera)];
  /**
   * @param {Spot} spot
   * @param {{side: number, rounding: number, fill: string, edge?: string, angle?: number}} shape
   * @param {string} text
   * @param {string} colour of the text
   */
  const badge = (spot, { side, rounding, fill, edge = paper, angle = 0 }, text, colour) => {
    context.save();
    context.translate(...centreOf(camera, spot));
    context.rotate(angle);
    context.beginPath();
    context.roundRect(-side / 2, -side / 2, side, side, side * rounding);
    Object.assign(context, { fillStyle: fill, strokeStyle: edge, lineWidth: 3 });
    context.stroke();
    context.fill();
    context.rotate(-angle);
    Object.assign(context, { fillStyle: colour, textAlign: "center", font: `700 ${side * 0.6}px Inter, system-ui` });
    context.fillText(text, 0, side * 0.21);
    context.restore();
  };
  const closed = { side: Math.max(14, Math.min(camera.scale * 0.9, 40)), rounding: 0.5, fill: css(palette.danger) };
  for (const spot of draft.kind.closedSpots(draft)) {
    badge(spot, closed, "", paper);
    const [x, y] = centreOf(camera, spot);
    context.fillStyle = paper;
    context.fillRect(x - closed.side * 0.3, y - closed.side * 0.09, closed.side * 0.6, closed.side * 0.18);
  }
  const diamond = {
    side: size * 0.72,
    rounding: 0.15,
    fill: css(palette.waypoint),
    edge: "#2b2200",
    angle: Math.PI / 4,
  };
  for (const [i, spot] of spotsOf(draft, waypoints).entries()) {
    badge(spot, diamond, waypoint_order === "given" ? String(i + 1) : "", diamond.edge);
  }
  for (const goal of spotsOf(draft, goalsOf(draft.query)))
    badge(goal, { side: size, rounding: 0.22, fill: ink }, "G", paper);
  for (const spot of spotsOf(draft, [start])) badge(spot, { side: size, rounding: 0.5, fill: ink }, "S", paper);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Spot} spot that an error names
 * @param {Palette} palette
 */
export function drawFault(context, camera, spot, palette) {
  context.beginPath();
  context.arc(...centreOf(camera, spot), Math.max(20, camera.scale * 0.8), 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: css(palette.danger, 0.2), strokeStyle: css(palette.danger), lineWidth: 3 });
  context.fill();
  context.stroke();
}
