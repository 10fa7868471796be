"""A test problem: objectives over a box, with the answer that follows from their definition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Floats
from manyways.solver.query.numbers import as_integer


class Subset(NamedTuple):
    """One connected piece of the Pareto set."""

    points: Callable[[Floats], Floats]  # from shares of 0 to 1, to a row for each
    local: bool = False  # optimal only among its neighbours


@dataclass(frozen=True)
class Problem:
    """`evaluate` takes a row for each solution, and returns a row of objectives for each."""

    bounds: Sequence[tuple[float, float]]
    evaluate: Callable[[Floats], Floats]
    _subsets: Sequence[Subset]

    def pareto_sets(self, points: int = 2000, local: bool = False) -> list[Floats]:
        """About `points` optimal solutions, an array for each separate set. `local` adds the local sets."""
        subsets = [subset for subset in self._subsets if local or not subset.local]
        each = max(1, as_integer(points, "points", 1) // len(subsets))
        # The middles of equal parts: at their very ends, some sets touch a step of the function.
        return [subset.points((np.arange(each) + 0.5) / each) for subset in subsets]

    def pareto_set(self, points: int = 2000, local: bool = False) -> Floats:
        return np.concatenate(self.pareto_sets(points, local))

    def pareto_front(self, points: int = 2000, local: bool = False) -> Floats:
        return self.evaluate(self.pareto_set(points, local))


def segment(first: Sequence[float] | Floats, last: Sequence[float] | Floats, local: bool = False) -> Subset:
    return Subset(lambda shares: np.outer(1 - shares, first) + np.outer(shares, last), local)
