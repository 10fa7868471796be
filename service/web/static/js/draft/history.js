/** Edits to the draft, with undo and redo. */

/** @import { Query } from "../contract.js" */
/** @import { Draft } from "./draft.js" */

import { state, update } from "../state.js";
import { areAlike, isSmall, missingStop, withQuery } from "./draft.js";

// A stroke copies a whole array, so a large map gets fewer steps.
const MOST_CELLS = 50_000_000;
const MOST_STEPS = 500;

/** @type {Draft[]} */
const past = [];
/** @type {Draft[]} */
const future = [];

/** @param {Draft} draft */
export function edit(draft) {
  if (draft === state.draft) return;
  if (state.opened) past.push(state.draft);
  future.length = 0;
  const steps = Math.min(MOST_STEPS, Math.ceil(MOST_CELLS / draft.kind.copiedCells(draft.map)));
  past.splice(0, Math.max(0, past.length - steps));
  show(draft);
}

/** @param {Partial<Query>} changes */
export function editQuery(changes) {
  edit(withQuery(state.draft, changes));
}

/**
 * Change to another map. That too can be undone, so a drawing is never lost by mistake.
 * @param {Draft} draft
 */
export function openDraft(draft) {
  edit(draft);
  update({ live: isSmall(draft) });
  update({
    opened: state.opened + 1,
    upload: null,
    tool: missingStop(draft.query) ?? "close",
    isFrontWhole: false,
    layer: [...draft.map.layers.keys()][0] ?? null,
    answer: null,
    isViewChosen: false,
  });
}

export function undo() {
  step(past, future);
}

export function redo() {
  step(future, past);
}

export function possibleSteps() {
  return { undo: past.length > 0, redo: future.length > 0 };
}

/**
 * @param {Draft[]} from
 * @param {Draft[]} to
 */
function step(from, to) {
  const draft = from.pop();
  if (!draft) return;
  to.push(state.draft);
  show(draft);
}

/** @param {Draft} draft */
function show(draft) {
  const { layers } = draft.map;
  if (!areAlike(state.draft, draft)) update({ answer: null, scene: null, cursor: null, live: isSmall(draft) });
  if (!(state.tool in draft.kind.tools)) update({ tool: "close" });
  if (state.layer !== null && !layers.has(state.layer)) update({ layer: [...layers.keys()][0] ?? null });
  update({ draft, sketch: null, notice: null });
}
