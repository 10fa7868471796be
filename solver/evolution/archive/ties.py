"""How tied routes combine.

Two routes that reach a turn point at the same costs can swap what follows, and cost the same as before. So each
place on a route gets a label, a hash of the turn point and of the costs so far, and tied routes are merged into a
graph with a node for each label. Its paths are all their combinations, which may be far more than could be listed.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.routes import Routes, links_of
from manyways.solver.evolution.encoding.turn_points import Network, decode, direction_of
from manyways.solver.kernels.arrays import Bools, Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.hash_table import HashTable, is_new, key_count, new_table, number_of, with_room
from manyways.solver.kernels.random import mix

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
def _label_after(network: Network, paid: int, heading: int, link: int, combine: bool) -> tuple[int, int, int]:
    """The state after `link`: the hash of the costs `paid` so far, the heading, and the label."""
    head, direction = network.heads[link], direction_of(network, link) if network.turning else 0
    paid += _hash(network.costs[network.rows[link]]) + _hash(network.turn_costs) * (heading != direction)
    if network.waypoints[head] >= 0 or not combine:
        paid += mix(head)  # only routes that have passed the same waypoints may swap
    return paid, direction, mix(mix(paid) + (head << 3 | direction))


@kernel
def mark_new_ties(
    network: Network, seen: HashTable, routes: Routes, chosen: Integers, groups: Integers, combine: bool, added: Bools
) -> HashTable:
    """Say in `added` which of the `chosen` routes are new. Returns `seen`, which may have moved.

    `seen` holds the signature of each route so far and, if ties `combine`, each step (label, link) of theirs. A route
    whose steps are all known is a combination of earlier ties, and so is not new.
    """
    for i, route in enumerate(chosen):
        seen = with_room(seen, len(links_of(routes, route)) + 1)
        added[i] = is_new(seen, routes.signatures[route])
        if added[i] and combine:
            known, heading = key_count(seen), -1
            label = paid = mix(mix(mix(_hash(routes.costs[route])) + routes.passed[route]) + groups[i])
            for place in links_of(routes, route):
                number_of(seen, mix(label + routes.links[place]))
                paid, heading, label = _label_after(network, paid, heading, routes.links[place], True)
            added[i] = key_count(seen) > known
    return seen


@kernel
def merge_ties(network: Network, routes: Routes, bundles: Integers, combine: bool) -> TieGraphs:
    """Merge each bundle of tied routes into a graph. Bundle b is the routes from `bundles[b]` up to `bundles[b + 1]`.

    Within a bundle each label has one node and each step one edge, so no route is counted twice. Unless ties
    `combine`, a label stands for the whole way up to it, and the graph holds the given routes and no others.
    """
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
            links = routes.links[routes.first[route] : routes.first[route + 1]]
            edges, stretches = grown(edges, 3 * (size + len(links))), with_room(stretches, len(links))
            first_cell = grown(first_cell, key_count(stretches) + len(links) + 1)
            cells = grown(cells, first_cell[key_count(stretches)] + routes.lengths[route])
            if tied:
                labels, steps = with_room(labels, len(links)), with_room(steps, len(links))
            tail, paid, heading, cut = SOURCE, 0, -1, 0
            for place, link in enumerate(links):
                last = place == len(links) - 1
                if tied:
                    paid, heading, label = _label_after(network, paid, heading, link, combine)
                    head = TARGET if last else FIRST_INNER + number_of(labels, label) - 1
                    wanted = is_new(steps, mix(tail << 3 | direction_of(network, link)))
                elif last or mix(network.heads[link]) % _SPACING == 0:
                    head, wanted = TARGET if last else max(tail + 1, FIRST_INNER), True
                else:
                    continue
                if wanted:
                    stretch = _stretch(network, stretches, first_cell, cells, links[cut : place + 1])
                    edges[3 * size], edges[3 * size + 1], edges[3 * size + 2] = tail, head, stretch
                    size += 1
                nodes[bundle] = max(nodes[bundle], head + 1 - FIRST_INNER)
                tail, cut = head, place + 1
        first_edge[bundle + 1] = size
    count = key_count(stretches)
    return TieGraphs(first_edge, nodes, edges[: 3 * size], first_cell[: count + 1], cells[: first_cell[count]])


@inline
def _stretch(network: Network, stretches: HashTable, first_cell: Indices, cells: Indices, links: Indices) -> int:
    """The number of the stretch that `links` walk. A new one has its cells written out."""
    known, signature = key_count(stretches), 0
    for link in links:
        signature += mix(link)
    stretch = number_of(stretches, signature) - 1  # the table counts from 1
    if stretch == known:
        size = np.int64(first_cell[stretch])
        for link in links:
            size = decode(network, link, cells, size)  # type: ignore[assignment,arg-type]
        first_cell[stretch + 1] = size
    return stretch
