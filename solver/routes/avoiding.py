"""The route of an ordered route graph that least overlaps some others."""

import numpy as np

from manyways.solver.kernels.arrays import Floats, Indices
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.routes.graph import RouteGraph


@kernel
def avoiding(routes: RouteGraph, ends: Indices, penalties: Floats, seed: int) -> tuple[int, Indices]:
    """The route to one of `ends` whose cells have the least sum of `penalties`: which end, and its cell numbers.

    Those are one for each entry of `routes.cells`. `seed` decides between equals, so that routes spread over
    open ground instead of running side by side.
    """
    nodes = len(routes.first_edge) - 1
    paid, best_edge = np.zeros(nodes, np.float64), np.zeros(nodes, np.int32)
    _least_penalties(routes, penalties, seed, np.zeros(len(routes.first_cell), np.float64), paid, best_edge)
    best = 0
    for i in range(len(ends)):
        if paid[ends[i]] < paid[ends[best]]:
            best = i
    cells = [np.int32(routes.start)]  # a list of this type, filled from the end back
    node = ends[best]
    while node:
        stretch = routes.stretches[best_edge[node]]
        for i in range(routes.first_cell[stretch + 1] - 1, routes.first_cell[stretch] - 1, -1):
            cells.append(routes.cells[i])
        node = routes.tails[best_edge[node]]
    route = np.empty(len(cells), np.int32)
    for i in range(len(cells)):
        route[i] = cells[-i]
    return best, route


@tight
def _least_penalties(
    routes: RouteGraph, penalties: Floats, seed: int, stretch_penalties: Floats, paid: Floats, best_edge: Indices
) -> None:
    for stretch in range(len(routes.first_cell) - 1):
        for i in range(routes.first_cell[stretch], routes.first_cell[stretch + 1]):
            stretch_penalties[stretch] += penalties[i]
    for node in range(1, len(paid)):
        first, edges = routes.first_edge[node], routes.first_edge[node + 1] - routes.first_edge[node]
        # The favoured edge changes only every so often, which gives long straight runs and so a wide spread.
        favoured = ((node * 8 // len(paid) + 8 * seed + 1) * 0x2545F4914F6CDD1D >> 40 & 0xFFFF) % edges
        least = np.inf
        for i in range(edges):
            edge = first + (favoured + i if favoured + i < edges else favoured + i - edges)
            penalty = paid[routes.tails[edge]] + stretch_penalties[routes.stretches[edge]]
            if penalty < least:
                least, best_edge[node] = penalty, edge
        paid[node] = least
