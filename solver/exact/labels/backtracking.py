"""From settled labels to the front and its route graph."""

import numpy as np

from manyways.solver.exact.labels.packing import Packing, unpacked
from manyways.solver.exact.labels.states import TARGET_AND_ARC, low_half
from manyways.solver.exact.labels.workspace import MOVE, NEXT_TIE, PARENT
from manyways.solver.kernels.arrays import Indices, Integers, wide
from manyways.solver.kernels.compiler import kernel, short_loops
from manyways.solver.network.network import Network
from manyways.solver.routes.graph import RouteGraph

_FIRST_LABEL = 1  # at the start


@kernel
@short_loops
def point_costs(points: Integers, packing: Packing, lowest: Integers) -> Integers:
    """[point, column], from a workspace's `points`."""
    costs = np.empty((points[0, 0], len(lowest)), np.int64)
    for point in range(len(costs)):
        for column in range(len(lowest)):
            costs[point, column] = lowest[column] + unpacked(packing, points[point + 1], column)
    return costs


@kernel
@short_loops
def backtrack(network: Network, points: Integers, settled: Indices, moves: Integers) -> RouteGraph:
    """Go back from the points, breadth first. The labels that lead to them become nodes, and their arcs stretches.

    Arrays are as long as there are labels, but only the parts in use are touched.
    """
    labels, ends = settled[0, 0] + 2, np.empty(points[0, 0], np.int32)
    node_at, found = np.zeros(labels, np.int32), np.empty(labels, np.int32)
    tails, stretches, first_edge = np.empty(labels, np.int32), np.empty(labels, np.int32), np.empty(labels, np.int32)
    for point in range(len(ends)):
        ends[point], found[point + 1] = point + 1, points[point + 1, -1]
    node, nodes, edge = 1, len(ends) + 1, 0
    first_edge[0] = first_edge[1] = 0
    while node < nodes:
        row = found[node]
        while row:
            parent = settled[row, PARENT]
            if parent != _FIRST_LABEL and node_at[parent] == 0:
                node_at[parent], found[nodes] = nodes, parent
                nodes += 1
            tails[edge], stretches[edge] = node_at[parent], low_half(moves[settled[row, MOVE], TARGET_AND_ARC])
            edge, row = edge + 1, settled[row, NEXT_TIE]
        node += 1
        first_edge[node] = edge
    start = wide(network.node_cells[network.start])
    return RouteGraph(
        start, ends, first_edge[: nodes + 1], tails[:edge], stretches[:edge], network.first_cell, network.cells
    )
