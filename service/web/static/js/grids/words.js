/** What the page says about a grid. */

/** @import { Cell } from "../contract.js" */
/** @import { Words } from "../draft/kind.js" */
/** @import { Grid } from "./grid.js" */

import { html, swatch } from "../dom.js";
import { goalsOf, sameSpot } from "../draft/draft.js";
import { counted, formatCell, formatNumber, formatUsage } from "../format.js";
import { css, gradient } from "../palette.js";
import { state } from "../state.js";
import { DIRECTIONS, indexOf, largest } from "./grid.js";
import { ALONG } from "./query.js";
import { wallColour } from "./shades.js";

/** @type {Words<Grid, Cell>} */
export const WORDS = {
  size: ({ width, height, settings: { cell_size } }) =>
    `${width} × ${height} cells${cell_size === 1 ? "" : ` of ${cell_size} m`}`,
  prompt: (_, stop) =>
    stop === "start" ? "Click the map to place the start." : "Now click the map to place the goal.",
  decimals: () => 6,
  closures: ({ query }) => counted(query.avoid.length, "cell"),
  moves: (_, { snapped = [] }) =>
    snapped.map(({ field, given, used }) => `The ${field} was moved from ${formatCell(given)} to ${formatCell(used)}.`),
  heatCaption: (routes, unavoidable) =>
    `Each cell's share of ${routes}. All of them cross ${counted(unavoidable, "cell")}.`,

  objectivesHint({ map, query }) {
    const summed = query.moves === 8 && query.objectives.find((name) => map.layers.has(name));
    if (!summed) return "";
    return `${summed} is summed by cell, so routes may zigzag. For a cost per distance, choose ${ALONG}${summed}.`;
  },

  describe({ map: grid, query }, cell) {
    const index = indexOf(grid, cell);
    const marks = Object.entries({
      start: [query.start],
      goal: goalsOf(query),
      waypoint: query.waypoints,
      closed: query.avoid,
    }).flatMap(([name, cells]) => (cells.some((other) => sameSpot(other, cell)) ? [name] : []));
    if (grid.blocked[index]) return [formatCell(cell), ...marks, "wall"];
    if (grid.congested[index]) marks.push("congested");
    marks.push(...DIRECTIONS.filter((_, bit) => (grid.oneWay[index] >> bit) & 1).map((way) => `one way ${way}`));
    if (!marks.length) marks.push("open");
    if (grid.settings.elevation) marks.push(`height ${formatNumber(grid.settings.elevation[cell[1]][cell[0]])}`);
    for (const [name, values] of grid.layers) marks.push(`${name} ${formatNumber(values[index])}`);
    const usage = state.scene?.answer.draft === state.draft && state.scene.usage;
    if (usage) marks.push(formatUsage(usage.shares[index], usage.unavoidable.includes(index)));
    return [formatCell(cell), ...marks];
  },

  legend({ map: grid }, scene) {
    const { layer, palette } = state;
    const weights = !scene?.isHeatMap && layer !== null && grid.layers.get(layer);
    return [
      grid.blocked.includes(1) && [swatch(css(wallColour(grid, palette)), "square"), "wall"],
      grid.congested.includes(1) && [html("span", { class: "swatch square hatched" }), "congested"],
      weights && [html("b", {}, layer), "0", swatch(gradient(palette.weight), "ramp"), formatNumber(largest(weights))],
      !weights && scene?.usage && !scene.isHeatMap && [swatch(css(palette.usage[0]), "square"), "on other routes"],
    ].filter((entry) => Array.isArray(entry));
  },
};
