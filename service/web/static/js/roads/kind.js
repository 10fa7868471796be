/** Road networks, as a kind of map. They are not edited: a draft changes only its query. */

/** @import { RoadPlace } from "../contract.js" */
/** @import { MapKind, Spot } from "../draft/kind.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { RoadDraft, Roads } from "./network.js" */

import { freshContext } from "../dom.js";
import { spotsOf } from "../draft/draft.js";
import { stopTools } from "../draft/tools.js";
import { centreOf, fitted, spotAt } from "../map/camera.js";
import { drawLines } from "../map/lines.js";
import { css } from "../palette.js";
import { state } from "../state.js";
import { nearestAmong, nearestNode, nearestTo, nextSpot, streetAt } from "./nearest.js";
import { readRoads, shapeOf, spotAlong } from "./network.js";
import { closedStreets, nodeOf, objectivesOf, placeAt, readQuery, withStreetToggled } from "./query.js";
import { drawNetwork, drawStreets, stroke, thinned, widthOf } from "./streets.js";
import { WORDS } from "./words.js";

const SMALL_EDGES = 50_000;
const THUMBNAIL_SIDE = 80;
const BOLDNESS = 1.45; // of routes, so that they stand out from main roads
// In pixels.
const MINIATURE_BELOW = 200;
const REACH = 16; // from the pointer to a street that it means
const MARKER_REACH = 8;
const LANE_REACH = 7;
const LEAST_SEGMENT = 4; // of a route, as its lane would wriggle along shorter ones

/** @type {MapKind<Roads, RoadPlace>} */
export const ROADS = {
  ...WORDS,

  read: readRoads,
  write: ({ document }) => document,
  save(draft) {
    const {
      map: { document },
      query,
    } = draft;
    /** @param {RoadPlace | null} place */
    const id = (place) => (place === null ? undefined : document.nodes[nodeOf(draft, place) ?? -1]?.id);
    const stops = { start: id(query.start), goal: id(query.goal), waypoints: query.waypoints.map(id) };
    return { ...document, graph: { ...document.graph, ...stops, objectives: query.objectives } };
  },
  readQuery,
  readUsage: ({ document }, { edges, unavoidable }) => ({ size: document.edges.length, indices: edges, unavoidable }),
  shapeOf,

  tools: {
    close: {
      label: "Close",
      key: "c",
      hint: "Click a street to close it and see what is left. Drag the start or the goal to move it.",
      clicks: true,
      begin: (draft) => (spot) => {
        const street = streetAt(draft.map, spot);
        return street ? withStreetToggled(draft, street) : draft;
      },
    },
    ...stopTools("junction"),
  },
  parts: ({ hasPositions, spots }) => [
    "roads",
    hasPositions ? "positions" : "ids",
    spots.length ? "drawing" : "undrawn",
  ],
  objectives: objectivesOf,
  plainObjective: "hops",
  isSmall: ({ document }) => document.edges.length <= SMALL_EDGES,
  copiedCells: () => 0,
  isAlike: (roads, other) => roads === other,
  aim,
  step: nextSpot,
  isOpen: () => true,
  placeAt,
  spotOf: (draft, place) => draft.map.spots[nodeOf(draft, place) ?? -1] ?? null,
  closedSpots: (draft) => [
    ...closedStreets(draft).map((street) => spotAlong(street)),
    ...spotsOf(draft, draft.query.avoid),
  ],

  drawMap(context, camera, draft, isMoving) {
    drawNetwork(context, camera, draft.map, isMoving);
    stroke(context, camera, closedStreets(draft), css(state.palette.danger), widthOf(camera, true) + 1);
  },
  drawLines(context, camera, lines, outline) {
    const plainer = lines.map((line) => ({ ...line, shape: thinned(line.shape, LEAST_SEGMENT / camera.scale) }));
    // From afar, many bold lanes would hide the streets.
    const isCramped = camera.width < MINIATURE_BELOW || (camera.scale < 2 && lines.some(({ lane }) => lane > 1));
    drawLines(context, camera, plainer, outline, isCramped ? 1 : BOLDNESS);
  },
  drawUnavoidable(context, camera, { streetOf }, edges) {
    const streets = edges.flatMap((edge) => streetOf[edge] ?? []);
    stroke(context, camera, streets, css(state.palette.unavoidable), Math.max(1.5, widthOf(camera, false)));
  },
  drawCursor(context, camera, { map }, spot) {
    const [street, ink] = [streetAt(map, spot), state.palette.ink];
    if (street) stroke(context, camera, [street], css(ink, 0.45), widthOf(camera, street.isMain) + 4);
    if (state.tool === "close") return;
    context.beginPath();
    context.arc(...centreOf(camera, map.spots[nearestTo(map, spot).node]), 7, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: css(ink), lineWidth: 2 });
    context.stroke();
  },
  paintThumbnail(canvas, roads) {
    drawStreets(
      freshContext(canvas, THUMBNAIL_SIDE, THUMBNAIL_SIDE),
      fitted(roads, THUMBNAIL_SIDE, THUMBNAIL_SIDE, 2),
      roads,
    );
  },
  miniature: (roads, camera) =>
    roads.spots.length && roads.document.edges.length <= SMALL_EDGES
      ? (context) => drawStreets(context, camera, roads)
      : null,
};

/**
 * The spot on a street that the pointer is near, or else its own.
 * @param {RoadDraft} draft
 * @param {Camera} camera
 * @param {number[]} pixel
 * @returns {Spot}
 */
function aim(draft, camera, pixel) {
  const { map } = draft;
  const [x, y] = spotAt(camera, pixel);
  const { foot, distance } = nearestTo(map, [x, y]);
  if (state.tool === "close") {
    const markers = closedStreets(draft).map((street) => spotAlong(street));
    const marker = markers.find((spot) => Math.hypot(spot[0] - x, spot[1] - y) * camera.scale <= MARKER_REACH);
    if (marker) return marker;
    // A route is drawn in a lane beside its street, and a click on it means that street, even if another is nearer.
    const lines = state.scene?.answer.draft.map === map ? state.scene.lines : [];
    const taken = new Set(lines.flatMap(({ walk }) => walk.edges.map((edge) => map.streetOf[edge])));
    const onRoute = nearestAmong(map, taken, [x, y], LANE_REACH / camera.scale);
    if (onRoute.street) return onRoute.foot;
  } else {
    const node = map.spots[nearestNode(map, [x, y])];
    if (Math.hypot(node[0] - x, node[1] - y) * camera.scale <= MARKER_REACH) return node;
  }
  if (distance * camera.scale <= REACH) return foot;
  // A click beside the map still places a stop, so the spot is brought onto it.
  return [Math.max(0, Math.min(x, map.width - 1)), Math.max(0, Math.min(y, map.height - 1))];
}
