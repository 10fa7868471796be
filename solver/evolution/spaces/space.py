"""All that an algorithm knows of what it searches in."""

from abc import ABC, abstractmethod
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from manyways.solver.evolution.selection import tournament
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
    allowance: int  # of evaluations
    dimensions: int  # how fast the room round a solution grows with the distance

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

    def breed(self, pool: P, fitness: Floats, count: int) -> P:
        """Children of parents that each won a tournament, in which the lower `fitness` wins."""
        return self.vary(pool, tournament(self.rng, fitness, count), tournament(self.rng, fitness, count))
