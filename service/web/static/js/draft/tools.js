/** Tools, and those that place stops on any map. A stroke is a function from its next spot to the updated draft. */

/** @import { Draft } from "./draft.js" */
/** @import { Spot } from "./kind.js" */

import { state } from "../state.js";
import { goalsOf, sameSpot, withQuery } from "./draft.js";

/**
 * @typedef {(spot: Spot) => Draft} Stroke
 *
 * @typedef {object} Tool
 * @property {string} label
 * @property {string} key
 * @property {string} hint
 * @property {(draft: Draft, first: Spot) => Stroke} begin
 * @property {boolean} [paints] whether it has a brush
 * @property {boolean} [clicks] whether it acts on a click alone, so that a drag pans or moves a stop
 */

export function chosenTool() {
  return state.draft.kind.tools[state.tool];
}

/**
 * @param {string} noun what a stop lies on
 * @returns {Record<string, Tool>}
 */
export function stopTools(noun) {
  return {
    waypoint: {
      label: "Waypoint",
      key: "y",
      hint: `Click to add a ${noun} that every route must visit. Click it again to remove it.`,
      clicks: true,
      begin: (draft) => (spot) => withQuery(draft, { waypoints: toggled(draft, draft.query.waypoints, spot) }),
    },
    start: {
      label: "Start",
      key: "s",
      hint: `Click the ${noun} where routes start.`,
      clicks: true,
      begin: (draft) => (spot) => withQuery(draft, { start: draft.kind.placeAt(draft, spot) }),
    },
    goal: {
      label: "Goal",
      key: "g",
      hint: `Click the ${noun} where routes end.`,
      clicks: true,
      begin: (draft) => (spot) => withQuery(draft, { goal: draft.kind.placeAt(draft, spot) }),
    },
    goals: {
      label: "Or goal",
      key: "a",
      hint: "Click to add a further goal: a route ends at the first that it reaches. Click it again to remove it.",
      clicks: true,
      begin: (draft) => (spot) => {
        const [goal = draft.query.goal, ...furtherGoals] = toggled(draft, goalsOf(draft.query), spot);
        return withQuery(draft, { goal, furtherGoals });
      },
    },
  };
}

/**
 * The stroke that drags the start, goal or waypoint at `first` to wherever a stop can lie.
 * @param {Draft} draft
 * @param {Spot} first
 * @returns {Stroke}
 */
export function dragStop(draft, first) {
  const { kind, map, query } = draft;
  /** @param {unknown} stop */
  const isDragged = (stop) => stop !== null && sameSpot(kind.spotOf(draft, stop), first);
  let moved = draft;
  return (spot) => {
    if (!kind.isOpen(map, spot)) return moved;
    const place = kind.placeAt(draft, spot);
    /** @param {unknown} stop */
    const move = (stop) => (isDragged(stop) ? place : stop);
    if (isDragged(query.start)) moved = withQuery(draft, { start: place });
    else if (isDragged(query.goal)) moved = withQuery(draft, { goal: place });
    else moved = withQuery(draft, { furtherGoals: query.furtherGoals.map(move), waypoints: query.waypoints.map(move) });
    return moved;
  };
}

/**
 * `places` without the one at `spot`, or with it if it was not among them.
 * @param {Draft} draft
 * @param {unknown[]} places
 * @param {Spot} spot
 */
export function toggled(draft, places, spot) {
  const place = draft.kind.placeAt(draft, spot);
  const drawn = draft.kind.spotOf(draft, place);
  const others = places.filter((other) => !sameSpot(draft.kind.spotOf(draft, other), drawn));
  return others.length < places.length ? others : [...places, place];
}
