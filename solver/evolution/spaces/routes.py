"""The routes of one leg as a space: MMEA-SES's operators, and 1 minus its Eq. 4 as the distance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isqrt
from typing import TypeVar

import numpy as np

from manyways.solver.evolution.encoding import Routes, concatenate
from manyways.solver.evolution.route_space import RouteSpace
from manyways.solver.evolution.selection import distinct, environmental_selection
from manyways.solver.evolution.spaces.space import Space
from manyways.solver.evolution.split import solve_by_legs
from manyways.solver.evolution.trees import OutOfTime
from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.search.algorithm_options import EvolutionOptions, GuidedOptions, PairwiseOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

_GENERATIONS = 100  # where `evaluations` is not given
_MOST_PAIRED, _BYTES_PER_PAIR = 1000, 400

OptionsT = TypeVar("OptionsT", bound=GuidedOptions)


@dataclass(frozen=True)
class LegRoutes:
    leg: RouteSpace
    routes: Routes

    @cached_property
    def costs(self) -> Floats:
        return self.leg.evaluate(self.routes)

    def __len__(self) -> int:
        return self.routes.size

    def __getitem__(self, chosen: Integers | Bools | slice) -> "LegRoutes":
        return LegRoutes(self.leg, self.routes.take(np.arange(len(self))[chosen]))

    def __add__(self, other: "LegRoutes") -> "LegRoutes":
        return LegRoutes(self.leg, concatenate([self.routes, other.routes]))

    def distinct(self) -> "LegRoutes":
        return self[distinct(self.routes)]


def leg_allowance(leg: RouteSpace, options: EvolutionOptions) -> int:
    return leg.remaining if options.evaluations else min(leg.remaining, _GENERATIONS * leg.population)


class LegSpace(Space[LegRoutes]):
    """When guided, it has MMEA-SES's guided operators, and its archive sees every route."""

    dimensions = 2

    def __init__(self, leg: RouteSpace, options: GuidedOptions) -> None:
        self._leg, self._guided, self._pairwise = leg, options.guided, isinstance(options, PairwiseOptions)
        self.rng, self.size, self.allowance = leg.rng, leg.population, leg_allowance(leg, options)
        self._last = leg.evaluations + self.allowance
        if self._pairwise:  # tables of all pairs bound the population
            free = min(leg.terrain.budget.memory - leg.terrain.nbytes, _BYTES_PER_PAIR * _MOST_PAIRED**2)
            self.size = min(self.size, max(2, isqrt(int(free / _BYTES_PER_PAIR))))

    @property
    def remaining(self) -> int:
        return self._last - self._leg.evaluations

    def sample(self, count: int) -> LegRoutes:
        count = min(count, self.remaining)
        return self._seen(self._leg.scout(count) if self._guided else self._leg.sample(count))

    def vary(self, pool: LegRoutes, mothers: Integers, fathers: Integers) -> LegRoutes:
        vary = self._leg.vary_guided if self._guided else self._leg.vary
        return self._seen(vary(pool.routes, mothers[: self.remaining], fathers[: self.remaining]))

    def distances(self, these: LegRoutes, those: LegRoutes) -> Floats:
        if not self._pairwise and self._leg.terrain.budget.expired:  # a pairwise population is small enough to finish
            raise OutOfTime
        return 1 - self._leg.similarity(these.routes, those.routes)

    def special_selection(self, joint: LegRoutes) -> LegRoutes:
        return LegRoutes(self._leg, environmental_selection(self._leg, joint.routes, self.size)[0])

    def _seen(self, routes: Routes) -> LegRoutes:
        if self._guided:
            self._leg.archive.add(routes)
        return LegRoutes(self._leg, routes)


def search_routes(
    name: str,
    evolve: Callable[[Space[LegRoutes], OptionsT], Iterator[LegRoutes]],
    graph: CostGraph,
    options: OptionsT,
    seed: int,
    budget: Budget,
) -> Outcome:
    """Run `evolve` on every leg."""

    def optimiser(leg: RouteSpace) -> Iterator[Routes]:
        return (answer.routes for answer in evolve(LegSpace(leg, options), options))

    return solve_by_legs(name, graph, optimiser, options, seed, budget, options.guided)
