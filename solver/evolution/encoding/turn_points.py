"""The turn points of a map, and the straight links between them (section 3.2).

The paper lists, for each turn point, all that it can reach in a straight line. On open ground those lists would
be as long as the map is wide, so only the nearest in each direction is linked: the others lie beyond it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.cost_graph import CostGraph
from manyways.solver.kernels.arrays import Bools, Indices, Integers
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.network.grid import opposite, stride


class Network(NamedTuple):
    """Turn points are the nodes, in the order of their cells. Link `node << shift | direction` leaves a node.

    A link costs one row of `costs`: its steps, and the cells after its tail. Links of one step share their
    head's row. Longer ones run through a corridor, which has two rows side by side, one for each way.
    """

    width: int
    shift: int
    cells: Indices  # [node]
    heads: Indices  # [link] -> node, or -1 where there is no such link
    rows: Indices  # [link]
    costs: Integers  # [row, column]
    steps: Indices  # [row]
    corridors: int  # the first row of a corridor; it is even
    turn_costs: Integers  # [column]
    turning: bool  # whether turns cost anything
    waypoints: NDArray[np.int8]  # [node] -> its place among waypoints of no given order, else -1


def turn_points(graph: CostGraph) -> Bools:
    """[cell]: whether it is a stop, or has an open neighbour both horizontally and vertically."""
    found: Bools = (graph.exits & 0b0101 != 0) & (graph.exits & 0b1010 != 0)
    found[graph.start] = found[graph.goal] = found[graph.waypoints] = True
    return found


def link_turn_points(graph: CostGraph, found: Bools) -> Network:
    cells = np.flatnonzero(found).astype(np.int32)
    nodes = np.full(len(found), -1, np.int32)
    nodes[cells] = np.arange(len(cells), dtype=np.int32)
    waypoints = np.full(len(cells), -1, np.int8)
    if not graph.ordered:
        waypoints[nodes[graph.waypoints]] = np.arange(len(graph.waypoints))
    shift = 2 if graph.moves == 4 else 3
    links = _links(graph, cells, nodes, shift)
    return Network(graph.width, shift, cells, *links, graph.turn_costs, bool(graph.turn_costs.any()), waypoints)


def encode(network: Network, cells: Indices) -> Indices:
    """The links of the walk through `cells`, which changes direction at turn points only."""
    nodes = np.searchsorted(network.cells, cells).clip(max=len(network.cells) - 1)
    nodes = nodes[network.cells[nodes] == cells]
    directions = network.heads.reshape(len(network.cells), -1)[nodes[:-1]] == nodes[1:, None]
    links: Indices = (nodes[:-1] << network.shift | directions.argmax(axis=1)).astype(np.int32)
    return links


@inline
def direction_of(network: Network, link: int) -> int:
    return link & (1 << network.shift) - 1


@inline
def reverse(network: Network, link: int) -> int:
    return network.heads[link] << network.shift | opposite(direction_of(network, link))  # type: ignore[no-any-return]


@inline
def decode(network: Network, link: int, cells: Indices, size: int) -> int:
    """Write the cells of `link` after the first `size` of `cells`, and return the new size."""
    cell, step = network.cells[link >> network.shift], stride(network.width, direction_of(network, link))
    for _ in range(network.steps[network.rows[link]]):
        cell += step
        cells[size] = cell
        size += 1
    return size


@kernel
def _links(
    graph: CostGraph, cells: Indices, nodes: Indices, shift: int
) -> tuple[Indices, Indices, Integers, Indices, int]:
    """The `heads`, `rows`, `costs`, `steps` and `corridors` of a `Network`."""
    count, columns = len(cells), len(graph.turn_costs)
    heads = np.full(count << shift, -1, np.int32)
    rows = np.empty(count << shift, np.int32)
    size = corridors = count * (shift - 1) + 1 & -2  # a row a node, and one more for diagonals; made even
    for node in range(count):
        for direction in range(graph.moves):
            link, cell, step = node << shift | direction, cells[node], stride(graph.width, direction)
            while graph.exits[cell] >> direction & 1 and heads[link] < 0:  # a dead end gets no link
                cell += step
                heads[link] = nodes[cell]
            if cell == cells[node] + step:
                rows[link] = heads[link] + count * (direction >= 4)
            elif heads[link] > node:
                rows[link], rows[heads[link] << shift | opposite(direction)] = size, size + 1
                size += 2

    costs = np.zeros((size, columns), np.int64)
    steps = np.zeros(size, np.int32)
    for link in range(len(heads)):
        row = rows[link]
        if heads[link] >= 0 and not steps[row]:
            cell, direction = cells[link >> shift], link & (1 << shift) - 1
            while cell != cells[heads[link]]:
                cell += stride(graph.width, direction)
                steps[row] += 1
                for column in range(columns):
                    costs[row, column] += graph.cell_costs[cell, column] + graph.step_costs[direction, column]
    return heads, rows, costs, steps, corridors
