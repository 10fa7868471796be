"""Real vectors in a box. Genes are shares of each variable's range, so that no variable outweighs another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from manyways.solver.evolution.methods.thinning import thin_by_company
from manyways.solver.evolution.sorting import ranks
from manyways.solver.evolution.spaces.space import Space
from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.search.budget import Budget

_INDEX = 20  # the distribution index of both operators, in all the papers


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
        return self.evaluate(mutated(crossed(pool.genes[mothers], pool.genes[fathers], self.rng).clip(0, 1), self.rng))

    def distances(self, these: Vectors, those: Vectors) -> Floats:
        return cdist(these.genes, those.genes)  # type: ignore[no-any-return]

    def special_selection(self, joint: Vectors) -> Vectors:
        joint = joint.distinct()
        fronts = ranks(joint.costs)
        last = np.sort(fronts)[: self.size][-1]
        better = joint[fronts < last]
        joint = better + joint[fronts == last]
        return joint[thin_by_company(self.distances(joint, joint), self.size, len(better))]


def crossed(mothers: Floats, fathers: Floats, rng: np.random.Generator) -> Floats:
    """Simulated binary crossover: half the variables stay the mother's, the others land near either parent's."""
    draw, side, mixed = rng.random((3, *mothers.shape))
    spread = np.where(draw <= 0.5, 2 * draw, 1 / (2 - 2 * draw)) ** (1 / (_INDEX + 1))
    children = (mothers + fathers + np.where(side < 0.5, spread, -spread) * (mothers - fathers)) / 2
    return np.where(mixed < 0.5, children, mothers)


def mutated(genes: Floats, rng: np.random.Generator) -> Floats:
    """Polynomial mutation within the box, of one variable on average."""
    draw, chosen = rng.random((2, *genes.shape))
    down = draw < 0.5
    room, pull = np.where(down, genes, 1 - genes), 2 * np.minimum(draw, 1 - draw)
    step = 1 - (pull + (1 - pull) * (1 - room) ** (_INDEX + 1)) ** (1 / (_INDEX + 1))
    return (genes + np.where(down, -step, step) * (chosen < 1 / genes.shape[1])).clip(0, 1)  # type: ignore[no-any-return]
