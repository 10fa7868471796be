"""Arcs that have a reverse: corridors that serve both ways, and whether a whole leg can."""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.arcs import steps_of
from manyways.solver.kernels.arrays import UNREACHED, Indices, Integers, wide
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, HEADINGS, LEAVES, Network


class Corridors(NamedTuple):
    """A corridor is the cells between the ends of an arc, which it shares with its reverse."""

    numbers: Indices  # [arc] -> its corridor, or -1 for an arc of one step
    total: int


def corridors_of(network: Network) -> Corridors:
    numbers = np.full(len(network.heads), -1, np.int32)
    return Corridors(numbers, _number_corridors(network, numbers))


def potentials(network: Network) -> Integers | None:
    """[waypoint, column], if the network is symmetric: a leg costs more than its reverse by its ends' difference.

    So it is with sums over cells and with climbs. Then the reverses of a leg's optimal routes are just the optimal
    routes back. None if some arc that a route can reach has no reverse, or costs or turns otherwise.
    """
    at_nodes, waiting = np.empty(len(network.marks), np.int64), np.empty(len(network.marks), np.int32)
    found = np.empty((network.waypoints, len(network.limits)), np.int64)
    for column in range(len(network.limits)):
        at_nodes[:] = UNREACHED
        if not _find_potentials(network, column, at_nodes, waiting, np.full(HEADINGS, -1)):
            return None
        found[:, column] = at_nodes[network.stops[: network.waypoints]]
    return found


@kernel
def reversed_arcs(network: Network, arcs: Indices) -> Indices:
    """The way back along `arcs`, in a symmetric network."""
    view, back = by_reference(network), np.empty(len(arcs), np.int32)
    for place in range(len(arcs)):
        back[len(arcs) - 1 - place] = _reverse(view, arcs[place])
    return back


@inline
def _reverse(network: Network, arc: int) -> int:
    """The first arc that walks the cells of `arc` the other way, or -1."""
    head, steps = network.heads[arc], steps_of(network, arc)
    for other in range(network.first_out[head], network.first_out[head + 1]):
        if network.heads[other] == network.tails[arc] and steps_of(network, other) == steps:
            own, others, step = network.first_cell[arc + 1] - 2, network.first_cell[other], 0
            while step < steps - 1 and network.cells[own - step] == network.cells[others + step]:
                step += 1
            if step == steps - 1:
                return wide(other)
    return -1


@tight
def _number_corridors(network: Network, numbers: Indices) -> int:
    view, total = by_reference(network), 0
    for arc in range(len(numbers)):
        if steps_of(view, arc) > 1:
            reverse = _reverse(view, arc)
            is_known = 0 <= reverse < arc
            numbers[arc] = numbers[reverse] if is_known else total
            total += not is_known
    return total


@tight
def _find_potentials(network: Network, column: int, at_nodes: Integers, waiting: Indices, opposites: Integers) -> bool:
    """Spread potentials from the start, and test every arc against them. `opposites` pairs the headings."""
    view, costs = by_reference(network), network.costs[column]
    at_nodes[network.start], waiting[0], count = 0, network.start, 1
    while count:
        count -= 1
        node = waiting[count]
        for arc in range(network.first_out[node], network.first_out[node + 1]):
            head, reverse = network.heads[arc], _reverse(view, arc)
            if reverse < 0 or _reverse(view, reverse) != arc:
                return False
            potential = at_nodes[node] + costs[arc] - costs[reverse]
            if at_nodes[head] == UNREACHED:
                at_nodes[head], waiting[count], count = potential, head, count + 1
            if at_nodes[head] != potential:
                return False
            if network.turn_costs[column]:
                there, back = network.headings[arc, ARRIVES], network.headings[reverse, LEAVES]
                if opposites[there] < 0 and opposites[back] < 0:
                    opposites[there], opposites[back] = back, there
                if opposites[there] != back:
                    return False
    return True
