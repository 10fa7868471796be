"""The default algorithm: one search that has an answer and a proven gap at any time.

Trees give routes and bounds. The exact search goes first, and most queries end there. Otherwise approximate searches
lower the gap, MMEA-SES improves the routes, which tightens the pruning, and the label searches get the time that is
left.
"""

import math
from collections.abc import Callable

from manyways.solver.bounds.gap import gap_from_lower_bounds
from manyways.solver.exact.prover import Prover
from manyways.solver.exact.search import begin, limit_of, nothing
from manyways.solver.front.dominance import non_dominated
from manyways.solver.network.problem import Problem
from manyways.solver.network.reachability import cut_off
from manyways.solver.search import clock
from manyways.solver.search.algorithm_options import MmeaSesOptions
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.outcome import Outcome

# Shares of the time limit.
_SETTING_UP = 0.6  # at most, for the region or plain A*; else MMEA-SES answers alone
_FIRST_PROOF = 0.15  # for the exact search, before anything else
_LOWERING_GAP = 0.12
_SLICE = 0.05  # after which the exact search's pace is judged again
_FINISHING = 0.04  # kept back for building the answer
_SMALL_GAP = 0.02  # at which the label searches do better than MMEA-SES, which then gets only a slice

_LARGE_FRONT, _SAMPLE_STRIDE = 5000, 16
_MERGING_PASSES = 6  # of the test for dominance, whose time grows by about the power 1.5 of the points


def search(problem: Problem, options: MmeaSesOptions, seed: int, budget: Budget) -> Outcome:
    try:
        prover = begin(problem, budget.share(budget.seconds * _SETTING_UP, done=None))
    except (MemoryError, OutOfTime) as error:
        return _evolution_alone(problem, options, seed, budget, limit_of(error))
    if isinstance(prover, Outcome):
        return prover

    def attempt(step: Callable[[Budget], None], seconds: float) -> str | None:
        """Returns the limit that stopped `step`."""
        try:
            step(budget.share(seconds, done=None))
        except (MemoryError, OutOfTime) as error:
            return limit_of(error)
        return None

    def time_left() -> float:
        return budget.remaining - _FINISHING * budget.seconds - merging if math.isfinite(budget.seconds) else math.inf

    tolerance, spent, merging = problem.query.tolerance, _FIRST_PROOF * budget.seconds, 0.0
    limit = attempt(prover.prove, spent)
    if limit and not tolerance:
        attempt(prover.lower_gap, _LOWERING_GAP * budget.seconds)
    elif limit:
        limit = attempt(prover.prove, _LOWERING_GAP * budget.seconds)
    while limit == "time" and time_left() > 0 and _would_finish(prover, spent, time_left()):
        limit = attempt(prover.prove, min(_SLICE * budget.seconds, time_left()))
        spent += _SLICE * budget.seconds
    best = prover.best()
    if limit is None:
        return best

    is_close = prover.gap <= max(_SMALL_GAP, 8 * tolerance)
    seconds = min(time_left(), _SLICE * budget.seconds) if is_close else time_left()
    evolved = _evolve(problem, options, seed, budget.share(seconds, budget.memory - prover.nbytes, None), best)
    merging = _merging_time(problem, evolved)
    if time_left() < _FINISHING * budget.seconds:  # too little to make use of its routes
        return evolved._replace(gap=min(best.gap, prover.gap_of(evolved.costs)), reason=_reason(limit))

    prover.offer(evolved)
    if not tolerance and (limit == "memory" or prover.share_proven < 0.5):
        attempt(prover.lower_gap, time_left())
    if limit == "time" and time_left() > 0:
        limit = attempt(prover.prove, time_left())
    best = prover.best((evolved.costs, evolved.routes))
    if best.complete:
        return best
    return evolved._replace(costs=best.costs, routes=best.routes, gap=best.gap, reason=limit and _reason(limit))


def _would_finish(prover: Prover, spent: float, left: float) -> bool:
    """At the exact search's pace so far."""
    return spent * (1 - prover.share_proven) < left * prover.share_proven


def _merging_time(problem: Problem, evolved: Outcome) -> float:
    """About how long it takes to merge a front into the known routes and the answer. With many objectives, seconds."""
    if len(evolved.costs) < _LARGE_FRONT:
        return 0.0
    began = clock.now()
    non_dominated(evolved.costs[::_SAMPLE_STRIDE], problem.objectives)
    return (clock.now() - began) * math.pow(_SAMPLE_STRIDE, 1.5) * _MERGING_PASSES


def _evolution_alone(problem: Problem, options: MmeaSesOptions, seed: int, budget: Budget, limit: str) -> Outcome:
    if cut_off(problem):
        return nothing(problem, True)
    evolved = _evolve(problem, options, seed, budget.share(budget.remaining, done=None), None)
    return evolved._replace(reason=_reason(limit), gap=gap_from_lower_bounds(problem, evolved))


def _evolve(problem: Problem, options: MmeaSesOptions, seed: int, budget: Budget, known: Outcome | None) -> Outcome:
    from manyways.solver.evolution.algorithms import mmea_ses  # most queries never need it

    return mmea_ses.search(problem, options, seed, budget, known)


def _reason(limit: str) -> str:
    return f"the exact search ran out of {limit}, so MMEA-SES took over; raise {limit}_limit to prove more routes"
