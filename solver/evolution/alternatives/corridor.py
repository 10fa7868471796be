"""The corridor of a route: the cells that are so near that passing them is going the same way."""

import numpy as np

from manyways.solver.bounds.cost_to_go import new_bounds
from manyways.solver.bounds.region import Region
from manyways.solver.evolution.cost_graph import CostGraph
from manyways.solver.exact.label_search import LabelSearch
from manyways.solver.kernels.arrays import NEVER, Bools, Indices
from manyways.solver.network.contraction import Trip, contract
from manyways.solver.network.grid import DX, DY, LIMIT, Window, evaluate
from manyways.solver.network.trees import Weights, grow_all
from manyways.solver.routes.avoiding import avoiding
from manyways.solver.routes.order import ordered
from manyways.solver.search.budget import Budget, OutOfTime

_REACH, _LEAST_REACH = 0.05, 2  # the steps to a corridor's edge: as a share of a mean leg, and at least


def corridor(graph: CostGraph, cells: Indices) -> Bools:
    """[cell]: whether it is a short walk from the route through `cells`. What lies behind a wall is not."""
    near, edge = np.zeros(len(graph.exits), np.bool_), cells.astype(np.int64)
    near[edge] = True
    for _ in range(max(_LEAST_REACH, int(_REACH * len(cells) / (len(graph.waypoints) + 1)))):
        reached = (edge[:, None] + DY * graph.width + DX)[graph.exits[edge, None] >> np.arange(8) & 1 == 1]
        edge = np.unique(reached[~near[reached]])
        near[edge] = True
    return near


def best_within(graph: CostGraph, near: Bools, leg: Indices, budget: Budget) -> Indices:
    """A best way between the ends of `leg` through the cells `near`, that is in no objective worse than `leg`."""
    if leg[0] == leg[-1]:
        return leg
    inside, exits = np.flatnonzero(near), np.zeros_like(graph.exits)
    onward = near.take(inside[:, None] + DY * graph.width + DX, mode="clip")
    exits[inside] = graph.exits[inside] & np.packbits(onward, axis=1, bitorder="little")[:, 0]
    costs, columns = np.empty_like(graph.limits), graph.grid.columns.copy()
    evaluate(graph.grid, leg, costs)
    columns[: graph.objectives, LIMIT] = costs[: graph.objectives]
    grid, trip = graph.grid._replace(columns=columns), Trip(int(leg[0]), leg[-1:].copy(), 0, False, graph.objectives)
    window = Window(0, 0, graph.width, len(exits) // graph.width)
    network = contract(grid, trip, window, exits, exits, False, np.inf, NEVER)
    searching = budget.share(budget.remaining, done=(0, 0))
    try:
        trees = grow_all(network, Weights(network.costs, network.turn_costs), network.stops, 1, searching)
        search = LabelSearch(Region(network, new_bounds(network, trees.distances, trees.straight, network.turn_costs)))
        search.run(searching, np.inf)
    except (MemoryError, OutOfTime):
        return leg
    routes = search.answer()[1]
    routes = ordered(routes, routes.ends[:1])
    return avoiding(routes, routes.ends, np.zeros(len(near)), 0)[1]
