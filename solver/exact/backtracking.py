"""From settled labels to the front and its route graph."""

import numpy as np

from manyways.solver.exact.labels import ARRIVES, NEXT_TIE, PARENT, STATE
from manyways.solver.exact.network import CELLS, Network, arc_from, onward
from manyways.solver.exact.packing import BITS, SHIFT, WORD
from manyways.solver.exact.states import node_of
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.kernels.hash_table import HashTable
from manyways.solver.network.cost_graph import CostGraph, opposite, stride
from manyways.solver.routes.graph import RouteGraph


@kernel
def unpack(points: Integers, fields: Integers, lowest: Integers) -> Integers:
    costs = np.empty((len(points), len(fields)), np.int64)
    for point in range(len(points)):
        for column in range(len(fields)):
            word, shift, bits = fields[column, WORD], fields[column, SHIFT], fields[column, BITS]
            costs[point, column] = lowest[column] + (points[point, word] >> shift & (1 << bits) - 1)
    return costs


@kernel
def backtrack(points: Integers, settled: Indices, table: HashTable, network: Network, graph: CostGraph) -> RouteGraph:
    """The labels that lead to `points` become nodes, and the corridors that they take become stretches."""
    node_at = np.zeros(len(settled), np.int32)
    found = np.empty(len(settled), np.int32)
    stretch_at = np.zeros(len(network.arcs), np.int32)  # by the arc that walks it backwards; from 1
    ends = np.empty(len(points), np.int32)
    tails, stretches = np.empty(len(settled), np.int32), np.empty(len(settled), np.int32)
    first_edge = np.empty(len(settled) + 1, np.int32)
    first_cell = np.empty(len(network.arcs) + 1, np.int32)
    cells = np.empty(2 * len(network.exits) + len(network.arcs), np.int32)
    for point in range(len(points)):
        ends[point], found[point + 1] = point + 1, points[point, -1]
    oversized = RouteGraph(graph.start, ends, first_edge, tails, stretches, first_cell, cells)
    nodes, count = _trace(settled, table, network, graph.width, oversized, found, node_at, stretch_at)
    edges, used = first_edge[nodes], first_cell[: count + 1]
    return RouteGraph(
        graph.start, ends, first_edge[: nodes + 1], tails[:edges], stretches[:edges], used, cells[: used[count]]
    )


@tight
def _trace(
    settled: Indices,
    table: HashTable,
    network: Network,
    width: int,
    routes: RouteGraph,
    found: Indices,
    node_at: Indices,
    stretch_at: Indices,
) -> tuple[int, int]:
    """Go back from the ends, breadth first. Returns the numbers of nodes and of stretches."""
    node, nodes, edge, stretches = 1, len(routes.ends) + 1, 0, 0
    routes.first_edge[0] = routes.first_edge[1] = routes.first_cell[0] = 0
    while node < nodes:
        row = found[node]
        junction = node_of(table, settled[row, STATE])
        while row:
            parent, back = settled[row, PARENT], opposite(settled[row, ARRIVES])
            if parent > 1 and node_at[parent] == 0:  # label 1 is the start
                node_at[parent], found[nodes] = nodes, parent
                nodes += 1
            arc = arc_from(network, junction, back)
            if stretch_at[arc] == 0:
                first, cell = routes.first_cell[stretches], network.cells[junction] + 0
                stretches = stretch_at[arc] = stretches + 1
                routes.first_cell[stretches] = first + network.arcs[arc, CELLS]
                for i in range(routes.first_cell[stretches] - 1, first, -1):
                    routes.cells[i] = cell
                    cell += stride(width, back)
                    back = onward(network.exits, cell, back)
                routes.cells[first] = cell
            routes.tails[edge], routes.stretches[edge] = node_at[parent], stretch_at[arc] - 1
            edge, row = edge + 1, settled[row, NEXT_TIE]
        node += 1
        routes.first_edge[node] = edge
    return nodes, stretches
