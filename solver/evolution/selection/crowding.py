"""Crowding distances: how far a solution is from its neighbours on its front."""

from collections.abc import Callable

import numpy as np

from manyways.solver.evolution.selection.dominance import normalised, ranks
from manyways.solver.kernels.arrays import Floats, Integers


def crowding_distance(values: Floats, at_ends: tuple[float, float] | None) -> Floats:
    """The gap between a row's two neighbours in each column, as a share of the column's range, averaged.

    The least and the greatest of a column get `at_ends`, or else twice the gap to their one neighbour.
    """
    total = np.zeros(len(values))
    for column in normalised(values).T:
        order = column.argsort(kind="stable")
        steps = np.diff(column[order])
        if steps.any():
            first, last = at_ends or 2 * steps[[0, -1]]
            total[order] += np.concatenate([[first], steps[:-1] + steps[1:], [last]])
    return total / len(values.T)


def special_crowding(genes: Floats, costs: Floats) -> Floats:
    """The larger of the two spaces' distances if either is above its mean, else the smaller (wolf pack, Eq. 4)."""
    both = np.array([crowding_distance(genes, None), crowding_distance(costs, (1, 0))])
    uncrowded = (both > both.mean(axis=1, keepdims=True)).any(axis=0)
    return np.where(uncrowded, both.max(axis=0), both.min(axis=0))  # type: ignore[no-any-return]


def best_first(costs: Floats, distance: Callable[[Integers], Floats], count: int) -> Integers:
    """The best `count` rows in order: front by front, and within a front by falling crowding `distance`."""
    fronts = ranks(costs)
    spacing = np.zeros(len(costs))
    for front in np.unique(np.sort(fronts)[:count]):
        members = np.flatnonzero(fronts == front)
        spacing[members] = distance(members)
    return np.lexsort([-spacing, fronts])[:count]
