"""The shortest path that takes one member of each group: the generalised travelling salesman problem, as a path."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Floats

_MOST_WORK = 2e8  # additions for the exact order, which take about half a second
_FAR = 1e30  # stands in for infinity where distances are subtracted


def shortest_tour(distances: Floats, groups: Sequence[range], ends: range, ordered: bool) -> list[int]:
    """A member of the first group, one of each other, and one of `ends`, as they are visited. Empty if there is none.

    `distances` is [member, member or end]; the groups number their members from 0. In any order, the tour is exact up
    to about 16 groups, and beyond that a local optimum.
    """
    if not ordered and len(groups) > 2:
        is_small = 2 ** (len(groups) - 1) * len(distances) ** 2 <= _MOST_WORK
        groups = (_best_order if is_small else _good_order)(distances, groups, ends)
    tour = _best_members(distances, [*groups, ends])
    return tour if np.isfinite(distances[tour[:-1], tour[1:]]).all() else []


def _best_members(distances: Floats, groups: Sequence[range]) -> list[int]:
    """With the groups in the given order. Among equals, the first member."""
    to_go = [np.zeros(len(groups[-1]))]
    for place in range(len(groups) - 2, -1, -1):
        to_go.insert(0, (distances[np.ix_(groups[place], groups[place + 1])] + to_go[0]).min(axis=1))
    tour = [groups[0][int(to_go[0].argmin())]]
    for group, rest in zip(groups[1:], to_go[1:], strict=True):
        tour.append(group[int((distances[tour[-1], group] + rest).argmin())])
    return tour


def _best_order(distances: Floats, groups: Sequence[range], ends: range) -> list[range]:
    """By the dynamic programme of Held and Karp, over all sets of one size at a time."""
    first, *others = groups
    sets = np.arange(1 << len(others))
    sizes = sum(sets >> bit & 1 for bit in range(len(others)))
    to_go = np.full((len(sets), len(distances)), np.inf)  # [the groups still to visit, the member that it stands on]
    to_go[0] = distances[:, ends].min(axis=1)
    for size in range(1, len(others) + 1):
        for bit, group in enumerate(others):
            chosen = sets[(sizes == size) & (sets >> bit & 1 == 1)]
            for member in group:
                onward = distances[:, member] + to_go[chosen ^ 1 << bit, member, None]
                to_go[chosen] = np.minimum(to_go[chosen], onward)
    left, order = len(sets) - 1, [first]
    here = int(to_go[left, first].argmin())
    while left:
        _, bit, here = min(
            (distances[here, member] + to_go[left ^ 1 << bit, member], bit, member)
            for bit, group in enumerate(others)
            if left >> bit & 1
            for member in group
        )
        left ^= 1 << bit
        order.append(others[bit])
    return order


def _good_order(distances: Floats, groups: Sequence[range], ends: range) -> list[range]:
    """By cheapest insertion, and then by moves of one group and reversals, for as long as they shorten the tour."""
    distances = np.minimum(distances, _FAR)
    group_of = {member: group for group in (*groups, ends) for member in group}

    def length(tour: list[int]) -> float:
        return float(distances[tour[:-1], tour[1:]].sum())

    def inserted(tour: list[int], group: range) -> list[int]:
        before, after = tour[:-1], tour[1:]
        added = distances[np.ix_(before, group)] + distances[np.ix_(group, after)].T - distances[before, after, None]
        place, member = divmod(int(added.argmin()), len(group))
        return [*tour[: place + 1], group[member], *tour[place + 1 :]]

    tour, shortest = _best_members(distances, [groups[0], ends]), np.inf
    for group in groups[1:]:
        tour = inserted(tour, group)
    while length(tour) < shortest:
        shortest = length(tour)
        for group in groups[1:]:
            tour = inserted([member for member in tour if member not in group], group)
        for first in range(1, len(tour) - 2):
            reversals = (tour[:first] + tour[first:end][::-1] + tour[end:] for end in range(first + 1, len(tour)))
            tour = min(reversals, key=length)
        tour = _best_members(distances, [group_of[member] for member in tour])
    return [group_of[member] for member in tour[:-1]]
