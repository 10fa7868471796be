"""A user's problem, checked and turned into what the vector space calls."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from manyways.maps.errors import InputError, shown
from manyways.maps.objectives import MAX_OBJECTIVES
from manyways.solver.evolution.problems import Problem, load_problem
from manyways.solver.kernels.arrays import Floats
from manyways.solver.search.budget import Budget


class Box(NamedTuple):
    lower: Floats
    upper: Floats

    def values(self, genes: Floats) -> Floats:
        return np.minimum(self.lower + genes * (self.upper - self.lower), self.upper)


class Objectives:
    """Called with genes, it gives their costs. Raises InputError, also for what the function returns."""

    def __init__(self, problem: Any, bounds: Any, vectorized: bool, budget: Budget) -> None:
        problem = load_problem(problem) if isinstance(problem, str) else problem
        self._function: Callable[[Floats], Any]
        if isinstance(problem, Problem):
            self._function, own, vectorized = problem.evaluate, problem.bounds, True
        elif hasattr(problem, "n_var") and hasattr(problem, "evaluate"):
            self._function, own = _from_pymoo(problem)
            vectorized = not getattr(problem, "elementwise", False)
        elif callable(problem):
            self._function, own = problem, None
        else:
            message = f"problem must be a function, a pymoo problem or a test problem's name, not {shown(problem)}."
            raise InputError(message, field="problem")
        self.box = _box(own if bounds is None else bounds)
        if own is not None and len(own) != len(self.box.lower):
            raise InputError(f"bounds must have a pair for each of the {len(own)} variables.", field="bounds")
        self._vectorized, self._budget = vectorized, budget
        self._count: int | None = None

    def __call__(self, genes: Floats) -> Floats:
        x = self.box.values(genes)
        costs = self._table(self._function(x) if self._vectorized else self._one_by_one(x))
        if self._vectorized and len(costs) != len(x):
            message = f"a vectorized problem must return a row for each of its {len(x)} rows, not {len(costs)}."
            raise InputError(message, field="problem")
        if not np.isfinite(costs).all():
            row = np.isfinite(costs).all(axis=1).argmin()
            found = f"{shown(costs[row].tolist())} at x = {shown(self.box.values(genes[row]).tolist())}"
            raise InputError(f"problem returned {found}. Return a large finite penalty instead.", field="problem")
        return costs

    def _one_by_one(self, x: Floats) -> list[Any]:
        rows = []
        for row in x:
            rows.append(_copied(self._function(row)))
            self._budget.report(0)
            if self._budget.expired:
                break
        return rows

    def _table(self, returned: Any) -> Floats:
        try:
            costs = np.array(returned, float)
        except (TypeError, ValueError):
            costs = np.empty(())
        costs = costs[:, None] if costs.ndim == 1 else costs
        if costs.ndim != 2 or not 1 <= costs.shape[1] <= MAX_OBJECTIVES or self._count not in (None, costs.shape[1]):
            message = f"problem must return 1 to {MAX_OBJECTIVES} numbers for a solution, and always as many"
            raise InputError(f"{message}, not {shown(returned)}.", field="problem")
        self._count = costs.shape[1]
        return costs


def _copied(returned: Any) -> Any:
    """A function may fill and return the same array or list each time."""
    return returned.copy() if isinstance(returned, np.ndarray | list) else returned


def _from_pymoo(problem: Any) -> tuple[Callable[[Floats], Any], Any]:
    if getattr(problem, "n_constr", 0):
        raise InputError("problem has constraints: add their violation to the objectives instead.", field="problem")
    if isinstance(problem.xl, dict) or getattr(problem, "vtype", None) in (int, bool):
        raise InputError("problem has variables that are not real numbers.", field="problem")
    bounds = None if problem.xl is None or problem.xu is None else np.column_stack([problem.xl, problem.xu])
    return lambda x: problem.evaluate(x, return_values_of=["F"]), bounds


def _box(bounds: Any) -> Box:
    try:
        pairs = np.array(bounds, float)
    except (TypeError, ValueError):
        pairs = np.empty(())
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        message = (
            f"bounds must be a (lower, upper) pair for each variable, like [(0, 1), (-5, 5)], not {shown(bounds)}."
        )
        raise InputError(message, field="bounds")
    for i, (lower, upper) in enumerate(pairs.tolist()):
        if not 0 <= upper - lower < np.inf:
            raise InputError(f"bounds[{i}] must be finite, the lower first, not ({lower}, {upper}).", field="bounds")
    return Box(*pairs.T)
