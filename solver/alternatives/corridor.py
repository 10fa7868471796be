"""The corridor of a route: the cells that are so near that passing them is going the same way."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, Integers, unsigned
from manyways.solver.kernels.bit_set import BitSet, has_bit, set_bit
from manyways.solver.kernels.compiler import short_loops, tight
from manyways.solver.network.network import GOAL_BIT, Network
from manyways.solver.network.parts import arcs_within, part_of
from manyways.solver.network.problem import Problem

_REACH = 0.05  # how far a corridor's edge is, as a share of a mean leg
_LEAST_REACH = 2
_EVERYWHERE = np.empty(0, np.uint8)


class Ground(NamedTuple):
    """How a map's cells are measured."""

    cell_count: int
    sizes: Indices  # as in `Problem`

    def sizes_of(self, cells: Indices) -> Indices:
        return self.sizes[cells] if len(self.sizes) else np.ones(len(cells), np.int32)

    def share_near(self, near: BitSet, route: Indices) -> float:
        """The share of its way for which `route` runs on cells that are `near`."""
        if not len(self.sizes):
            return int(np.count_nonzero(near.holds(route))) / max(len(route), 1)
        sizes = self.sizes[route]
        return float(sizes[near.holds(route)].sum() / max(sizes.sum(), 1))

    def arc_sizes(self, network: Network, near: BitSet | None = None) -> Integers:
        """[arc]: the size of its cells, or of those that are `near`."""
        totals = np.empty(len(network.heads), np.int64)
        _add_sizes(network.first_cell, network.cells, self.sizes, _EVERYWHERE if near is None else near.bits, totals)
        return totals


@tight
@short_loops
def _add_sizes(first_cell: Indices, cells: Indices, sizes: Indices, near: Bytes, totals: Integers) -> None:
    for arc in range(len(totals)):
        total = 0
        for step in range(first_cell[arc], first_cell[arc + 1]):
            cell = cells[unsigned(step)]
            total += (sizes[unsigned(cell)] if len(sizes) else 1) * (len(near) == 0 or has_bit(near, cell))
        totals[arc] = total


def ground_of(problem: Problem) -> Ground:
    return Ground(problem.cell_count, problem.sizes)


class Corridor(NamedTuple):
    near: BitSet  # of cells
    nodes: Integers  # those that are near, rising


def reach_of(network: Network, route: Indices, ground: Ground) -> int:
    return max(_LEAST_REACH, int(_REACH * ground.sizes_of(route).sum() / (network.waypoints + 1)))


def nodes_at(network: Network, cells: Indices) -> Integers:
    """The nodes on those of `cells` that have one."""
    nodes = np.searchsorted(network.node_cells[:-1], cells)
    return nodes[network.node_cells[nodes] == cells]  # type: ignore[no-any-return]


def corridor(network: Network, cells: Indices, reach: int, ground: Ground) -> Corridor:
    """What lies within `reach` of `cells`, along arcs or against them. What lies behind a wall does not."""
    near, count = BitSet(ground.cell_count), len(network.marks)
    near.add(cells)
    space = _Spread(np.zeros(count, np.int64), np.zeros(count, np.bool_), *np.empty((2, count), np.int64))
    found = _spread(network, ground.sizes, nodes_at(network, cells), reach, space, near.bits)
    return Corridor(near, np.sort(space.nodes[:found]))


class _Spread(NamedTuple):
    left: Integers  # [node]: 1 more than the reach that remains there, or 0
    is_queued: Bools  # [node]
    queue: Integers  # a ring
    nodes: Integers  # those that it has come to


@tight
@short_loops
def _spread(network: Network, sizes: Indices, roots: Integers, reach: int, space: _Spread, near: Bytes) -> int:
    """Mark the cells that are `near`, and list the nodes. Returns how many."""
    (left, is_queued, queue, nodes), found = space, 0
    for root in roots:
        if not left[root]:
            left[root], is_queued[root], queue[found], nodes[found] = reach + 1, True, root, root
            found += 1
    front, waiting = 0, found
    while waiting:  # label correcting: arcs differ in length, so a node may be queued again
        node, front, waiting = queue[front], front + 1 if front + 1 < len(queue) else 0, waiting - 1
        is_queued[node] = False
        set_bit(near, network.node_cells[node], True)
        leaving = network.first_out[node + 1] - network.first_out[node]
        degree = leaving + network.first_in[node + 1] - network.first_in[node]
        for i in range(degree if left[node] > 1 else 0):
            is_out = i < leaving
            arc = network.first_out[node] + i if is_out else network.in_arcs[network.first_in[node] + i - leaving]
            first, length = network.first_cell[arc], network.first_cell[arc + 1] - network.first_cell[arc]
            other, rest = unsigned(network.heads[arc] if is_out else network.tails[arc]), left[node]
            for step in range(length - 1):
                cell = network.cells[first + (step if is_out else length - 2 - step)]
                rest -= sizes[cell] if len(sizes) else 1
                if rest <= 0:
                    break
                set_bit(near, cell, True)
            rest -= sizes[network.node_cells[other]] if len(sizes) else 1
            if rest > left[other]:
                if not left[other]:
                    nodes[found], found = other, found + 1
                if not is_queued[other]:
                    back = front + waiting
                    queue[back if back < len(queue) else back - len(queue)], waiting = other, waiting + 1
                left[other], is_queued[other] = rest, True
    return found


def leg_network(network: Network, within: Corridor, source: int, targets: Indices) -> tuple[Network, Integers]:
    """The network of the ways from the cell `source` to one of `targets` in a corridor, and its arcs' old numbers."""
    nodes, numbers = within.nodes, np.empty(len(network.marks), np.int32)
    is_within = np.zeros(len(numbers), np.bool_)
    is_within[nodes] = True
    arcs = arcs_within(network, nodes, within.near)
    arcs = arcs[is_within[network.heads[arcs]]]
    part = part_of(network, nodes, arcs, numbers)
    stops, marks = nodes_at(part, targets).astype(np.int32), np.zeros(len(nodes), np.uint8)
    marks[stops] = GOAL_BIT
    part = part._replace(
        marks=marks,
        stops=stops,
        border=stops[:0],
        start_costs=np.zeros_like(network.start_costs),
        start=int(np.searchsorted(part.node_cells, np.int32(source))),
        waypoints=0,
    )
    return part, arcs
