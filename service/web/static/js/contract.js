/** The documents of the HTTP API, as types. */

/**
 * @typedef {[number, number]} Cell
 * @typedef {string | number} NodeId
 * @typedef {NodeId | [number, number]} RoadPlace a node, or a position in the map's coordinates
 *
 * @typedef {object} MapDocument
 * @property {string[]} grid
 * @property {Cell[]} congested
 * @property {Record<string, number[][]>} layers
 * @property {number} cell_size
 * @property {number[]} [origin]
 * @property {Record<string, Cell[]>} [one_way]
 * @property {string} [crs]
 * @property {number} [moves]
 * @property {number[][]} [elevation]
 * @property {Cell | null} [start]
 * @property {Cell | null} [goal]
 * @property {Cell[]} [waypoints]
 * @property {string[]} [objectives]
 * @property {object} [budget]
 *
 * @typedef {{source: NodeId, target: NodeId, name?: string, geometry?: number[][]} & Record<string, any>} EdgeDocument
 *
 * @typedef {object} RoadsDocument
 * @property {{id: NodeId, x?: number, y?: number}[]} nodes
 * @property {EdgeDocument[]} edges
 * @property {object} graph
 * @property {string[]} graph.costs
 * @property {string} [graph.crs]
 * @property {string} [graph.credit]
 * @property {NodeId} [graph.start]
 * @property {NodeId} [graph.goal]
 * @property {NodeId[]} [graph.waypoints]
 * @property {string[]} [graph.objectives]
 *
 * @typedef {object} MapFacts
 * @property {string} id
 * @property {string | null} name
 * @property {string} source
 * @property {"grid" | "roads"} kind
 * @property {number} width of a grid
 * @property {number} height
 * @property {number} nodes of a road map
 * @property {number} edges
 * @property {boolean} available
 *
 * @typedef {string | number} Meaning "wall", "open" and the like, or a cost
 * @typedef {{value: string, colour: string | null, count: number, meaning: Meaning | null}} PreviewValue
 *
 * @typedef {object} MapPreview
 * @property {number | null} width
 * @property {number | null} height
 * @property {string[]} remarks
 * @property {string | null} refusal
 * @property {Record<string, Meaning>} suggestion
 * @property {PreviewValue[]} values
 * @property {string[]} cells
 */

/**
 * @template [Place=any]
 * @typedef {object} Query The fields of a job's request, less the map.
 * @property {Place | null} start
 * @property {Place | null} goal
 * @property {Place[]} furtherGoals with these, the request has `goals` in place of `goal`
 * @property {Place[]} waypoints
 * @property {Place[]} avoid
 * @property {NodeId[][]} [avoid_edges]
 * @property {string} [units]
 * @property {string[]} objectives
 * @property {number} [moves]
 * @property {string} waypoint_order
 * @property {string} algorithm
 * @property {Record<string, number | boolean>} [options]
 * @property {Record<string, number>} [limits]
 * @property {number} [clearance]
 * @property {number} [snap]
 * @property {number} [max_slope]
 * @property {Place[]} [goals] only in a request
 * @property {number} [tolerance]
 * @property {number} [alternatives]
 * @property {number} [slack]
 * @property {number} [seed]
 * @property {number} [time_limit]
 * @property {string} [label]
 */

/**
 * @typedef {{cells: Cell[], nodes: NodeId[], edges: number[]}} Walk `cells` on a grid, the others on a road map
 * @typedef {Walk & {point: number, costs: number[]}} Route
 * @typedef {Walk & {costs: number[], overlap: number}} Alternative
 * @typedef {{costs: number[], route_count: string}} FrontEntry
 *
 * @typedef {object} Result
 * @property {string} algorithm
 * @property {boolean} complete
 * @property {number | null} gap
 * @property {number} [tolerance]
 * @property {string[]} objectives
 * @property {number} front_size
 * @property {string} route_count
 * @property {FrontEntry[]} front
 * @property {Route[]} routes
 * @property {Alternative[]} [alternatives]
 * @property {string} [reason]
 * @property {string} [tie_break]
 * @property {string[]} [remarks]
 * @property {Pick<Query, "start" | "goals" | "waypoints" | "avoid">} [query_cells]
 * @property {number} [seed]
 * @property {number} [evaluations]
 * @property {number[]} [lower_bounds]
 * @property {{field: string, given: Cell, used: any}[]} [snapped]
 *
 * @typedef {object} Job
 * @property {string} id
 * @property {"queued" | "running" | "succeeded" | "failed" | "cancelled"} status
 * @property {string} map_id
 * @property {string | null} label
 * @property {string} algorithm
 * @property {string} created_at
 * @property {string | null} started_at
 * @property {string | null} finished_at
 * @property {number} progress
 * @property {number | null} gap
 * @property {Partial<Query> & {map_id?: string, max_routes?: number}} request
 * @property {ProblemDocument | null} error
 * @property {Result | null} result
 *
 * @typedef {{code: string, detail: string, field?: string, cell?: Cell}} ProblemDocument
 *
 * @typedef {object} Option
 * @property {string} name
 * @property {"integer" | "number" | "boolean"} type
 * @property {string} description
 * @property {number | boolean | null} default
 * @property {number | null} minimum
 * @property {number | null} maximum
 *
 * @typedef {{name: string, summary: string, options: Option[]}} Algorithm
 */

export {};
