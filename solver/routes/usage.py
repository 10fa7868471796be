"""How the routes of an ordered route graph use the map: each cell's share, and the cells that all of them cross."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.kernels.compiler import tight
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.shares import shares

_NEARLY_ALL = 1 - 1e-6
_BITS = 1 << np.arange(63)


def usage(routes: RouteGraph, cells: int, waypoints: Sequence[int]) -> tuple[Floats, Bools]:
    """Both by cell number. A share that rounds to 1 does not prove that no route avoids the cell, so that is traced."""
    is_waypoint, certain = np.zeros(cells, np.bool_), np.zeros(cells, np.bool_)
    if not len(routes.ends):
        return np.zeros(cells), certain
    is_waypoint[list(waypoints)] = certain[routes.start] = True
    share = shares(routes, is_waypoint)
    _mark_cut_nodes(routes, certain)
    doubtful = np.flatnonzero((share > _NEARLY_ALL) & ~certain)
    bits, always = np.zeros(cells, np.int64), np.zeros(len(routes.first_edge), np.int64)
    for first in range(0, len(doubtful), len(_BITS)):
        batch = doubtful[first : first + len(_BITS)]
        bits[batch] = _BITS[: len(batch)]
        certain[batch], bits[batch] = _always_crossed(routes, bits, always) & bits[batch], 0
    share[certain] = 1
    return share, certain


@tight
def _mark_cut_nodes(routes: RouteGraph, certain: Bools) -> None:
    """Mark the cells of each node that every path crosses, and of the edge into it if there is only one.

    An end with several edges is left out, as they may arrive on different goals.
    """
    first_end = len(routes.first_edge)
    for end in routes.ends:
        first_end = min(first_end, end)
    earliest = first_end
    for node in range(len(routes.first_edge) - 2, 0, -1):
        first, last = routes.first_edge[node], routes.first_edge[node + 1]
        if node <= earliest and (node != first_end or last == first + 1):
            stretch = routes.stretches[first]
            cells = routes.cells[routes.first_cell[stretch] : routes.first_cell[stretch + 1]]
            for cell in cells[0 if last == first + 1 else -1 :]:
                certain[cell] = True
        for tail in routes.tails[first:last]:
            earliest = min(earliest, tail)


@tight
def _always_crossed(routes: RouteGraph, bits: Integers, always: Integers) -> int:
    """The `bits` of cells that every route gathers. `always` gets those of every path to each node."""
    for node in range(1, len(routes.first_edge) - 1):
        always[node] = -1
        for edge in range(routes.first_edge[node], routes.first_edge[node + 1]):
            stretch, gathered = routes.stretches[edge], always[routes.tails[edge]]
            for i in range(routes.first_cell[stretch], routes.first_cell[stretch + 1]):
                gathered |= bits[routes.cells[i]]
            always[node] &= gathered
    every = -1
    for end in routes.ends:
        every &= always[end]
    return every
