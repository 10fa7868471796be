"""The similarity of routes (Eq. 4), the diversity-based fitness (Eq. 5) and the second selection (section 3.4).

Eq. 5 sums Eq. 4 over all pairs, yet needs no matrix of them: route i gets 2 / (Li + Lj) from route j for each
cell that they share, so it is enough to know how many routes of each length cross each cell. The cells of a
corridor are always crossed together, and count as one part of a route; each turn point is another.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.encoding.reversal import Corridors
from manyways.solver.evolution.encoding.routes import Routes, arcs_of
from manyways.solver.kernels.arrays import Bools, Floats, Indices, Integers
from manyways.solver.kernels.binary_heap import Heap, new_heap, pop, push
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.network.network import Network


class _Parts(NamedTuple):
    """The parts that a batch of routes crosses, numbered from 0."""

    first: Integers  # route r crosses crossed[first[r] : first[r + 1]]
    crossed: Indices
    cells: Indices  # [part] -> how many cells it has


class _Groups(NamedTuple):
    """A group is the routes of one length that cross one part."""

    first: Indices  # part p has the groups from first[p] up to first[p + 1]
    joined: Indices  # beside `_Parts.crossed`: the group that the route is in there
    lengths: Floats  # [group]
    shares: Floats  # [group]: what the part adds to each member's sum of Eq. 4


def similarity(network: Network, corridors: Corridors, routes: Routes, split: int) -> Floats:
    """Eq. 4 between each route before `split` and each from there on."""
    common = np.zeros((split, routes.size - split))
    _count_common_cells(_parts(network, corridors, routes), common)
    common *= 2 / np.add.outer(routes.lengths[:split], routes.lengths[split:])
    return common


def second_selection(
    network: Network, corridors: Corridors, routes: Routes, removable: Bools, count: int
) -> tuple[Integers, Floats]:
    """Delete the `removable` route with the greatest fd, again and again, until `count` routes remain.

    Returns their indices and their fd. The paper's CDmax, the greatest similarity, is 1: that of a route to itself.
    """
    parts = _parts(network, corridors, routes)
    groups = _groups(parts, routes.lengths, np.argsort(routes.lengths, kind="stable"))
    sums = np.zeros(routes.size)
    _truncate(parts, groups, routes.lengths, removable, routes.size - count, new_heap(routes.size), sums)
    kept = np.flatnonzero(sums >= 0)
    return kept, sums[kept] / len(kept)


@kernel
def _parts(network: Network, corridors: Corridors, routes: Routes) -> _Parts:
    most = 2 * len(routes.arcs) + len(routes.lengths)
    parts = _Parts(np.zeros(len(routes.first), np.int64), np.empty(most, np.int32), np.empty(most, np.int32))
    nodes = len(network.marks)
    numbers = np.zeros(nodes + corridors.total, np.int32)  # [node, then corridor] -> its part plus one, or 0
    size = count = 0
    for route in range(len(routes.lengths)):
        source = network.tails[routes.arcs[routes.first[route]]]
        size, count = _cross(parts, numbers, size, count, source, 1)
        for place in arcs_of(routes, route):
            arc = routes.arcs[place]
            size, count = _cross(parts, numbers, size, count, network.heads[arc], 1)
            if corridors.numbers[arc] >= 0:
                cells = network.first_cell[arc + 1] - network.first_cell[arc] - 1
                size, count = _cross(parts, numbers, size, count, nodes + corridors.numbers[arc], cells)
        parts.first[route + 1] = size
    return _Parts(parts.first, parts.crossed[:size], parts.cells[:count])


@inline
def _cross(parts: _Parts, numbers: Indices, size: int, count: int, name: int, cells: int) -> tuple[int, int]:
    """Add the part `name` to the current route. Returns how many crossings and how many parts there now are."""
    if not numbers[name]:
        parts.cells[count] = cells
        numbers[name] = count = count + 1
    parts.crossed[size] = numbers[name] - 1
    return size + 1, count


@inline
def _places(parts: _Parts, route: int) -> range:
    return range(parts.first[route], parts.first[route + 1])


@kernel
def _count_common_cells(parts: _Parts, common: Floats) -> None:
    cells = np.zeros(len(parts.cells), np.int32)
    for one in range(len(common)):
        for place in _places(parts, one):
            cells[parts.crossed[place]] = parts.cells[parts.crossed[place]]
        for other in range(common.shape[1]):
            total = 0
            for place in _places(parts, len(common) + other):
                total += cells[parts.crossed[place]]
            common[one, other] = total
        for place in _places(parts, one):
            cells[parts.crossed[place]] = 0


@kernel
def _groups(parts: _Parts, lengths: Integers, by_length: Integers) -> _Groups:
    first = np.zeros(len(parts.cells) + 1, np.int32)
    latest = np.zeros(len(parts.cells), np.int32)  # [part] -> the length of its newest group
    joined = np.empty(len(parts.crossed), np.int32)
    for route in by_length:
        for place in _places(parts, route):
            part = parts.crossed[place]
            first[part + 1] += latest[part] != lengths[route]
            latest[part], joined[place] = lengths[route], first[part + 1] - 1
    for part in range(len(parts.cells)):
        first[part + 1] += first[part]
    groups = _Groups(first, joined, np.zeros(first[-1]), np.zeros(first[-1]))
    members = np.zeros(first[-1], np.int32)
    for route in by_length:
        for place in _places(parts, route):
            joined[place] += first[parts.crossed[place]]
            groups.lengths[joined[place]] = lengths[route]
            members[joined[place]] += 1
    for part in range(len(parts.cells)):
        for group in range(first[part], first[part + 1]):
            _add_shares(parts, groups, part, groups.lengths[group], members[group])
    return groups


@inline
def _add_shares(parts: _Parts, groups: _Groups, part: int, length: float, routes: int) -> None:
    """Update the shares of `part` for so many more `routes` of one `length`, or fewer if negative."""
    first, last, weight = groups.first[part], groups.first[part + 1], 2.0 * routes * parts.cells[part]
    shares, lengths = groups.shares[first:last], groups.lengths[first:last]
    for group in range(len(shares)):
        shares[group] += weight / (lengths[group] + length)


@inline
def _sum(parts: _Parts, groups: _Groups, route: int) -> float:
    total = 0.0
    for group in groups.joined[parts.first[route] : parts.first[route + 1]]:
        total += groups.shares[group]
    return total


@tight
def _truncate(
    parts: _Parts, groups: _Groups, lengths: Integers, removable: Bools, excess: int, heap: Heap, sums: Floats
) -> None:
    """Delete `excess` routes. Leave in `sums` each route's sum of Eq. 4, or -1 if it was deleted."""
    for route in range(len(sums)):
        if removable[route] and excess > 0:
            push(heap, -_sum(parts, groups, route), route)
    # Sums only fall, so a route whose fresh sum tops the stale sums of all others is the most crowded.
    while excess > 0 and heap.size[0]:
        _, route = pop(heap)
        total = _sum(parts, groups, route)
        if heap.size[0] and total < -heap.keys[0]:
            push(heap, -total, route)
        else:
            for place in _places(parts, route):
                _add_shares(parts, groups, parts.crossed[place], lengths[route], -1)
            sums[route], excess = -1, excess - 1
    for route in range(len(sums)):
        if sums[route] == 0:
            sums[route] = _sum(parts, groups, route)
