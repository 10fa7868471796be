"""The exact search, within a budget."""

from contextlib import suppress

import numpy as np

from manyways.solver.bounds.region import Region, find_region, region_of
from manyways.solver.exact import a_star, small
from manyways.solver.exact.labels.search import LabelSearch
from manyways.solver.exact.prover import Prover
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.network import size_in_bytes
from manyways.solver.network.problem import Problem
from manyways.solver.routes.graph import no_routes
from manyways.solver.routes.merging import Front
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.options import Options
from manyways.solver.search.outcome import Outcome

_QUICK_STEPS = 8000  # that the search may take under capped trees, however small the network


def search(problem: Problem, options: Options, seed: int, budget: Budget) -> Outcome:
    """All optimal routes, or with a tolerance, some that are proven to be within it.

    When the budget ends first: the points proven so far, of which the last may lack ties; with a tolerance, the best.
    """
    prover = None
    try:
        prover = begin(problem, budget)
        if isinstance(prover, Outcome):
            return prover
        prover.prove(budget)
        reason = None
    except (MemoryError, OutOfTime) as error:
        limit = limit_of(error)
        reason = f"the exact search reached the {limit} limit; raise {limit}_limit to prove more routes"
    if not isinstance(prover, Prover):
        return nothing(problem)._replace(reason=reason)
    return (prover.best() if problem.query.tolerance else prover.optimal())._replace(reason=reason)


def begin(problem: Problem, budget: Budget) -> Outcome | Prover:
    """The whole answer where one kernel finds it, else a prover. Raises MemoryError and OutOfTime."""
    if isinstance(problem, GridProblem):  # these two begin on the grid itself
        if a_star.suits(problem):
            return a_star.search(problem, budget) or nothing(problem, True)
        if small.suits(problem, budget) and (found := small.search(problem)) is not None:
            return Outcome("exact", *found, True, is_arranged=True)
    region = find_region(problem, budget, may_cap=True)
    if region.has_routes and region.is_capped:
        if found := _if_quick(region, budget.share(budget.remaining, budget.memory - region.nbytes, None)):
            return Outcome("exact", *found, True)
        network = region.network
        del region  # its trees give way to whole ones
        region = region_of(network, budget.share(budget.remaining, budget.memory - size_in_bytes(network), None))
    return Prover(problem, region) if region.has_routes else nothing(problem, True)


def _if_quick(region: Region, budget: Budget) -> Front | None:
    """All points and their routes, unless the labels take longer than whole trees would."""
    search = LabelSearch(region)
    with suppress(MemoryError):
        if search.run(budget, max(len(region.network.marks) / 2, _QUICK_STEPS)):
            return search.answer()
    return None


def nothing(problem: Problem, complete: bool = False) -> Outcome:
    return Outcome("exact", np.empty((0, len(problem.columns)), np.int64), no_routes(problem.start), complete)


def limit_of(error: MemoryError | OutOfTime) -> str:
    return "memory" if isinstance(error, MemoryError) else "time"
