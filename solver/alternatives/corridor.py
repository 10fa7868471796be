"""The corridor of a route: the cells that are so near that passing them is going the same way."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Indices, Integers, grown
from manyways.solver.kernels.compiler import kernel, short_loops, tight
from manyways.solver.network.network import GOAL_BIT, Network, cells_of, index_in_arcs

_REACH, _LEAST_REACH = 0.05, 2  # the steps to a corridor's edge: as a share of a mean leg, and at least


class Corridor(NamedTuple):
    near: Bools  # [cell]
    nodes: Integers  # those that are near, rising


def reach_of(network: Network, route: Indices) -> int:
    return max(_LEAST_REACH, int(_REACH * len(route) / (network.waypoints + 1)))


def nodes_at(network: Network, cells: Indices) -> Integers:
    """The nodes on those of `cells` that have one."""
    nodes = np.searchsorted(network.node_cells, cells).clip(max=len(network.node_cells) - 1)
    return nodes[network.node_cells[nodes] == cells]  # type: ignore[no-any-return]


def corridor(network: Network, cells: Indices, reach: int, cell_count: int) -> Corridor:
    """What lies within `reach` steps of `cells`, along arcs or against them. What lies behind a wall does not."""
    near, left = np.zeros(cell_count, np.bool_), np.zeros(len(network.marks), np.int32)
    near[cells] = True
    return Corridor(near, np.sort(_spread(network, nodes_at(network, cells), reach, left, near)))


@kernel
@short_loops
def _spread(network: Network, roots: Integers, reach: int, left: Indices, near: Bools) -> Integers:
    """Mark the cells that are `near`, and return the nodes. `left` gets 1 more than the steps that remain at each."""
    queue, count, nodes, found = np.empty(len(roots) + 64, np.int64), 0, np.empty(len(left), np.int64), 0
    for root in roots:
        if not left[root]:
            left[root], queue[count], nodes[found] = reach + 1, root, root
            count, found = count + 1, found + 1
    done = 0
    while done < count:  # label correcting: arcs differ in length, so a node may be queued again
        node, done = queue[done], done + 1
        near[network.node_cells[node]] = True
        steps, leaving = left[node] - 1, network.first_out[node + 1] - network.first_out[node]
        degree = leaving + network.first_in[node + 1] - network.first_in[node]
        if count + degree > len(queue):
            queue = grown(queue, count + degree)
        for i in range(degree if steps else 0):
            is_out = i < leaving
            arc = network.first_out[node] + i if is_out else network.in_arcs[network.first_in[node] + i - leaving]
            first, length = network.first_cell[arc], network.first_cell[arc + 1] - network.first_cell[arc]
            for step in range(min(steps, length - 1)):
                near[network.cells[first + (step if is_out else length - 2 - step)]] = True
            other = network.heads[arc] if is_out else network.tails[arc]
            if left[node] - length > left[other]:
                if not left[other]:
                    nodes[found], found = other, found + 1
                left[other], queue[count], count = left[node] - length, other, count + 1
    return nodes[:found]


def leg_network(network: Network, within: Corridor, source: int, targets: Indices) -> tuple[Network, Integers]:
    """The network of the ways from the cell `source` to one of `targets` in a corridor, and its arcs' old numbers."""
    nodes, numbers = within.nodes, np.empty(len(network.marks), np.int32)
    arcs = np.empty(len(nodes) * network.degree, np.int64)
    arcs = arcs[: _arcs_within(network, nodes, within.near, numbers, arcs)]
    tails, heads = numbers[network.tails[arcs]], numbers[network.heads[arcs]]
    first_out, first_in = np.zeros((2, len(nodes) + 1), np.int32)
    np.cumsum(np.bincount(tails, minlength=len(nodes)), out=first_out[1:])
    in_arcs, marks = np.empty(len(arcs), np.int32), np.zeros(len(nodes), np.uint8)
    index_in_arcs(heads, first_in, in_arcs)
    first_cell, cells = cells_of(network.first_cell, network.cells, arcs)
    stops = numbers[nodes_at(network, targets[within.near[targets]])]
    marks[stops] = GOAL_BIT
    part = network._replace(
        first_out=first_out,
        first_in=first_in,
        in_arcs=in_arcs,
        tails=tails,
        heads=heads,
        costs=network.costs.take(arcs, axis=1),
        headings=network.headings.take(arcs, axis=0),
        first_cell=first_cell,
        cells=cells,
        node_cells=network.node_cells[nodes],
        marks=marks,
        stops=stops,
        border=stops[:0],
        start_costs=np.zeros_like(network.start_costs),
        start=int(numbers[np.searchsorted(network.node_cells, np.int32(source))]),
        waypoints=0,
    )
    return part, arcs


@tight
@short_loops
def _arcs_within(network: Network, nodes: Integers, near: Bools, numbers: Indices, arcs: Integers) -> int:
    """Number the `nodes`, and list the arcs between them whose cells are all `near`. Returns how many."""
    for number in range(len(nodes)):
        numbers[nodes[number]] = number
    count = 0
    for node in nodes:
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            step, last = network.first_cell[arc], network.first_cell[arc + 1]
            while step < last and near[network.cells[step]]:
                step += 1
            if step == last:
                arcs[count], count = arc, count + 1
    return count
