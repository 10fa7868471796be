"""One legal route, found quickly and without a network, so that there is a result under any time or memory limit."""

import numpy as np

from manyways.solver.kernels.arrays import Indices
from manyways.solver.network.problem import Problem, Ways, Window
from manyways.solver.network.stop_places import stop_places


def any_route(problem: Problem) -> tuple[Indices, Window]:
    """The cells of a route that may be over the limits, and the first window that holds one. No stop is cut off."""
    for window in problem.windows():
        ways = problem.ways(window)
        legs = _in_given_order(problem, ways) if problem.trip.ordered else _nearest_next(problem, ways)
        if legs is not None and (last := ways.between(int(legs[-1][-1]), problem.goals)) is not None:
            cells = np.concatenate([*legs, last])
            end = stop_places(cells, problem.waypoints, problem.goals, problem.trip.ordered)[1][-1]
            return cells[: end + 1], window
    raise AssertionError("a stop is cut off")


def _in_given_order(problem: Problem, ways: Ways) -> list[Indices] | None:
    """The start, and then a leg to each waypoint."""
    legs = [np.array([problem.start], np.int32)]
    for waypoint in problem.waypoints:
        if (leg := ways.between(int(legs[-1][-1]), [waypoint])) is None:
            return None
        legs.append(leg)
    return legs


def _nearest_next(problem: Problem, ways: Ways) -> list[Indices] | None:
    """The start, and then legs that pass all waypoints. Each next one goes after the last stop that can reach it.

    If a route exists, then of any two waypoints one can reach the other. So it can reach the stop that follows it.
    """
    legs, waiting = [np.array([problem.start], np.int32)], problem.waypoints
    while waiting:
        distances = [ways.steps_apart(int(legs[-1][-1]), cell) for cell in waiting]
        waypoint, place = waiting[distances.index(min(distances))], len(legs)
        while (leg := ways.between(int(legs[place - 1][-1]), [waypoint])) is None:
            place -= 1
            if not place:
                return None
        legs.insert(place, leg)
        if place + 1 < len(legs):
            if (leg := ways.between(waypoint, [int(legs[place + 1][-1])])) is None:
                return None
            legs[place + 1] = leg
            waiting, leg = problem.waypoints, np.concatenate(legs)  # the leg that is gone may have passed some
        waiting = np.array(waiting)[~np.isin(waiting, leg)].tolist()
    return legs
