/**
 * What the page needs to know of a kind of map. `grids/kind.js` and `roads/kind.js` each provide it.
 *
 * Every map is drawn on a rectangle of `width` by `height` cells, and a spot is an [x, y] there. On a grid, spots are
 * its cells. On a road map they are fractions, and a cell is about as wide as a street. A place is a stop as a request
 * gives it.
 */

/** @import { Job, Query, Result, Walk } from "../contract.js" */
/** @import { Child } from "../dom.js" */
/** @import { Line, Scene } from "../jobs/scene.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Tool } from "./tools.js" */

/**
 * @typedef {[number, number]} Spot
 * @typedef {{width: number, height: number, layers: Map<string, Float64Array>, credit?: string}} AnyMap
 */

/**
 * @template {AnyMap} M
 * @template Place
 * @typedef {object} Documents Reading and writing the API's documents.
 * @property {(document: any) => M} read
 * @property {(map: M) => object} write
 * @property {(draft: Draft<M, Place>) => object} save the map with the stops and objectives of the query
 * @property {(map: M, document: any, job?: Job) => Query<Place>} readQuery the job's, or else the map's own
 * @property {(map: M, usage: any) => {size: number, indices: number[], unavoidable: number[]}} readUsage
 *   the place of each share in an array of `size`, which has an entry for each cell or edge
 * @property {(map: M, walk: Walk) => Spot[]} shapeOf
 */

/**
 * @template {AnyMap} M
 * @template Place
 * @typedef {object} Editing
 * @property {Record<string, Tool>} tools
 * @property {(map: M) => string[]} parts the elements of index.html, by their `data-part`, that apply to the map
 * @property {(map: M) => Map<string, string>} objectives all that can be minimised, each with its meaning
 * @property {string} plainObjective what is minimised when nothing else is
 * @property {(map: M) => boolean} isSmall whether it is quick enough to be solved at each edit
 * @property {(map: M) => number} copiedCells how many an edit may copy, and undo must keep
 * @property {(map: M, other: M) => boolean} isAlike whether the routes of one can be shown on the other
 * @property {(draft: Draft<M, Place>, camera: Camera, pixel: number[]) => Spot} aim what a pointer there means
 * @property {(map: M, from: Spot, direction: number[]) => Spot} step of the keyboard's cursor
 * @property {(map: M, spot: Spot) => boolean} isOpen whether a stop may be dragged there
 * @property {(draft: Draft<M, Place>, spot: Spot) => Place} placeAt
 * @property {(draft: Draft<M, Place>, place: Place) => Spot | null} spotOf
 * @property {(draft: Draft<M, Place>) => Spot[]} closedSpots
 */

/**
 * @template {AnyMap} M
 * @template Place
 * @typedef {object} Drawing
 * @property {(context: CanvasRenderingContext2D, camera: Camera, draft: Draft<M, Place>, isMoving: boolean) => void} drawMap
 * @property {(context: CanvasRenderingContext2D, camera: Camera, lines: Line[], outline?: string) => void} drawLines
 * @property {(context: CanvasRenderingContext2D, camera: Camera, map: M, indices: number[]) => void} drawUnavoidable
 * @property {(context: CanvasRenderingContext2D, camera: Camera, draft: Draft<M, Place>, spot: Spot) => void} drawCursor
 * @property {(map: M, camera: Camera) => ((context: CanvasRenderingContext2D) => void) | null} miniature
 *   what draws the map small, behind a route; null if it is too large for that
 * @property {(canvas: HTMLCanvasElement, map: M) => void} paintThumbnail
 */

/**
 * @template {AnyMap} M
 * @template Place
 * @typedef {object} Words
 * @property {(map: M) => string} size
 * @property {(map: M) => number} decimals that are enough for a cost in a table
 * @property {(draft: Draft<M, Place>) => string} objectivesHint empty if there is nothing to say
 * @property {(map: M, stop: "start" | "goal") => string} prompt for a stop that is missing
 * @property {(draft: Draft<M, Place>, spot: Spot) => string[]} describe a name for what is there, and then facts
 * @property {(draft: Draft<M, Place>) => string} closures such as "2 cells"
 * @property {(draft: Draft<M, Place>, result: Result) => string[]} moves a sentence for each stop that the server moved
 * @property {(draft: Draft<M, Place>, scene: Scene | null) => Child[][]} legend the entries for the map itself
 * @property {(usage: string, unavoidable: number) => string} heatCaption
 */

/**
 * @template {AnyMap} M
 * @template Place
 * @typedef {Documents<M, Place> & Editing<M, Place> & Drawing<M, Place> & Words<M, Place>} MapKind
 */

export {};
