"""A proven gap for the routes of an algorithm that proves none itself."""

import math
from contextlib import suppress

import numpy as np

from manyways.solver.bounds.corners import Feasible, corners_of, gap_of
from manyways.solver.bounds.region import find_region
from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.network.problem import Problem
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.outcome import Outcome

_ARCS_PER_EVALUATION = 10  # that the trees may follow, which keeps them to a small part of the search's time
_ROUND_ARCS = 500_000  # what a round of trees costs in Python, in arcs
_MOST_ROWS = 32


def gap_from_lower_bounds(problem: Problem, outcome: Outcome) -> float:
    """Against the outcome's own `lower_bounds`, which takes no search."""
    objectives = problem.objectives
    if outcome.lower_bounds is None or not len(outcome.costs):
        return math.inf
    lowest, limits = outcome.lower_bounds[:objectives].copy(), problem.limits[:objectives].copy()
    feasible = Feasible(lowest, limits, np.empty((0, objectives)), np.empty(0))
    return gap_of(corners_of(outcome.costs[:, :objectives], feasible), feasible)


def proven_gap(problem: Problem, outcome: Outcome, budget: Budget) -> float:
    """Against weighted bounds. How many goes by the outcome's evaluations, so that a seed repeats the gap too."""
    gap, rows = gap_from_lower_bounds(problem, outcome), 2 * problem.objectives + 3
    work = _ARCS_PER_EVALUATION * (outcome.evaluations or 0)
    if gap and len(outcome.costs) and work > _ROUND_ARCS and problem.objectives > 1:
        with suppress(MemoryError, OutOfTime):
            weighted = WeightedBounds(find_region(problem, budget))
            while weighted.rows < _MOST_ROWS and work > 0:
                work -= rows * weighted.row_work + _ROUND_ARCS
                weighted.refine(rows, budget, for_gap=True)
                gap, rows = min(gap, weighted.gap(outcome.costs[:, : problem.objectives])), weighted.rows
    return gap
