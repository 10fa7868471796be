"""Between route graphs and single routes, given as cell numbers."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Indices
from manyways.solver.kernels.compiler import kernel
from manyways.solver.routes.graph import RouteGraph, no_routes


def graph_of(start: int, routes: Sequence[Indices], waypoints: Sequence[int]) -> RouteGraph:
    """The graph with a point for each of `routes`, which cross no cell twice between two `waypoints`."""
    if not routes:
        return no_routes(start)
    cells = np.concatenate([route[1:] for route in routes]).astype(np.int32, copy=False)
    lasts = np.cumsum([len(route) - 1 for route in routes]) - 1
    ends_stretch = np.isin(cells, waypoints)
    ends_stretch[lasts] = True
    first_cell = np.append(0, np.flatnonzero(ends_stretch) + 1)
    ends = np.searchsorted(first_cell, lasts + 1)  # stretch s leads into node s + 1
    stretches = np.arange(len(first_cell) - 1)
    tails = np.where(np.isin(stretches, ends), 0, stretches)
    parts = ends, np.append(0, np.arange(len(first_cell))), tails, stretches, first_cell
    return RouteGraph(start, *(part.astype(np.int32) for part in parts), cells)  # type: ignore[call-arg]


@kernel
def first_path(routes: RouteGraph, point: int) -> Indices:
    """The cells after the start of the first route of `point`."""
    count, node = 0, routes.ends[point]
    while node:
        stretch = routes.stretches[routes.first_edge[node]]
        count, node = (
            count + routes.first_cell[stretch + 1] - routes.first_cell[stretch],
            routes.tails[routes.first_edge[node]],
        )
    cells, node = np.empty(count, np.int32), routes.ends[point]
    while node:
        stretch, node = routes.stretches[routes.first_edge[node]], routes.tails[routes.first_edge[node]]
        for i in range(routes.first_cell[stretch + 1] - 1, routes.first_cell[stretch] - 1, -1):
            count -= 1
            cells[count] = routes.cells[i]
    return cells
