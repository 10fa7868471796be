"""A route's legs, which run from stop to stop: taking them apart, and putting them together."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.network.problem import Problem
from manyways.solver.network.stop_places import stop_places


def legs_of(problem: Problem, cells: Indices) -> list[Indices]:
    return [cells[first : last + 1] for first, last in pairwise(_stops(problem, cells))]


def leg_costs(problem: Problem, leg: Indices) -> Integers:
    """[column]: what is paid after its first cell."""
    return problem.evaluate(leg) - problem.evaluate(leg[:1])


def joined(problem: Problem, legs: Sequence[Indices]) -> Indices:
    """A new leg may pass a later waypoint, and then the route may be over before its last leg is."""
    cells = np.concatenate([legs[0][:1], *(leg[1:] for leg in legs)])
    return cells[: _stops(problem, cells)[-1] + 1]


def _stops(problem: Problem, cells: Indices) -> list[int]:
    return stop_places(cells, problem.waypoints, problem.goals, problem.trip.ordered)[1]
