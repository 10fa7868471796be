"""How tied routes combine.

Two routes that reach a turn point at the same costs can swap what follows, and cost the same as before. So each
place on a route gets a label, a hash of the turn point and of the costs so far, and tied routes are woven into a
graph with a node for each label. Its paths are all their combinations, which may be far more than could be listed.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding import Routes, links_of
from manyways.solver.evolution.table import Table, is_new, new_table, number_of, with_room
from manyways.solver.evolution.turn_points import Network, decode, direction_of
from manyways.solver.kernels.arrays import Bools, Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.random import mix

_FACTORS = np.random.default_rng(0).integers(1 << 62, size=32) * 2 + 1  # of the columns in a hash of costs
_SPACING = 12  # a route without a tie is cut at one turn point in so many, and the stretches between are shared


class Woven(NamedTuple):
    """A small graph for each bundle of tied routes. Its node 0 is their source and its node 1 their target."""

    first_edge: Integers  # [bundle]
    nodes: Integers  # [bundle] -> how many it has besides those two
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
def _advance(network: Network, paid: int, heading: int, link: int, combine: bool) -> tuple[int, int, int]:
    """The hash of all that was `paid`, the heading and the label after `link`."""
    head, direction = network.heads[link], direction_of(network, link) if network.turning else 0
    paid += _hash(network.costs[network.rows[link]]) + _hash(network.turn_costs) * (heading != direction)
    if network.waypoints[head] >= 0 or not combine:
        paid += mix(head)  # only routes that have passed the same waypoints may swap
    return paid, direction, mix(mix(paid) + (head << 3 | direction))


@kernel
def adds_a_way(
    network: Network, seen: Table, routes: Routes, chosen: Integers, groups: Integers, combine: bool, added: Bools
) -> Table:
    """Say in `added` which of the `chosen` routes is more than a combination of its ties that were `seen` before."""
    for i, route in enumerate(chosen):
        seen = with_room(seen, len(links_of(routes, route)) + 1)
        added[i] = is_new(seen, routes.signatures[route])
        if added[i] and combine:
            known, heading = seen.size[0], -1
            label = paid = mix(mix(mix(_hash(routes.costs[route])) + routes.passed[route]) + groups[i])
            for place in links_of(routes, route):
                number_of(seen, mix(label + routes.links[place]))
                paid, heading, label = _advance(network, paid, heading, routes.links[place], True)
            added[i] = seen.size[0] > known
    return seen


@kernel
def weave(network: Network, routes: Routes, bundles: Integers, combine: bool) -> Woven:
    """Bundle b is the routes from `bundles[b]` up to `bundles[b + 1]`. Unless they `combine`, none is added."""
    first_edge, nodes = np.zeros(len(bundles), np.int64), np.zeros(len(bundles) - 1, np.int64)
    edges, first_cell, cells = np.empty(0, np.int32), np.zeros(1, np.int32), np.empty(0, np.int32)
    stretches, labels, steps, size = new_table(), new_table(), new_table(), 0
    for bundle in range(len(nodes)):
        tied = bundles[bundle + 1] - bundles[bundle] > 1
        if tied:
            labels, steps = new_table(), new_table()
        for route in range(bundles[bundle], bundles[bundle + 1]):
            links = routes.links[routes.first[route] : routes.first[route + 1]]
            edges, stretches = grown(edges, 3 * (size + len(links))), with_room(stretches, len(links))
            first_cell = grown(first_cell, stretches.size[0] + len(links) + 1)
            cells = grown(cells, first_cell[stretches.size[0]] + routes.lengths[route])
            if tied:
                labels, steps = with_room(labels, len(links)), with_room(steps, len(links))
            tail, paid, heading, cut = 0, 0, -1, 0
            for place, link in enumerate(links):
                last = place == len(links) - 1
                if tied:
                    paid, heading, label = _advance(network, paid, heading, link, combine)
                    head = 1 if last else number_of(labels, label) + 2
                    wanted = is_new(steps, mix(tail << 3 | direction_of(network, link)))
                elif last or mix(network.heads[link]) % _SPACING == 0:
                    head, wanted = 1 if last else max(tail + 1, 2), True
                else:
                    continue
                if wanted:
                    stretch = _stretch(network, stretches, first_cell, cells, links[cut : place + 1])
                    edges[3 * size], edges[3 * size + 1], edges[3 * size + 2] = tail, head, stretch
                    size += 1
                nodes[bundle] = max(nodes[bundle], head - 1)
                tail, cut = head, place + 1
        first_edge[bundle + 1] = size
    count = stretches.size[0]
    return Woven(first_edge, nodes, edges[: 3 * size], first_cell[: count + 1], cells[: first_cell[count]])


@inline
def _stretch(network: Network, stretches: Table, first_cell: Indices, cells: Indices, links: Indices) -> int:
    """The number of the stretch that `links` walk. A new one has its cells written out."""
    known, signature = stretches.size[0], 0
    for link in links:
        signature += mix(link)
    stretch = number_of(stretches, signature)
    if stretch == known:
        size = np.int64(first_cell[stretch])
        for link in links:
            size = decode(network, link, cells, size)  # type: ignore[assignment,arg-type]
        first_cell[stretch + 1] = size
    return stretch
