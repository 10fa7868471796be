"""Lower bounds on the cost still to pay, under each row of weights: the way to the next stop, plus the `rest`.

For waypoints in any order, that is the Held-Karp bound. Under a row that is one column alone, the bound is consistent.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.arrays import UNREACHED, Integers
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import inline, kernel, short_loops, tight
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.network import NO_HEADING, Network, first_stage
from manyways.solver.search import held_karp
from manyways.solver.search.held_karp import WORK_ROWS, Tour, add_bounds, choose_multipliers, entry_offset


class Bounds(NamedTuple):
    """The stops are the waypoints, then all goals as one."""

    distances: Integers  # [row, stop, node]: those of backward `Trees`
    straight: NDArray[np.uint16]  # likewise
    turns: Integers  # [row]: the weight of a turn
    between: Integers  # [row, from, to]: for each row, a `Tour`'s distances
    work: Integers  # [row, ...]: for each row, a `Tour`'s work
    at_start: Integers  # [row]: the bound at the start, or UNREACHED when there is no route
    ordered: bool


@kernel
@short_loops
def new_bounds(network: Network, distances: Integers, straight: NDArray[np.uint16], turns: Integers) -> Bounds:
    rows, waypoints = len(turns), network.waypoints
    between, work = (
        np.zeros((rows, waypoints + 2, waypoints + 2), np.int64),
        np.zeros((rows, WORK_ROWS, waypoints), np.int64),
    )
    bounds = Bounds(distances, straight, turns, between, work, np.empty(rows, np.int64), network.ordered)
    for row in range(rows):
        _bound_start(by_reference(network), by_reference(bounds), row)
    return bounds


@inline
def _bound_start(network: Network, bounds: Bounds, row: int) -> None:
    waypoints, between = network.waypoints, bounds.between[row]
    for origin in range(waypoints + 2):
        node = network.start if origin > waypoints else network.stops[min(origin, len(network.stops) - 1)]
        for stop in range(waypoints + 1):
            between[origin, stop] = bounds.distances[row, stop, node]
    is_possible = True
    if waypoints and not network.ordered:
        # Some order exists if the start reaches each waypoint, each reaches a goal, and of any two one reaches the
        # other.
        for one in range(waypoints):
            is_possible &= max(between[waypoints + 1, one], between[one, waypoints]) < UNREACHED
            for other in range(one):
                is_possible &= min(between[one, other], between[other, one]) < UNREACHED
        if is_possible:
            choose_multipliers(Tour(between, bounds.work[row]))
    stage = first_stage(waypoints, network.ordered)
    entry = to_next_stop(bounds, row, stage, network.start, NO_HEADING)
    bounds.at_start[row] = add_bounds(entry, rest(bounds, row, stage)) if is_possible else UNREACHED


@inline
def to_next_stop(bounds: Bounds, row: int, stage: int, node: int, heading: int) -> int:
    if bounds.ordered or stage == 0:
        return to_stop(bounds, row, bounds.work.shape[2] - stage, node, heading)
    least, tour = UNREACHED, Tour(bounds.between[row], bounds.work[row])
    while stage:
        waypoint, stage = lowest_bit(stage), stage & stage - 1
        least = min(least, to_stop(bounds, row, waypoint, node, heading) + entry_offset(tour, waypoint))
    return least


@inline
def to_stop(bounds: Bounds, row: int, stop: int, node: int, heading: int) -> int:
    must_turn = bounds.turns[row] > 0 and not bounds.straight[row, stop, node] >> heading & 1
    return bounds.distances[row, stop, node] + must_turn * bounds.turns[row]  # type: ignore[no-any-return]


@tight
@short_loops
def rest(bounds: Bounds, row: int, stage: int) -> int:
    """A bound on what follows the next stop."""
    if stage and not bounds.ordered:
        return held_karp.rest(Tour(bounds.between[row], bounds.work[row]), stage)
    waypoints, total = bounds.work.shape[2], 0
    for stop in range(waypoints - stage, waypoints):
        total = add_bounds(total, bounds.between[row, stop, stop + 1])
    return total
