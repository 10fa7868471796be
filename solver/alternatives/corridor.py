"""The corridor of a route: the cells that are so near that passing them is going the same way."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Indices, Integers, grown
from manyways.solver.kernels.compiler import kernel, short_loops
from manyways.solver.network.network import GOAL_BIT, Network, arcs_within, part_of
from manyways.solver.network.problem import Problem

_REACH = 0.05  # how far a corridor's edge is, as a share of a mean leg
_LEAST_REACH = 2


class Ground(NamedTuple):
    """How a map's cells are measured."""

    cell_count: int
    sizes: Indices  # as in `Problem`

    def sizes_of(self, cells: Indices) -> Indices:
        return self.sizes[cells] if len(self.sizes) else np.ones(len(cells), np.int32)

    def share_near(self, near: Bools, route: Indices) -> float:
        """The share of its way for which `route` runs on cells that are `near`."""
        sizes = self.sizes_of(route)
        return float(sizes[near[route]].sum() / max(sizes.sum(), 1))


def ground_of(problem: Problem) -> Ground:
    return Ground(problem.cell_count, problem.sizes)


class Corridor(NamedTuple):
    near: Bools  # [cell]
    nodes: Integers  # those that are near, rising


def reach_of(network: Network, route: Indices, ground: Ground) -> int:
    return max(_LEAST_REACH, int(_REACH * ground.sizes_of(route).sum() / (network.waypoints + 1)))


def nodes_at(network: Network, cells: Indices) -> Integers:
    """The nodes on those of `cells` that have one."""
    nodes = np.searchsorted(network.node_cells, cells).clip(max=len(network.node_cells) - 1)
    return nodes[network.node_cells[nodes] == cells]  # type: ignore[no-any-return]


def corridor(network: Network, cells: Indices, reach: int, ground: Ground) -> Corridor:
    """What lies within `reach` of `cells`, along arcs or against them. What lies behind a wall does not."""
    near, left = np.zeros(ground.cell_count, np.bool_), np.zeros(len(network.marks), np.int64)
    near[cells] = True
    return Corridor(near, np.sort(_spread(network, ground.sizes, nodes_at(network, cells), reach, left, near)))


@kernel
@short_loops
def _spread(network: Network, sizes: Indices, roots: Integers, reach: int, left: Integers, near: Bools) -> Integers:
    """Mark the cells that are `near`, and return the nodes. `left` gets 1 more than the reach that remains at each."""
    queue, count, nodes, found = np.empty(len(roots) + 64, np.int64), 0, np.empty(len(left), np.int64), 0
    for root in roots:
        if not left[root]:
            left[root], queue[count], nodes[found] = reach + 1, root, root
            count, found = count + 1, found + 1
    done = 0
    while done < count:  # label correcting: arcs differ in length, so a node may be queued again
        node, done = queue[done], done + 1
        near[network.node_cells[node]] = True
        leaving = network.first_out[node + 1] - network.first_out[node]
        degree = leaving + network.first_in[node + 1] - network.first_in[node]
        if count + degree > len(queue):
            queue = grown(queue, count + degree)
        for i in range(degree if left[node] > 1 else 0):
            is_out = i < leaving
            arc = network.first_out[node] + i if is_out else network.in_arcs[network.first_in[node] + i - leaving]
            first, length = network.first_cell[arc], network.first_cell[arc + 1] - network.first_cell[arc]
            other, rest = network.heads[arc] if is_out else network.tails[arc], left[node]
            for step in range(length - 1):
                cell = network.cells[first + (step if is_out else length - 2 - step)]
                rest -= sizes[cell] if len(sizes) else 1
                if rest <= 0:
                    break
                near[cell] = True
            rest -= sizes[network.node_cells[other]] if len(sizes) else 1
            if rest > left[other]:
                if not left[other]:
                    nodes[found], found = other, found + 1
                left[other], queue[count], count = rest, other, count + 1
    return nodes[:found]


def leg_network(network: Network, within: Corridor, source: int, targets: Indices) -> tuple[Network, Integers]:
    """The network of the ways from the cell `source` to one of `targets` in a corridor, and its arcs' old numbers."""
    nodes, numbers = within.nodes, np.empty(len(network.marks), np.int32)
    arcs = arcs_within(network, nodes, within.near, numbers)
    stops, marks = numbers[nodes_at(network, targets[within.near[targets]])], np.zeros(len(nodes), np.uint8)
    marks[stops] = GOAL_BIT
    part = part_of(network, nodes, arcs, numbers)._replace(
        marks=marks,
        stops=stops,
        border=stops[:0],
        start_costs=np.zeros_like(network.start_costs),
        start=int(numbers[np.searchsorted(network.node_cells, np.int32(source))]),
        waypoints=0,
    )
    return part, arcs
