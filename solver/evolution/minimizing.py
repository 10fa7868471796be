"""The papers' algorithms on real vectors."""

import math
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from manyways.maps.errors import InputError, shown, suggest
from manyways.solver.evolution.selection.dominance import on_front
from manyways.solver.evolution.spaces.objectives import Objectives
from manyways.solver.evolution.spaces.vectors import VectorSpace
from manyways.solver.kernels.arrays import Bools, Floats
from manyways.solver.query.numbers import as_integer, as_number
from manyways.solver.registry import ALGORITHMS
from manyways.solver.search.algorithm_options import EvolutionOptions
from manyways.solver.search.budget import Budget, Progress
from manyways.solver.search.options import checked_options

_NAMES = [name for name, algorithm in ALGORITHMS.items() if algorithm.on_vectors]
_MOST_POPULATION = 2000  # most of the algorithms hold the distances of all pairs
_EVALUATIONS_PER_VARIABLE = 10_000


@dataclass(frozen=True, eq=False)
class Solutions:
    """What `minimize` returns, sorted by costs."""

    x: Floats  # [solution, variable]
    costs: Floats  # [solution, objective]
    on_front: Bools  # [solution]: false where only commea's `epsilon` admits it
    algorithm: str
    seed: int
    evaluations: int
    reason: str | None  # why the search ended early


def minimize(
    problem: Any,
    algorithm: str = "commea",
    *,
    bounds: ArrayLike | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Solutions:
    """Minimise several objectives of real variables, and keep solutions that tie but lie far apart.

    >>> found = minimize(lambda x: [abs(x[0]), abs(abs(x[0]) - 1)], "moead-ad", bounds=[(-2, 2)], seed=1)
    >>> round(found.x.min()), round(found.x.max())
    (-1, 1)

    problem: a function from a vector to its objectives, a pymoo problem, or a test problem or its name.
    algorithm: commea, mmea-wi, moead-ad, wolf-pack, nsga2 or nsga2-ses.
    bounds: (lower, upper) for each variable. A function needs them; the other problems bring their own.
    vectorized: the function takes a row for each solution, and returns a row for each.
    options: as for `solve`. For each variable the defaults give 10,000 `evaluations`, and 100 of a `population`
        from 200 to 400.
    seed: makes a run that ends on its evaluations repeatable.
    time_limit: in seconds, by default none. At the limit the best so far is returned.
    progress: called with the share done, up to ten times a second. What it raises ends the search.

    Raises InputError for an argument that cannot be used, and for an objective that is not finite.
    """
    if not isinstance(algorithm, str) or algorithm not in _NAMES:
        message = f"minimize has no algorithm {shown(algorithm)}. {suggest(algorithm, _NAMES)}"
        raise InputError(message, "unknown_algorithm", "algorithm")
    values = checked_options(algorithm, ALGORITHMS[algorithm].options_class, options, on_routes=False)
    assert isinstance(values, EvolutionOptions)
    seed = secrets.randbits(31) if seed is None else as_integer(seed, "seed", 0, 2**63 - 1)
    seconds = math.inf if time_limit is None else as_number(time_limit, "time_limit", 0.001, math.inf)
    evolve = import_module(ALGORITHMS[algorithm].module).evolve
    budget = Budget(seconds, progress=progress)
    objectives = Objectives(problem, bounds, vectorized, budget)
    variables = len(objectives.box.lower)
    size = as_integer(values.population or 100 * min(max(variables, 2), 4), "options.population", 2, _MOST_POPULATION)
    allowance = values.evaluations or _EVALUATIONS_PER_VARIABLE * variables
    space = VectorSpace(objectives, variables, size, allowance, np.random.default_rng(seed), budget)
    for found in evolve(space, values):  # noqa: B007  (the last population is the result)
        budget.report(space.done)
    found = found[np.lexsort(found.costs.T[::-1])]
    reason = "the time limit was reached" if space.spent < allowance else None
    x = objectives.box.values(found.genes)
    return Solutions(x, found.costs, on_front(found.costs), algorithm, seed, space.spent, reason)
