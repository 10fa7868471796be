"""Mating selection (Algorithm 1, line 3) and the special environmental selection (Algorithm 2)."""

import numpy as np

from manyways.solver.evolution.diversity import second_selection
from manyways.solver.evolution.encoding import Routes
from manyways.solver.evolution.route_space import RouteSpace
from manyways.solver.evolution.sorting import ranks
from manyways.solver.kernels.arrays import Floats, Integers


def tournament(rng: np.random.Generator, fitness: Floats, count: int) -> Integers:
    """The winners of `count` binary tournaments, in which the lower fitness wins."""
    one, other = rng.integers(len(fitness), size=(2, count))
    winners: Integers = np.where(fitness[one] <= fitness[other], one, other)
    return winners


def distinct(routes: Routes) -> Integers:
    """Line 1, DelEqualSolutions: the index of one copy of each route."""
    return np.unique(routes.signatures, return_index=True)[1]


def environmental_selection(space: RouteSpace, routes: Routes, count: int) -> tuple[Routes, Floats]:
    """At most `count` of `routes`, and their fd. Whole fronts stay; the one that does not fit is thinned."""
    candidates = distinct(routes)
    fronts = ranks(space.evaluate(routes)[candidates])
    last = np.sort(fronts)[:count][-1]
    routes = routes.take(candidates[fronts <= last])
    kept, fitness = second_selection(space.network, routes, fronts[fronts <= last] == last, count)
    return routes.take(kept), fitness
