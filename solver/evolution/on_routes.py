"""Run an algorithm that is written for any space on the legs of a query. `minimizing.py` runs it on real vectors."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from manyways.solver.evolution.encoding.routes import Routes
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.spaces.routes import LegRoutes, RouteSpace
from manyways.solver.evolution.spaces.space import Space
from manyways.solver.evolution.spaces.vectors import Vectors, VectorSpace
from manyways.solver.evolution.spaces.vias import via_space
from manyways.solver.evolution.waypoints.split import solve_by_legs
from manyways.solver.network.problem import Problem
from manyways.solver.search.algorithm_options import EvolutionOptions, GuidedOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

GuidedT = TypeVar("GuidedT", bound=GuidedOptions)
EvolutionT = TypeVar("EvolutionT", bound=EvolutionOptions)


def search_routes(
    name: str,
    evolve: Callable[[Space[LegRoutes], GuidedT], Iterator[LegRoutes]],
    problem: Problem,
    options: GuidedT,
    seed: int,
    budget: Budget,
) -> Outcome:
    """Run `evolve` on every leg, with routes as its solutions."""

    def optimiser(leg: Leg) -> Iterator[Routes]:
        return (found.routes for found in evolve(RouteSpace(leg, options), options))

    return solve_by_legs(name, problem, optimiser, options, seed, budget, options.guided)


def search_vias(
    name: str,
    evolve: Callable[[VectorSpace, EvolutionT], Iterator[Vectors]],
    problem: Problem,
    options: EvolutionT,
    seed: int,
    budget: Budget,
) -> Outcome:
    """Run `evolve` on every leg, with via points and weights as its solutions."""

    def optimiser(leg: Leg) -> Iterator[Routes]:
        space = via_space(leg, options)
        nothing = leg.archive.stored.take(np.arange(0))  # the space itself adds each route to the archive
        return (nothing for _ in evolve(space, options))

    return solve_by_legs(name, problem, optimiser, options, seed, budget)
