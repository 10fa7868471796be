"""The grid as junctions and the corridors between them.

No optimal route turns back in a corridor or enters a dead end, except for a stop: without that loop it would cost no
more in any objective, and be shorter.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Indices, Integers
from manyways.solver.kernels.bits import bit_count, lowest_bit
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.network.cost_graph import CostGraph, opposite, stride

HEAD, CELLS, LEAVES, ARRIVES = range(4)  # an arc's far node, its length, and its first and last direction


class Network(NamedTuple):
    """A node's arcs are in the order of its exits. The first nodes are the stops: see `stops`."""

    exits: Bytes  # the cost graph's, without dead ends
    cells: Indices  # [node]
    first_arc: Indices  # [node], and one more
    arcs: Indices  # [arc, HEAD ...]
    costs: Integers  # [column, arc]: all that is paid after the arc's tail, but a turn there
    stops: Indices  # the node of each waypoint, then of the goal, then of the start


@kernel
def contract(graph: CostGraph) -> Network:
    exits = graph.exits.copy()
    node_at = np.empty(len(exits), np.int32)
    cells = np.empty(len(exits), np.int32)
    stops = np.empty(len(graph.waypoints) + 2, np.int32)
    nodes, arcs = _find_junctions(graph, exits, node_at, cells, stops)
    network = Network(
        exits,
        cells[:nodes].copy(),
        np.empty(nodes + 1, np.int32),
        np.empty((arcs, 4), np.int32),
        np.empty((len(graph.limits), arcs), np.int64),
        stops,
    )
    _walk_corridors(graph, network, node_at, cells)
    return network


@tight
def _find_junctions(
    graph: CostGraph, exits: Bytes, node_at: Indices, cells: Indices, stops: Indices
) -> tuple[int, int]:
    """Wall off the dead ends in `exits`, number the nodes, and count them and their arcs."""
    for cell in range(len(exits)):
        node_at[cell] = -1
    nodes = 0
    for i in range(len(stops)):
        last = graph.goal if i == len(stops) - 2 else graph.start
        cell = graph.waypoints[i] if i < len(graph.waypoints) else last
        if node_at[cell] < 0:
            node_at[cell], cells[nodes] = nodes, cell
            nodes += 1
        stops[i] = node_at[cell]
    for tip in range(len(exits)):
        cell = tip
        while bit_count(exits[cell]) == 1 and node_at[cell] < 0:
            direction = lowest_bit(exits[cell])
            exits[cell] = 0
            cell += stride(graph.width, direction)
            exits[cell] ^= 1 << opposite(direction)
    for cell in range(len(exits)):
        if bit_count(exits[cell]) > 2 and node_at[cell] < 0:
            node_at[cell], cells[nodes] = nodes, cell
            nodes += 1
    arcs = 0
    for node in range(nodes):
        arcs += bit_count(exits[cells[node]])
    return nodes, arcs


@inline
def onward(exits: Bytes, cell: int, arrival: int) -> int:
    """The direction in which a corridor goes on."""
    return lowest_bit(exits[cell] ^ 1 << opposite(arrival))  # type: ignore[no-any-return]


@inline
def arc_from(network: Network, node: int, direction: int) -> int:
    earlier = network.exits[network.cells[node]] & (1 << direction) - 1
    return network.first_arc[node] + bit_count(earlier)  # type: ignore[no-any-return]


@tight
def _walk_corridors(graph: CostGraph, network: Network, node_at: Indices, walked: Indices) -> None:
    """Fill in the arcs. A corridor is walked once, from its lower node, for the arcs of both directions."""
    network.first_arc[0] = 0
    for node in range(len(network.cells)):
        network.first_arc[node + 1] = network.first_arc[node] + bit_count(network.exits[network.cells[node]])
    for arc in range(len(network.arcs)):
        network.arcs[arc, CELLS] = 0
    for node in range(len(network.cells)):
        origin = network.cells[node]
        ways = np.int64(network.exits[origin])
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            leaves = arrives = lowest_bit(ways)
            ways &= ways - 1
            if network.arcs[arc, CELLS]:
                continue
            cell, inner, turns, diagonals = origin + stride(graph.width, leaves), 0, 0, leaves >> 2
            while node_at[cell] < 0:
                walked[inner] = cell
                direction = onward(network.exits, cell, arrives)
                inner, turns, diagonals = inner + 1, turns + (direction != arrives), diagonals + (direction >> 2)
                cell, arrives = cell + stride(graph.width, direction), direction
            back = arc_from(network, node_at[cell], opposite(arrives))
            _set_arc(network, arc, node_at[cell], inner + 1, leaves, arrives)
            _set_arc(network, back, node, inner + 1, opposite(arrives), opposite(leaves))
            for column in range(len(graph.limits)):
                cost = (inner + 1 - diagonals) * graph.step_costs[0, column] + diagonals * graph.step_costs[4, column]
                cost += turns * graph.turn_costs[column]
                for i in range(inner):
                    cost += graph.cell_costs[walked[i], column]
                network.costs[column, arc] = cost + graph.cell_costs[cell, column]
                network.costs[column, back] = cost + graph.cell_costs[origin, column]


@inline
def _set_arc(network: Network, arc: int, head: int, cells: int, leaves: int, arrives: int) -> None:
    network.arcs[arc, HEAD], network.arcs[arc, CELLS] = head, cells
    network.arcs[arc, LEAVES], network.arcs[arc, ARRIVES] = leaves, arrives
