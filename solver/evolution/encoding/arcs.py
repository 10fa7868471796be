"""The network as the operators walk it: along its arcs or against them, and from cells to arcs.

Its nodes are the paper's turn points (section 3.2). The paper lists, for each, all that it can reach in a straight
line. On open ground those lists would be as long as the map is wide, so an arc leads only to the nearest.
"""

import numpy as np

from manyways.solver.kernels.arrays import Indices, Integers, wide
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, GOAL_BIT, LEAVES, WAYPOINT_BITS, Network

ALONG, AGAINST = 1, -1  # the two ways to walk an arc
GOALS = -1  # in place of a node: whichever goal a route comes to first


@inline
def degree(network: Network, node: int, way: int) -> int:
    """How many arcs lead on from `node`."""
    first = network.first_out if way == ALONG else network.first_in
    return wide(first[node + 1] - first[node])


@inline
def arc_at(network: Network, node: int, way: int, number: int) -> int:
    """One of the arcs that lead on from `node`, numbered from 0."""
    return wide(network.first_out[node] + number if way == ALONG else network.in_arcs[network.first_in[node] + number])


@inline
def far_end(network: Network, arc: int, way: int) -> int:
    return wide(network.heads[arc] if way == ALONG else network.tails[arc])


@inline
def near_heading(network: Network, arc: int, way: int) -> int:
    """The arc's own heading at the end where a walk enters it."""
    return wide(network.headings[arc, LEAVES if way == ALONG else ARRIVES])


@inline
def steps_of(network: Network, arc: int) -> int:
    return wide(network.first_cell[arc + 1] - network.first_cell[arc])


@inline
def free_waypoint(network: Network, node: int) -> int:
    """The place of `node` among waypoints of no given order, or -1."""
    return -1 if network.ordered else wide(network.marks[node] & WAYPOINT_BITS) - 1


@inline
def decode(network: Network, arc: int, cells: Indices, size: int) -> int:
    """Write the cells of `arc` after the first `size` of `cells`, and return the new size."""
    for place in range(network.first_cell[arc], network.first_cell[arc + 1]):
        cells[size] = network.cells[place]
        size += 1
    return size


def encode(network: Network, source: int, cells: Indices) -> Indices | None:
    """The arcs of the walk through `cells`, from the node `source` on; or None if the network lacks one."""
    arcs = np.empty(len(cells), np.int32)
    count = _encode(network, source, np.ascontiguousarray(cells, np.int32), arcs)
    return arcs[:count] if count >= 0 else None


@tight
def _encode(network: Network, node: int, cells: Indices, arcs: Indices) -> int:
    count, place = 0, 1
    while place < len(cells):
        arc, last = wide(network.first_out[node]), network.first_out[node + 1]
        while arc < last and network.cells[network.first_cell[arc]] != cells[place]:
            arc += 1
        if arc == last:
            return -1
        for cell in network.cells[network.first_cell[arc] : network.first_cell[arc + 1]]:
            if place == len(cells) or cells[place] != cell:
                return -1
            place += 1
        arcs[count], count, node = arc, count + 1, far_end(by_reference(network), arc, ALONG)
    return count


def end_at_first_goal(network: Network, first: Integers, arcs: Indices) -> None:
    """Cut off, in place, what each string of a batch does after it has come to a goal."""
    if len(network.stops) > network.waypoints + 1:
        at_goal = np.flatnonzero(network.marks[network.heads[arcs[: first[-1]]]] & GOAL_BIT)
        sizes = at_goal[np.searchsorted(at_goal, first[:-1])] + 1 - first[:-1]
        ends = np.cumsum(sizes)
        kept = arcs[np.repeat(first[:-1] + sizes - ends, sizes) + np.arange(sizes.sum())]
        first[1:], arcs[: len(kept)] = ends, kept
