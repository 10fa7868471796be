"""Pareto dominance, non-dominated sorting, and the scaling of objectives."""

import moocore
import numpy as np

from manyways.solver.kernels.arrays import Bools, Floats, Integers


def on_front(costs: Floats) -> Bools:
    """Which rows no other dominates. Ties all count."""
    return moocore.is_nondominated(costs, keep_weakly=True)  # type: ignore[no-any-return]


def ranks(objectives: Floats) -> Integers:
    """Non-dominated sorting: 0 where no row dominates, 1 where only those do, and so on. Ties share a front."""
    if objectives.shape[1] == 1 or not len(objectives):
        return np.unique(objectives[:, 0], return_inverse=True)[1]
    return np.asarray(moocore.pareto_rank(objectives), np.int64)


def dominance(these: Floats, those: Floats) -> Bools:
    """[i, j]: whether `these[i]` dominates `those[j]`."""
    no_worse, better = np.ones((len(these), len(those)), np.bool_), np.zeros((len(these), len(those)), np.bool_)
    for mine, theirs in zip(these.T[:, :, None], np.ascontiguousarray(those.T), strict=True):
        no_worse &= mine <= theirs
        better |= mine < theirs
    return no_worse & better


def raw_fitness(dominates: Bools) -> Floats:
    """SPEA2's: the sum, over those that dominate a solution, of how many each dominates. 0 where none does."""
    return np.einsum("i,ij->j", dominates.sum(axis=1, dtype=float), dominates)  # type: ignore[no-any-return]


def spans(values: Floats) -> Floats:
    """The range of each column, or 1 where it has none: something to divide by."""
    ranges = np.ptp(values, axis=0)
    return np.where(ranges > 0, ranges, 1)


def normalised(values: Floats) -> Floats:
    """Each column scaled to run from 0 to 1."""
    return (values - values.min(axis=0)) / spans(values)  # type: ignore[no-any-return]
