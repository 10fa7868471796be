"""The order of waypoints under one objective: a good one, and a bound on the best.

A tour runs from stop 0 through every other to the last. `gaps` is the symmetric table of distances between stops.
"""

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Floats, Integers
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.random import RandomState, below

_FEW = 12  # waypoints, whose every subset can be tried


def short_tour(gaps: Floats, random: RandomState) -> Integers:
    """By iterated local search. Each call may find another."""
    best, tour = np.tile(np.arange(len(gaps)), (2, 1))
    if len(gaps) > 3:
        _iterate(gaps, random, best, tour, 4 * len(gaps))
    return best  # type: ignore[no-any-return]


def tour_bound(gaps: Integers) -> int:
    """No tour is shorter. With few waypoints, one is as short."""
    return _over_subsets(gaps) if len(gaps) - 2 <= _FEW else _by_spanning_trees(gaps.astype(np.float64))


def _over_subsets(gaps: Integers) -> int:
    """Held and Karp's dynamic programme."""
    count = len(gaps) - 2
    subsets = np.arange(1 << count)
    best = np.full((len(subsets), count), UNREACHED)  # [the waypoints visited, the last of them]
    best[1 << np.arange(count), np.arange(count)] = gaps[0, 1:-1]
    for size in range(1, count):
        layer = subsets[np.bitwise_count(subsets) == size]
        for following in range(count):
            before = layer[layer >> following & 1 == 0]
            best[before | 1 << following, following] = (best[before] + gaps[1:-1, following + 1]).min(axis=1)
    return int((best[-1] + gaps[1:-1, -1]).min())


def _by_spanning_trees(gaps: Floats) -> int:
    """Held and Karp's bound: a tour is a spanning tree, and tolls on the stops push the least tree towards one."""
    wanted = np.array([1, *[2] * (len(gaps) - 2), 1])
    tolls, bound, step = np.zeros(len(gaps)), 0.0, 0.0
    for _ in range(80):
        degrees = np.zeros(len(gaps), np.int64)
        weight = _least_tree(gaps + tolls + tolls[:, None], degrees, np.full(len(gaps), np.inf), degrees.copy())
        bound = max(bound, weight - float(tolls @ wanted))
        step = step * 0.94 or bound / len(gaps) / 4
        tolls += step * (degrees - wanted)
    return int(np.ceil(bound * (1 - 1e-9)))


@tight
def _least_tree(gaps: Floats, degrees: Integers, nearest: Floats, parents: Integers) -> float:
    """Prim's algorithm. Returns the tree's weight, and leaves its `degrees`."""
    weight, newest = 0.0, 0
    for _ in range(len(gaps) - 1):
        joining = 0
        for stop in range(1, len(gaps)):
            if not degrees[stop]:
                if gaps[newest, stop] < nearest[stop]:
                    nearest[stop], parents[stop] = gaps[newest, stop], newest
                if nearest[stop] < nearest[joining]:
                    joining = stop
        weight, newest = weight + nearest[joining], joining
        degrees[joining] += 1
        degrees[parents[joining]] += 1
    return weight


@tight
def _iterate(gaps: Floats, random: RandomState, best: Integers, tour: Integers, kicks: int) -> None:
    shortest, inner = np.inf, len(tour) - 2
    for kick in range(kicks):
        for _ in range(3 if kick else inner):
            one, other = 1 + below(random, inner), 1 + below(random, inner)
            _flip(tour, min(one, other), max(one, other))
        while _improve(gaps, tour):
            pass
        length = 0.0
        for place in range(inner + 1):
            length += gaps[tour[place], tour[place + 1]]
        kept, lost = (tour, best) if length <= shortest else (best, tour)
        shortest = min(shortest, length)
        for place in range(len(tour)):
            lost[place] = kept[place]


@tight
def _improve(gaps: Floats, tour: Integers) -> bool:
    """One pass that turns parts of the tour round (2-opt) or moves up to three stops (Or-opt)."""
    improved = False
    for first in range(1, len(tour) - 1):
        for last in range(first + 1, len(tour) - 1):
            before, after = tour[first - 1], tour[last + 1]
            outer = gaps[before, tour[first]] + gaps[tour[last], after]
            if _less(gaps[before, tour[last]] + gaps[tour[first], after], outer):
                _flip(tour, first, last)
                improved = True
                continue
            cut = first
            while cut < last:  # swap the part up to `cut` with the part after it
                swapped = gaps[before, tour[cut + 1]] + gaps[tour[last], tour[first]] + gaps[tour[cut], after]
                if _less(swapped, outer + gaps[tour[cut], tour[cut + 1]]):
                    _flip(tour, first, cut)
                    _flip(tour, cut + 1, last)
                    _flip(tour, first, last)
                    improved = True
                    break
                cut = max(cut + 1, last - 3) if cut == first + 2 else cut + 1
    return improved


@inline
def _less(new: float, old: float) -> bool:
    return new < old * (1 - 1e-12)


@tight
def _flip(tour: Integers, first: int, last: int) -> None:
    for i in range((last - first + 1) // 2):
        tour[first + i], tour[last - i] = tour[last - i], tour[first + i]
