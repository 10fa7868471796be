/** What the page says about a road map. */

/** @import { RoadPlace } from "../contract.js" */
/** @import { Words } from "../draft/kind.js" */
/** @import { Roads } from "./network.js" */

import { swatch } from "../dom.js";
import { sameSpot } from "../draft/draft.js";
import { counted, formatNumber, formatUsage } from "../format.js";
import { blend, css } from "../palette.js";
import { state } from "../state.js";
import { nearestNode, nearestTo, streetAt } from "./nearest.js";
import { numberOf } from "./network.js";
import { closedStreets, hasStreetLayers, pairOf, takesPositions } from "./query.js";
import { FAINT_USAGE } from "./streets.js";

/** @type {Words<Roads, RoadPlace>} */
export const WORDS = {
  size: ({ document: { nodes, edges } }) => `${counted(nodes.length, "node")}, ${counted(edges.length, "edge")}`,
  objectivesHint: ({ map }) => (hasStreetLayers(map) ? "Distances are in metres, and time in seconds." : ""),
  decimals: (roads) => (hasStreetLayers(roads) ? 0 : 6),
  heatCaption: (routes, unavoidable) =>
    `Each street's share of ${routes}. All of them take ${counted(unavoidable, "street")}.`,

  prompt({ spots }, stop) {
    if (!spots.length) return `Type the id of the ${stop}.`;
    return stop === "start" ? "Click a street to place the start." : "Now click a street to place the goal.";
  },

  closures({ map, query: { avoid, avoid_edges = [] } }) {
    const streets = new Set(avoid_edges.map((ids) => pairOf(map, ids))).size;
    return [streets && counted(streets, "street"), avoid.length && counted(avoid.length, "node")]
      .filter(Boolean)
      .join(" and ");
  },

  // Every position goes to a node. That is worth a remark only where it is not the nearest.
  moves(draft, { snapped = [] }) {
    const { map } = draft;
    if (!takesPositions(draft)) return [];
    return snapped.flatMap(({ field, given, used }) => {
      const [nearest, chosen] = [nearestNode(map, map.project(given)), numberOf(map, used) ?? -1];
      if (sameSpot(map.spots[nearest], map.spots[chosen])) return [];
      const [, list, place] = field.match(/^(\w+)\[(\d+)\]$/) ?? [];
      const stop = list ? `${list === "goals" ? "Goal" : "Waypoint"} ${Number(place) + 1}` : `The ${field}`;
      return `${stop} was moved to the nearest junction that this trip can use.`;
    });
  },

  describe(draft, spot) {
    const { map } = draft;
    const { nodes, edges } = map.document;
    const [street, { node, foot }] = [streetAt(map, spot), nearestTo(map, spot)];
    const nodeName = `node ${nodes[node].id}`;
    if (!street) return sameSpot(foot, spot) ? [nodeName] : [];
    const { name, source, target } = edges[street.edges[0]];
    const isOneWay = street.edges.length === 1;
    const facts = [name ?? (map.hasPositions ? "Unnamed street" : `${source} ${isOneWay ? "→" : "–"} ${target}`)];
    if (closedStreets(draft).includes(street)) facts.push("closed");
    if (isOneWay) facts.push("one way");
    for (const [layer, costs] of map.layers) {
      const values = new Set(street.edges.map((edge) => formatNumber(costs[edge])));
      if (values.size > 1 || !values.has("0")) facts.push(`${layer} ${[...values].join(" / ")}`);
    }
    const usage = state.scene?.answer.draft === state.draft && state.scene.usage;
    if (usage) {
      const share = Math.max(...street.edges.map((edge) => usage.shares[edge]));
      facts.push(
        formatUsage(
          share,
          street.edges.some((edge) => usage.unavoidable.includes(edge)),
        ),
      );
    }
    return state.tool === "close" ? facts : [...facts, nodeName];
  },

  legend({ map: { streets } }, scene) {
    const { palette } = state;
    return [
      streets.some(({ isMain }) => isMain) && [swatch(css(palette.mainRoad), "bar"), "main road"],
      streets.some(({ edges }) => edges.length === 1) && [swatch(css(palette.faint), "arrow"), "one way"],
      scene?.usage && !scene.isHeatMap && [swatch(css(blend(palette.usage, FAINT_USAGE)), "bar"), "on other routes"],
    ].filter((entry) => Array.isArray(entry));
  },
};
