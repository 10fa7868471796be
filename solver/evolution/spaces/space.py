"""The interface between an algorithm and its decision space, so that one algorithm serves vectors and routes."""

from abc import ABC, abstractmethod
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from manyways.solver.evolution.selection.local_convergence import local_convergence
from manyways.solver.evolution.selection.tournament import tournament
from manyways.solver.kernels.arrays import Bools, Floats, Integers


class Population(Protocol):
    """Evaluated solutions. They are indexed as an array is, and joined with `+`."""

    @property
    def costs(self) -> Floats: ...

    def __len__(self) -> int: ...

    def __getitem__(self, chosen: Integers | Bools | slice) -> Self: ...

    def __add__(self, other: Self) -> Self: ...

    def distinct(self) -> Self: ...


P = TypeVar("P", bound=Population)


class Space(ABC, Generic[P]):
    """`sample` and `vary` evaluate what they make. They make fewer than asked when the run ends, but at least one."""

    rng: np.random.Generator
    size: int  # the papers' N
    allowance: int  # how many evaluations the run may make
    dimensions: int  # of the decision space: the volume near a solution grows as the distance to this power

    @property
    @abstractmethod
    def remaining(self) -> int:
        """The evaluations left."""

    @abstractmethod
    def sample(self, count: int) -> P:
        """Random solutions."""

    @abstractmethod
    def vary(self, pool: P, mothers: Integers, fathers: Integers) -> P:
        """A child of each pair, by crossover and mutation."""

    @abstractmethod
    def distances(self, these: P, those: P) -> Floats:
        """The distance from each of `these` to each of `those`, on a scale where 1 is far."""

    @abstractmethod
    def special_selection(self, joint: P) -> P:
        """MMEA-SES's Algorithm 2: no repeats, whole fronts while they fit, and of the next the least crowded."""

    @property
    def done(self) -> float:
        """The share of the evaluations that is spent. Schedules follow this and not the clock, so a seed repeats."""
        return 1 - self.remaining / self.allowance

    def locally_non_dominated(self, population: P) -> P:
        """The members that no neighbour dominates."""
        distances = self.distances(population, population)
        return population[local_convergence(population.costs, distances, self.dimensions) == 0]

    def breed(self, pool: P, fitness: Floats, count: int) -> P:
        """Children of parents that each won a tournament, in which the lower `fitness` wins."""
        return self.vary(pool, tournament(self.rng, fitness, count), tournament(self.rng, fitness, count))
