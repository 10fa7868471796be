"""Real vectors in a box. Genes are shares of each variable's range, so that no variable outweighs another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from manyways.solver.evolution.operators.polynomial_mutation import polynomial_mutation
from manyways.solver.evolution.operators.sbx import simulated_binary_crossover
from manyways.solver.evolution.selection.dominance import ranks
from manyways.solver.evolution.selection.truncation import truncate_by_crowding
from manyways.solver.evolution.spaces.space import Space
from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.search.budget import Budget


@dataclass(frozen=True)
class Vectors:
    genes: Floats
    costs: Floats

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, chosen: Integers | Bools | slice) -> "Vectors":
        return Vectors(self.genes[chosen], self.costs[chosen])

    def __add__(self, other: "Vectors") -> "Vectors":
        return Vectors(np.concatenate([self.genes, other.genes]), np.concatenate([self.costs, other.costs]))

    def distinct(self) -> "Vectors":
        rows = np.ascontiguousarray(self.genes).view(f"V{self.genes[0].nbytes}")
        return self[np.sort(np.unique(rows, return_index=True)[1])]


@dataclass
class VectorSpace(Space[Vectors]):
    objectives: Callable[[Floats], Floats]  # a row of costs for each row of genes, or for the first few if time is up
    dimensions: int
    size: int
    allowance: int
    rng: np.random.Generator
    budget: Budget
    spent: int = 0

    @property
    def remaining(self) -> int:
        return 0 if self.budget.expired else self.allowance - self.spent

    def evaluate(self, genes: Floats) -> Vectors:
        costs = self.objectives(genes[: self.allowance - self.spent])
        self.spent += len(costs)
        return Vectors(genes[: len(costs)], costs)

    def sample(self, count: int) -> Vectors:
        return self.evaluate(self.rng.random((count, self.dimensions)))

    def vary(self, pool: Vectors, mothers: Integers, fathers: Integers) -> Vectors:
        children = simulated_binary_crossover(pool.genes[mothers], pool.genes[fathers], self.rng).clip(0, 1)
        return self.evaluate(polynomial_mutation(children, self.rng))

    def distances(self, these: Vectors, those: Vectors) -> Floats:
        return cdist(these.genes, those.genes)  # type: ignore[no-any-return]

    def special_selection(self, joint: Vectors) -> Vectors:
        joint = joint.distinct()
        fronts = ranks(joint.costs)
        last = np.sort(fronts)[: self.size][-1]
        better = joint[fronts < last]
        joint = better + joint[fronts == last]
        return joint[truncate_by_crowding(self.distances(joint, joint), self.size, len(better))]
