"""The order of waypoints under one objective: a good one, and a bound on the best.

A tour runs from stop 0 through every other to the last. `distances[from, to]` is UNREACHED where there is no way.
"""

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Floats, Integers
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.random import RandomState, below
from manyways.solver.search.held_karp import tour_bound

_FEW = 12  # up to so many waypoints, dynamic programming over their subsets is quick
# `tour_bound` has whole multipliers, which are too coarse for small distances, and it does not tighten the bound for
# huge ones. So distances are scaled to so many bits.
_BITS = 30
_NEVER = UNREACHED // 2  # above every real tour, and two of them do not overflow


def passable_order(distances: Integers) -> Integers:
    """A tour in which each stop can reach the next, if any is: a waypoint that can reach more comes earlier."""
    cut_off = (distances[1:-1, 1:-1] == UNREACHED).sum(axis=1)
    return np.concatenate(([0], np.argsort(cut_off, kind="stable") + 1, [len(distances) - 1]))


def short_tour(distances: Integers, random: RandomState) -> Integers:
    """By iterated local search, from `passable_order`. Each call may find another."""
    best, tour = np.tile(passable_order(distances), (2, 1))
    if len(distances) > 3:
        no_way = 2.0 * len(distances) * (distances[distances < UNREACHED].max() + 1)  # more than any real tour
        table = np.where(distances < UNREACHED, distances, no_way)
        _iterated_local_search(table, random, best, tour, 4 * len(distances))
    return best  # type: ignore[no-any-return]


def order_bound(distances: Integers) -> int:
    """A lower bound on the length of a tour. With few waypoints it is the optimum."""
    if len(distances) - 2 <= _FEW:
        return _over_subsets(distances.clip(max=_NEVER))
    distances = distances.clip(max=distances[distances < UNREACHED].max())  # lowering one keeps it a bound
    start_last = np.roll(np.arange(len(distances)), -1)  # `tour_bound` takes the waypoints, the goal and then the start
    table, shift = distances[np.ix_(start_last, start_last)], int(distances.max()).bit_length() - _BITS
    if shift >= 0:  # rounding the distances down keeps it a bound
        return tour_bound(table >> shift) << shift
    return -(-tour_bound(table << -shift) >> -shift)  # rounded up, as a tour's length is a whole number


def _over_subsets(distances: Integers) -> int:
    """Held and Karp's dynamic programme."""
    count = len(distances) - 2
    subsets = np.arange(1 << count)
    best = np.full((len(subsets), count), _NEVER)  # [the waypoints visited, the last of them]
    best[1 << np.arange(count), np.arange(count)] = distances[0, 1:-1]
    for size in range(1, count):
        layer = subsets[np.bitwise_count(subsets) == size]
        for following in range(count):
            before = layer[layer >> following & 1 == 0]
            ways = best[before] + distances[1:-1, following + 1]
            best[before | 1 << following, following] = ways.min(axis=1, initial=_NEVER)
    return int((best[-1] + distances[1:-1, -1]).min())


@tight
def _iterated_local_search(distances: Floats, random: RandomState, best: Integers, tour: Integers, kicks: int) -> None:
    """Perturb `tour` and improve it, `kicks` times. After each, `best` and `tour` are both the shortest so far."""
    shortest, inner = _lengths(distances, tour, 0, len(tour) - 1)[0], len(tour) - 2
    for kick in range(kicks):
        for _ in range(3 if kick else inner):
            one, other = 1 + below(random, inner), 1 + below(random, inner)
            _reverse(tour, min(one, other), max(one, other))
        while _improve(distances, tour):
            pass
        length = _lengths(distances, tour, 0, inner + 1)[0]
        kept, lost = (tour, best) if length <= shortest else (best, tour)
        shortest = min(shortest, length)
        for place in range(len(tour)):
            lost[place] = kept[place]


@tight
def _improve(distances: Floats, tour: Integers) -> bool:
    """One pass that turns parts of the tour round (2-opt) or moves up to three stops (Or-opt)."""
    improved = False
    for first in range(1, len(tour) - 1):
        forth = back = 0.0  # the length of the part from `first` to `last`, and of its reverse
        for last in range(first + 1, len(tour) - 1):
            forth, back = forth + distances[tour[last - 1], tour[last]], back + distances[tour[last], tour[last - 1]]
            before, after = tour[first - 1], tour[last + 1]
            outer = distances[before, tour[first]] + distances[tour[last], after]
            if _less(distances[before, tour[last]] + distances[tour[first], after] + back, outer + forth):
                _reverse(tour, first, last)
                improved, forth, back = True, back, forth
                continue
            cut = first
            while cut < last:  # swap the part up to `cut` with the part after it
                swapped = (
                    distances[before, tour[cut + 1]] + distances[tour[last], tour[first]] + distances[tour[cut], after]
                )
                if _less(swapped, outer + distances[tour[cut], tour[cut + 1]]):
                    _reverse(tour, first, cut)
                    _reverse(tour, cut + 1, last)
                    _reverse(tour, first, last)
                    improved, (forth, back) = True, _lengths(distances, tour, first, last)
                    break
                cut = max(cut + 1, last - 3) if cut == first + 2 else cut + 1
    return improved


@inline
def _lengths(distances: Floats, tour: Integers, first: int, last: int) -> tuple[float, float]:
    """Of a part of the tour, and of its reverse."""
    forth = back = 0.0
    for place in range(first, last):
        forth, back = forth + distances[tour[place], tour[place + 1]], back + distances[tour[place + 1], tour[place]]
    return forth, back


@inline
def _less(new: float, old: float) -> bool:
    return new < old * (1 - 1e-12)


@tight
def _reverse(tour: Integers, first: int, last: int) -> None:
    for i in range((last - first + 1) // 2):
        tour[first + i], tour[last - i] = tour[last - i], tour[first + i]
