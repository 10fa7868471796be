"""A route's legs, which run from stop to stop: taking them apart, and putting them together."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from manyways.solver.kernels.arrays import Indices
from manyways.solver.network.problem import Problem


def legs_of(problem: Problem, cells: Indices) -> list[Indices]:
    return [cells[first : last + 1] for first, last in pairwise(_stops(problem, cells))]


def joined(problem: Problem, legs: Sequence[Indices]) -> Indices:
    """A new leg may pass a later waypoint, and then the route may be over before its last leg is."""
    cells = np.concatenate([legs[0][:1], *(leg[1:] for leg in legs)])
    return cells[: _stops(problem, cells)[-1] + 1]


def _stops(problem: Problem, cells: Indices) -> list[int]:
    """The places in `cells` of the start, of each waypoint where it counts, and of the end."""
    places = [0]
    for waypoint in problem.waypoints:
        since = places[-1] if problem.query.ordered else 0
        places.append(since + int((cells[since:] == waypoint).argmax()))
    places.sort()
    return [*places, places[-1] + int(np.isin(cells[places[-1] :], problem.goals).argmax())]
