"""The points that stand for a front best, in order of need."""

import numpy as np

from manyways.solver.kernels.arrays import Floats

DEFAULT_SHORTLIST = 5


def shortlist(costs: Floats, k: int) -> list[int]:
    """Up to `k` rows of `costs`: each column's best, then whichever most lowers the factor by which a row is missed.

    A row is missed by the least factor within which a chosen one matches it in every column.
    """
    if not len(costs):
        return []
    columns = np.ascontiguousarray(costs.T, np.float64)
    chosen = list(dict.fromkeys(columns.argmin(axis=1).tolist()))[:k]
    missed = np.full(len(costs), np.inf)
    for row in chosen:
        np.minimum(missed, _factors(columns[:, row, None], columns), out=missed)
    while len(chosen) < min(k, len(costs)):
        missed[chosen] = 0
        row, missed = _most_needed(columns, missed, chosen)
        chosen.append(row)
    return chosen


def _most_needed(columns: Floats, missed: Floats, chosen: list[int]) -> tuple[int, Floats]:
    """The row after which the greatest factor is least, and the factors then. Of equals, the nearest to the worst.

    Trying every row against every other would take quadratic time. A few rows that stay missed bound that factor from
    below for all rows at once, and more are added until the row with the least bound achieves it.
    """
    worst = int(missed.argmax())
    to_worst = _factors(columns, columns[:, worst, None])
    bounds = np.minimum(missed[worst], to_worst)
    is_free = np.ones(len(missed), np.bool_)
    is_free[chosen] = False
    while True:
        least = np.flatnonzero(is_free & (bounds == bounds[is_free].min()))
        row = int(least[to_worst[least].argmin()])
        after = np.minimum(missed, _factors(columns[:, row, None], columns))
        left = int(after.argmax())
        if after[left] <= bounds[row]:
            return row, after
        np.maximum(bounds, np.minimum(missed[left], _factors(columns, columns[:, left, None])), out=bounds)


def _factors(costs: Floats, others: Floats) -> Floats:
    """The least factor, from 1, that makes `others` cost at least `costs`. Both are [column, row], and broadcast."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(costs > others, costs / others, 1.0).max(axis=0)  # type: ignore[no-any-return]
