"""The routes of one leg as a space: MMEA-SES's operators, and 1 minus its Eq. 4 as the distance."""

from dataclasses import dataclass
from functools import cached_property
from math import isqrt

import numpy as np

from manyways.solver.evolution.encoding.routes import Routes, concatenate
from manyways.solver.evolution.selection.environmental import distinct
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.spaces.space import Space
from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.search.algorithm_options import EvolutionOptions, GuidedOptions, PairwiseOptions
from manyways.solver.search.budget import OutOfTime

_GENERATIONS = 100  # where `evaluations` is not given
_MOST_PAIRED, _BYTES_PER_PAIR = 1000, 400  # for the algorithms that hold tables of all pairs


@dataclass(frozen=True)
class LegRoutes:
    leg: Leg
    routes: Routes

    @cached_property
    def costs(self) -> Floats:
        return self.leg.penalised_costs(self.routes)

    def __len__(self) -> int:
        return self.routes.size

    def __getitem__(self, chosen: Integers | Bools | slice) -> "LegRoutes":
        return LegRoutes(self.leg, self.routes.take(np.arange(len(self))[chosen]))

    def __add__(self, other: "LegRoutes") -> "LegRoutes":
        return LegRoutes(self.leg, concatenate([self.routes, other.routes]))

    def distinct(self) -> "LegRoutes":
        return self[distinct(self.routes)]


def leg_allowance(leg: Leg, options: EvolutionOptions) -> int:
    """How many evaluations an algorithm may make on `leg`."""
    return leg.remaining if options.evaluations else min(leg.remaining, _GENERATIONS * leg.population)


class RouteSpace(Space[LegRoutes]):
    """When guided, it has MMEA-SES's guided operators, and every route is offered to the leg's archive."""

    dimensions = 2

    def __init__(self, leg: Leg, options: GuidedOptions) -> None:
        self._leg, self._guided, self._pairwise = leg, options.guided, isinstance(options, PairwiseOptions)
        self.rng, self.size, self.allowance = leg.rng, leg.population, leg_allowance(leg, options)
        self._last = leg.evaluations + self.allowance
        if self._pairwise:  # tables of all pairs bound the population
            free = min(leg.context.budget.memory - leg.context.nbytes, _BYTES_PER_PAIR * _MOST_PAIRED**2)
            self.size = min(self.size, max(2, isqrt(int(free / _BYTES_PER_PAIR))))

    @property
    def remaining(self) -> int:
        return self._last - self._leg.evaluations

    def sample(self, count: int) -> LegRoutes:
        count = min(count, self.remaining)
        return self._archived(self._leg.sample_guided(count) if self._guided else self._leg.sample(count))

    def vary(self, pool: LegRoutes, mothers: Integers, fathers: Integers) -> LegRoutes:
        vary = self._leg.vary_guided if self._guided else self._leg.vary
        return self._archived(vary(pool.routes, mothers[: self.remaining], fathers[: self.remaining]))

    def distances(self, these: LegRoutes, those: LegRoutes) -> Floats:
        if not self._pairwise and self._leg.context.budget.expired:  # a pairwise population is small enough to finish
            raise OutOfTime
        return 1 - self._leg.similarity(these.routes, those.routes)

    def special_selection(self, joint: LegRoutes) -> LegRoutes:
        return LegRoutes(self._leg, self._leg.survivors(joint.routes, self.size)[0])

    def _archived(self, routes: Routes) -> LegRoutes:
        if self._guided:
            self._leg.archive.add(routes)
        return LegRoutes(self._leg, routes)
