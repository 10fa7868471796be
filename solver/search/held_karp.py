"""A lower bound on the cost of visiting waypoints in the best order (Held and Karp, 1970).

A path through the open waypoints is a spanning tree of them, so it costs at least the minimum spanning tree. Lagrange
multipliers on the waypoints push that tree towards a path. Any multipliers give a bound, and while they stay fixed the
bound is consistent: along an arc it falls by no more than the arc costs.

A tree has no direction, so an edge counts as the cheaper of its two ways. Little is lost by that, because each waypoint
first gets a potential which is taken off every way into it and paid once instead. Where the two ways differ only by
what their ends cost, as with sums over cells, the potentials make them equal.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Integers
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight

_MULTIPLIER, _POTENTIAL, _BEST_MULTIPLIER, _NEAREST, _PARENT, _DEGREE, WORK_ROWS = range(7)
NO_WAY = 3 << 60  # above every real cost, and below UNREACHED less any multipliers and potentials
_MOST_ROUNDS = 200
_SAFE = 1 << 52  # 64 multipliers and potentials below this cannot overflow a sum


class Tour(NamedTuple):
    """The stops under one cost: the waypoints, then the goal, then the start."""

    distances: Integers  # [from, to]: no way costs less, not counting what is paid for standing on `from`
    work: Integers  # [_MULTIPLIER ..., waypoint], zero at first


@kernel
def tour_bound(distances: Integers) -> int:
    """No way from the start through all waypoints to the goal costs less. `distances` is as in `Tour`."""
    return choose_multipliers(Tour(distances, np.zeros((WORK_ROWS, len(distances) - 2), np.int64)))


@inline
def add_bounds(one: int, other: int) -> int:
    return UNREACHED if max(one, other) >= NO_WAY else one + other


@inline
def entry_offset(tour: Tour, waypoint: int) -> int:
    """The bound at a node is `rest` plus the least, over open waypoints, of the way there plus this."""
    return tour.work[_MULTIPLIER, waypoint] - tour.work[_POTENTIAL, waypoint]  # type: ignore[no-any-return]


@tight
@short_loops
def rest(tour: Tour, open_set: int) -> int:
    """A bound on what follows the first of the waypoints in `open_set`, or UNREACHED if no way leads through them.

    Leaves the tree's degrees in `tour.work`.
    """
    work, waypoints, total = tour.work, tour.work.shape[1], 0
    last, to_goal = lowest_bit(open_set), UNREACHED
    for waypoint in range(waypoints):
        if open_set >> waypoint & 1:
            work[_NEAREST, waypoint], work[_DEGREE, waypoint], work[_PARENT, waypoint] = UNREACHED, 0, waypoint
            total += work[_POTENTIAL, waypoint] - 2 * work[_MULTIPLIER, waypoint]
            way = tour.distances[waypoint, waypoints] + work[_MULTIPLIER, waypoint]
            if way < to_goal:
                last, to_goal = waypoint, way
    work[_DEGREE, last] = 1
    if to_goal >= NO_WAY:
        return UNREACHED
    total, outside = total + to_goal, open_set & ~(1 << last)
    while outside:  # Prim's algorithm: _NEAREST is each outside waypoint's cheapest edge into the tree
        others, nearest = outside, lowest_bit(outside)
        while others:
            other = lowest_bit(others)
            others &= others - 1
            way = _edge(tour, last, other)
            if way < work[_NEAREST, other]:
                work[_NEAREST, other], work[_PARENT, other] = way, last
            if work[_NEAREST, other] < work[_NEAREST, nearest]:
                nearest = other
        if work[_NEAREST, nearest] >= NO_WAY:
            return UNREACHED
        total += work[_NEAREST, nearest]
        work[_DEGREE, nearest] += 1
        work[_DEGREE, work[_PARENT, nearest]] += 1
        last, outside = nearest, outside & ~(1 << nearest)
    return total


@inline
def _edge(tour: Tour, one: int, other: int) -> int:
    there = tour.distances[one, other] - tour.work[_POTENTIAL, other]
    back = tour.distances[other, one] - tour.work[_POTENTIAL, one]
    return min(there, back) + tour.work[_MULTIPLIER, one] + tour.work[_MULTIPLIER, other]  # type: ignore[no-any-return]


@tight
@short_loops
def choose_multipliers(tour: Tour) -> int:
    """Subgradient ascent: raise the multiplier of a waypoint with over two neighbours, and lower that of a leaf.

    Returns the best bound at the start, whose multipliers stay in `tour`.
    """
    work, waypoints, best, step = tour.work, tour.work.shape[1], -UNREACHED, 0.0
    if waypoints == 0:
        return tour.distances[1, 0]  # type: ignore[no-any-return]
    for waypoint in range(waypoints):
        there, back = tour.distances[0, waypoint], tour.distances[waypoint, 0]
        work[_POTENTIAL, waypoint] = there - back if max(there, back) < _SAFE else 0
    for _ in range(min(_MOST_ROUNDS, 10 * waypoints) if waypoints > 2 else 1):
        first, entry = 0, UNREACHED
        for waypoint in range(waypoints):
            way = tour.distances[waypoints + 1, waypoint] + entry_offset(tour, waypoint)
            if way < entry:
                first, entry = waypoint, way
        bound = add_bounds(entry, rest(tour, -1 if waypoints == 64 else (1 << waypoints) - 1))
        if best == -UNREACHED:
            if bound > _SAFE:
                return bound
            step = 0.3 * abs(bound) / waypoints
        if bound > best:
            best = bound
            for waypoint in range(waypoints):
                work[_BEST_MULTIPLIER, waypoint] = work[_MULTIPLIER, waypoint]
        work[_DEGREE, first] += 1
        for waypoint in range(waypoints):
            work[_MULTIPLIER, waypoint] += int(step + 1) * (work[_DEGREE, waypoint] - 2)
        step *= 0.96
    for waypoint in range(waypoints):
        work[_MULTIPLIER, waypoint] = work[_BEST_MULTIPLIER, waypoint]
    return max(best, 0)


@tight
@short_loops
def greedy_order(tour: Tour, order: Integers) -> bool:
    """Fill `order` with the waypoints: each next is the one that leaves the least bound. False at a dead end."""
    choose_multipliers(tour)
    waypoints = len(order)
    here, open_set = waypoints + 1, -1 if waypoints == 64 else (1 << waypoints) - 1
    for place in range(waypoints):
        best = UNREACHED
        for waypoint in range(waypoints):
            others = open_set & ~(1 << waypoint)
            if others != open_set:
                onward = UNREACHED if others else tour.distances[waypoint, waypoints]
                for other in range(waypoints):
                    if others >> other & 1:
                        onward = min(onward, tour.distances[waypoint, other] + entry_offset(tour, other))
                onward = add_bounds(onward, rest(tour, others) if others else 0)
                bound = add_bounds(tour.distances[here, waypoint], onward)
                if bound < best:
                    best, order[place] = bound, waypoint
        if best == UNREACHED:
            return False
        here, open_set = order[place], open_set & ~(1 << order[place])
    return True
