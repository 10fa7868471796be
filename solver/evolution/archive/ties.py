"""How tied routes combine.

Two routes that reach a turn point at the same costs can swap what follows, and cost the same as before. So each
place on a route gets a label, a hash of the turn point and of the costs so far, and tied routes are merged into a
graph with a node for each label. Its paths are all their combinations, which may be far more than could be listed.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.arcs import decode, free_waypoint
from manyways.solver.evolution.encoding.routes import Routes, arcs_of
from manyways.solver.kernels.arrays import Bools, Indices, Integers, grown, wide
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.hash_table import HashTable, is_new, key_count, new_table, number_of, with_room
from manyways.solver.kernels.random import mix
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import ARRIVES, LEAVES, Network

_FACTORS = (
    np.random.default_rng(0).integers(1 << 62, size=32) * 2 + 1
)  # a multiplier for each column in a hash of costs
# A route without a tie is cut at about one turn point in so many. The choice depends on the turn point alone, so
# different routes are cut alike and share the stretches between the cuts.
_SPACING = 12
_TABLE_CAPACITY = 32  # at first

SOURCE, TARGET, FIRST_INNER = range(3)  # the nodes of a bundle's graph


class TieGraphs(NamedTuple):
    """A small graph for each bundle of tied routes."""

    first_edge: Integers  # [bundle]
    nodes: Integers  # [bundle] -> how many it has besides SOURCE and TARGET
    edges: Indices  # the tail, head and stretch of one edge after another
    first_cell: Indices  # [stretch]
    cells: Indices


@inline
def _hash(costs: Integers) -> int:
    """Linear: the hash of a sum is the sum of the hashes."""
    total = 0
    for column in range(len(costs)):
        total += costs[column] * _FACTORS[column]
    return total


@inline
def _label_after(network: Network, paid: int, heading: int, arc: int, combine: bool) -> tuple[int, int, int]:
    """The state after `arc`: the hash of the costs `paid` so far, the heading, and the label."""
    head, turned, arriving = wide(network.heads[arc]), heading != network.headings[arc, LEAVES], 0
    for column in range(len(network.turn_costs)):
        paid += (network.costs[column, arc] + turned * network.turn_costs[column]) * _FACTORS[column]
        if network.turn_costs[column]:
            arriving = wide(network.headings[arc, ARRIVES])
    if free_waypoint(network, head) >= 0 or not combine:
        paid += mix(head if combine else arc)  # only routes that have passed the same waypoints may swap
    return paid, arriving, mix(mix(paid) + (head << 3 | arriving))


@kernel
def mark_new_ties(
    network: Network, seen: HashTable, routes: Routes, chosen: Integers, groups: Integers, combine: bool, added: Bools
) -> HashTable:
    """Say in `added` which of the `chosen` routes are new. Returns `seen`, which may have moved.

    `seen` holds the signature of each route so far and, if ties `combine`, each step (label, arc) of theirs. A route
    whose steps are all known is a combination of earlier ties, and so is not new.
    """
    view = by_reference(network)
    for i, route in enumerate(chosen):
        seen = with_room(seen, len(arcs_of(routes, route)) + 1)
        added[i] = is_new(seen, routes.signatures[route])
        if added[i] and combine:
            known, heading = key_count(seen), -1
            label = paid = mix(mix(mix(_hash(routes.costs[route])) + routes.passed[route]) + groups[i])
            for place in arcs_of(routes, route):
                number_of(seen, mix(label + routes.arcs[place]))
                paid, heading, label = _label_after(view, paid, heading, routes.arcs[place], True)
            added[i] = key_count(seen) > known
    return seen


@kernel
def merge_ties(network: Network, routes: Routes, bundles: Integers, combine: bool) -> TieGraphs:
    """Merge each bundle of tied routes into a graph. Bundle b is the routes from `bundles[b]` up to `bundles[b + 1]`.

    Within a bundle each label has one node and each step one edge, so no route is counted twice. Unless ties
    `combine`, a label stands for the whole way up to it, and the graph holds the given routes and no others.
    """
    view = by_reference(network)
    first_edge, nodes = np.zeros(len(bundles), np.int64), np.zeros(len(bundles) - 1, np.int64)
    edges, first_cell, cells = np.empty(0, np.int32), np.zeros(1, np.int32), np.empty(0, np.int32)
    stretches, labels, steps, size = (
        new_table(_TABLE_CAPACITY),
        new_table(_TABLE_CAPACITY),
        new_table(_TABLE_CAPACITY),
        0,
    )
    for bundle in range(len(nodes)):
        tied = bundles[bundle + 1] - bundles[bundle] > 1
        if tied:
            labels, steps = new_table(_TABLE_CAPACITY), new_table(_TABLE_CAPACITY)
        for route in range(bundles[bundle], bundles[bundle + 1]):
            arcs = routes.arcs[routes.first[route] : routes.first[route + 1]]
            edges, stretches = grown(edges, 3 * (size + len(arcs))), with_room(stretches, len(arcs))
            first_cell = grown(first_cell, key_count(stretches) + len(arcs) + 1)
            cells = grown(cells, first_cell[key_count(stretches)] + routes.lengths[route])
            if tied:
                labels, steps = with_room(labels, len(arcs)), with_room(steps, len(arcs))
            tail, paid, heading, cut = SOURCE, 0, -1, 0
            for place, arc in enumerate(arcs):
                last = place == len(arcs) - 1
                if tied:
                    paid, heading, label = _label_after(view, paid, heading, arc, combine)
                    head = TARGET if last else FIRST_INNER + number_of(labels, label) - 1
                    wanted = is_new(steps, mix(tail << 32 | arc))
                elif last or mix(network.heads[arc]) % _SPACING == 0:
                    head, wanted = TARGET if last else max(tail + 1, FIRST_INNER), True
                else:
                    continue
                if wanted:
                    stretch = _stretch(view, stretches, first_cell, cells, arcs[cut : place + 1])
                    edges[3 * size], edges[3 * size + 1], edges[3 * size + 2] = tail, head, stretch
                    size += 1
                nodes[bundle] = max(nodes[bundle], head + 1 - FIRST_INNER)
                tail, cut = head, place + 1
        first_edge[bundle + 1] = size
    count = key_count(stretches)
    return TieGraphs(first_edge, nodes, edges[: 3 * size], first_cell[: count + 1], cells[: first_cell[count]])


@inline
def _stretch(network: Network, stretches: HashTable, first_cell: Indices, cells: Indices, arcs: Indices) -> int:
    """The number of the stretch that `arcs` walk. A new one has its cells written out."""
    known, signature = key_count(stretches), 0
    for arc in arcs:
        signature += mix(arc)
    stretch = number_of(stretches, signature) - 1  # the table counts from 1
    if stretch == known:
        size = np.int64(first_cell[stretch])
        for arc in arcs:
            size = decode(network, arc, cells, size)  # type: ignore[assignment,arg-type]
        first_cell[stretch + 1] = size
    return stretch
