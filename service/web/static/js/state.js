/** All that the page shows. Modules communicate only through it: they `update` it, and `watch` it. */

/** @import { Algorithm, Cell, Job, MapFacts } from "./contract.js" */
/** @import { Draft } from "./draft/draft.js" */
/** @import { Spot } from "./draft/kind.js" */
/** @import { Answer } from "./jobs/answer.js" */
/** @import { Upload } from "./jobs/uploading.js" */
/** @import { Line, Scene, View } from "./jobs/scene.js" */

import { readPalette } from "./palette.js";

/** @typedef {{text: string, cell?: Cell, isError?: boolean}} Notice */

export const state = {
  palette: readPalette(),
  algorithms: /** @type {Algorithm[]} */ ([]),
  library: /** @type {MapFacts[]} */ ([]),
  /** The kernels that a server is compiling at its first start. */
  compiling: /** @type {string | null} */ (null),
  notice: /** @type {Notice | null} */ (null),

  /** The files from which the map that is shown was read, if any. */
  upload: /** @type {Upload | null} */ (null),

  /** The map and the query being edited. main.js sets it before anything watches. */
  draft: /** @type {Draft} */ ({}),
  /** Counts the maps opened; 0 while the page starts. */
  opened: 0,
  /** The draft as it looks in the middle of a stroke. */
  sketch: /** @type {Draft | null} */ (null),
  tool: "close",
  brush: 1,
  weight: 1,
  /** The layer that is shown and painted. */
  layer: /** @type {string | null} */ (null),
  cursor: /** @type {Spot | null} */ (null),

  /** Whether each edit starts a job. */
  live: true,
  /** The job being waited for; `job` is null until the server has taken it. */
  pending: /** @type {{job: Job | null} | null} */ (null),
  answer: /** @type {Answer | null} */ (null),

  /** Whether a long front is shown whole, in place of its shortlist. */
  isFrontWhole: false,
  /** The chosen point of the front, and the one under the pointer. */
  point: /** @type {number | null} */ (null),
  hovered: /** @type {number | null} */ (null),
  /** For some objectives, by column, the least and the most cost of the points to show. */
  ranges: /** @type {Map<number, [number, number]>} */ (new Map()),
  view: /** @type {View} */ ("together"),
  /** A view that the user chose is kept until another map is opened. */
  isViewChosen: false,
  /** The number of the first route shown. */
  offset: 0n,
  scene: /** @type {Scene | null} */ (null),
  /** One route drawn over all others. */
  spotlight: /** @type {Line | null} */ (null),
};

/** @typedef {keyof typeof state} Key */

/** @type {{keys: Key[], react: () => void}[]} */
const watchers = [];
/** @type {Set<string>} */
let changed = new Set();

/**
 * Watchers run once the caller has finished, so that they never see half of a change.
 * @param {Partial<typeof state>} changes
 */
export function update(changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (Reflect.get(state, key) === value) continue;
    Reflect.set(state, key, value);
    if (!changed.size) queueMicrotask(notify);
    changed.add(key);
  }
}

/**
 * Call `react` now, and whenever one of `keys` has changed.
 * @param {Key[]} keys
 * @param {() => void} react
 */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

function notify() {
  const due = changed;
  changed = new Set();
  for (const { keys, react } of watchers) if (keys.some((key) => due.has(key))) react();
}
