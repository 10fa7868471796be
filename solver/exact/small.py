"""The whole exact search in one kernel, for small maps.

On those, passing arrays between Python and several kernels would take longer than the search. It gives up after a
millisecond or so, and the search then starts again in steps.
"""

import numpy as np

from manyways.solver.bounds.cost_to_go import new_bounds
from manyways.solver.exact.labels.backtracking import backtrack, point_costs
from manyways.solver.exact.labels.packing import first_widths, pack
from manyways.solver.exact.labels.setting import advance, new_waiting
from manyways.solver.exact.labels.workspace import FINISHED, new_workspace
from manyways.solver.kernels.arrays import NEVER, Bools, Bytes, Integers, wide
from manyways.solver.kernels.compiler import kernel, short_loops
from manyways.solver.network.grids.contraction import contract
from manyways.solver.network.grids.grid import Grid, Window, find_exits
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.network import Trip
from manyways.solver.network.trees import NO_NODE, Weights, grow, new_trees
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.order import arranged
from manyways.solver.search.budget import Budget

_MOST_CELLS, _MOST_OPEN_CELLS, _MOST_TREES, _MOST_COLUMNS = 10_000, 4500, 24, 5
_STATES, _STEPS = 2048, 4000
_LONG_TRIP = 50  # steps
_NO_EXITS = np.empty(0, np.uint8)  # for the kernel to find them itself
_BYTES = 8 << 20  # more than it can take


def suits(problem: GridProblem, budget: Budget) -> bool:
    map, columns = problem.query.map, len(problem.columns)
    if (
        map.blocked.size > _MOST_CELLS
        or columns > _MOST_COLUMNS
        or columns * (len(problem.waypoints) + 1) > _MOST_TREES
        or budget.memory < _BYTES
    ):
        return False
    open_cells = map.blocked.size - int(np.count_nonzero(map.blocked))
    return open_cells <= _MOST_OPEN_CELLS and not (2 * open_cells > map.blocked.size and _has_many_trade_offs(problem))


def _has_many_trade_offs(problem: GridProblem) -> bool:
    """Probably, where the ground is open. The kernel would then only give up."""
    (x, y), goals = problem.query.start, problem.query.goals
    return problem.objectives > 2 and min(abs(to_x - x) + abs(to_y - y) for to_x, to_y in goals) > _LONG_TRIP


def search(problem: GridProblem) -> tuple[Integers, RouteGraph] | None:
    """All points and their routes, arranged; or None if there is none, or it gave up."""
    exits, links = problem.exits(problem.whole_map) if problem.has_forbidden_steps else (_NO_EXITS, _NO_EXITS)
    return _search(problem.grid, problem.trip, exits, links, NEVER)


@kernel
@short_loops
def _search(grid: Grid, trip: Trip, exits: Bytes, links: Bytes, stop: Bools) -> tuple[Integers, RouteGraph] | None:
    window = Window(wide(0), wide(0), grid.closed.shape[1], grid.closed.shape[0])
    if len(exits) == 0:
        exits = links = find_exits(grid, window)
    network = contract(grid, trip, window, exits, links, False, np.inf, stop)
    columns, turning = len(network.limits), False
    for cost in network.turn_costs:
        turning |= cost > 0
    trees = new_trees(columns, trip.waypoints + 1, len(network.marks), turning)
    weights = Weights(network.costs, network.turn_costs)
    grow(network, weights, network.stops, True, trees, 0, columns * (trip.waypoints + 1), NO_NODE, stop)
    bounds, lowest = (
        new_bounds(network, trees.distances, trees.straight, network.turn_costs),
        np.empty(columns, np.int64),
    )
    for column in range(columns):
        lowest[column] = network.start_costs[column] + bounds.at_start[column]
        if lowest[column] > network.limits[column]:
            return None
    packing = pack(first_widths(lowest, network.costs), trip.objectives, lowest, network.limits)
    capacity = 256
    while capacity < min(4 * len(network.marks) * (trip.waypoints + 1), _STATES):
        capacity *= 2
    space = new_workspace(network, bounds, packing, capacity)
    waiting = new_waiting(2 * capacity, len(packing.masks))
    if advance(space, waiting, network, bounds, packing, None, _STEPS, len(packing.masks)) != FINISHED:
        return None
    routes = backtrack(network, space.points, space.settled, space.states.moves)
    return arranged(point_costs(space.points, packing, lowest), routes, stop)
