"""The corridor of a route: the cells that are so near that passing them is going the same way."""

import numpy as np

from manyways.solver.exact.search import search
from manyways.solver.kernels.arrays import Bools, Indices
from manyways.solver.network.cost_graph import DX, DY, CostGraph, evaluate
from manyways.solver.routes.avoiding import avoiding
from manyways.solver.routes.order import ordered
from manyways.solver.search.budget import Budget
from manyways.solver.search.options import Options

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
    costs, limits = np.empty_like(graph.limits), graph.limits.copy()
    evaluate(graph, leg, costs)
    limits[: graph.objectives] = costs[: graph.objectives]
    narrowed = graph._replace(
        exits=exits, limits=limits, start=int(leg[0]), goal=int(leg[-1]), waypoints=graph.waypoints[:0]
    )
    found = search(narrowed, Options(), 0, budget.share(budget.remaining, done=(0, 0)))
    if not len(found.costs):
        return leg
    routes = ordered(found.routes, found.routes.ends[:1])
    return avoiding(routes, routes.ends, np.zeros(len(near)), 0)[1]
