"""The route graph: an acyclic graph whose paths are exactly the routes."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Indices


class RouteGraph(NamedTuple):
    """Node 0 stands on the start. The routes of a point are the paths from node 0 to that point's end.

    Each edge walks a stretch of cells: from after its tail's cell up to its head's. Edges may share a stretch.
    Only the edges into an end may arrive on different cells, which are goals.
    Every node but 0 has an edge into it, and no two paths walk the same cells. Arrays are contiguous and writable.
    A path crosses a cell again only after a node on a waypoint, or within one stretch if it is the only path.
    """

    start: int  # the start's cell number
    ends: Indices  # [point] -> node
    first_edge: Indices  # the edges into node n are first_edge[n] up to first_edge[n + 1]
    tails: Indices  # [edge] -> the node that it leaves
    stretches: Indices  # [edge] -> its stretch
    first_cell: Indices  # stretch s is cells[first_cell[s] : first_cell[s + 1]], never empty
    cells: Indices


def no_routes(start: int) -> RouteGraph:
    nothing = np.empty(0, np.int32)
    return RouteGraph(start, nothing, np.zeros(2, np.int32), nothing, nothing, np.zeros(1, np.int32), nothing)
