"""The order in which trees and label searches take turns, and what they have proven at any time.

All choices go by counts of work, never by the clock, so a search that is not interrupted always gives one answer.
"""

import math
from functools import cached_property

import numpy as np

from manyways.solver.bounds.region import Region
from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.exact.approximation import Approximation
from manyways.solver.exact.labels.search import LabelSearch
from manyways.solver.exact.schedule import (
    FIRST_STEPS,
    MOST_PRUNED_OBJECTIVES,
    MOST_ROWS,
    Schedule,
    exact_share,
    least_steps_before_round,
    rows_at_once,
    rows_to_add,
    steps_of_row,
)
from manyways.solver.front.covering import covering
from manyways.solver.front.dominance import non_dominated
from manyways.solver.kernels.arrays import Integers
from manyways.solver.network.problem import Problem
from manyways.solver.routes.graph import no_routes
from manyways.solver.routes.listed import first_path, graph_of
from manyways.solver.routes.merging import Front, merged
from manyways.solver.routes.order import ordered
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

_PROOF_SHARE = 0.75  # of the tolerance. The rest allows points to be dropped
_HARD_PROOF_SHARE = 0.9  # with over two objectives, where a slightly smaller gap can cost many times the work
_STALLED = 0.7  # a round of trees that leaves more than this share of the gap has stopped paying
_APPROXIMATION_FACTOR = 0.4  # by which one approximation lowers the gap
_HARD_APPROXIMATION_FACTOR = 0.65  # of a small gap with over two objectives: one that does not end proves nothing
_NEAR_TARGET = 1.3  # an approximation within this factor of the target is left out, as it costs nearly as much
_EXACT_MEMORY = 1 / 8  # the share that the exact search may take beside the proof of a tolerance
_BRIEF_SECONDS = 0.05
_LEAST_GAP, _SMALL_GAP = 1e-4, 0.1


class Prover:
    """Each method that takes a budget raises MemoryError and OutOfTime, and goes on from there when called again."""

    def __init__(self, problem: Problem, region: Region) -> None:
        self._problem, self._region, self._region_bytes = problem, region, region.nbytes
        self._exact: LabelSearch | None = LabelSearch(region)  # None once it has run out of memory
        self._proven = _no_points(problem)  # what it had found by then
        self._has_tried_exact = False
        self._schedule = Schedule()
        self._approximation: Approximation | None = None
        self._trees_pay = self._trees_fit = True
        self.is_complete = False
        self.gap = math.inf  # of the known routes

    @cached_property
    def weighted(self) -> WeightedBounds:
        return WeightedBounds(self._region)

    @property
    def nbytes(self) -> int:
        return self._bytes_without(None)

    @property
    def share_proven(self) -> float:
        """How far the exact search has come along the known front."""
        if self._exact is None:
            return 0.0
        (column, reached), known = self._exact.leading, self.weighted.known.costs
        least, most = (known[:, column].min(), known[:, column].max()) if len(known) else (0, 0)
        return float(np.clip((reached - least) / (most - least), 0, 1)) if most > least else 0.0

    def prove(self, budget: Budget) -> None:
        """Find all optimal routes, or with a tolerance, routes that are proven to be within it."""
        tolerance = self._problem.query.tolerance
        if not tolerance:
            while not self._run_exact(budget, self._steps_until_round()):
                self._improve_pruning(budget)
        elif self._has_tried_exact or not self._run_exact(budget, FIRST_STEPS):
            share = _PROOF_SHARE if self._problem.objectives <= 2 else _HARD_PROOF_SHARE
            while self.gap > share * tolerance and not self.is_complete:
                self._advance_both(budget, share * tolerance)
            self.is_complete |= not len(self.weighted.known.costs)  # any route would need a known one near it

    def lower_gap(self, budget: Budget, target: float = _LEAST_GAP) -> None:
        try:
            while self.gap > target:
                self._advance_gap(budget, target)
        finally:
            self._update_pruning()

    def offer(self, outcome: Outcome) -> None:
        """Take in what another algorithm has found."""
        start, routes = np.int32(self._problem.start), outcome.routes
        self.weighted.known.offer((outcome.costs, lambda point: np.append(start, first_path(routes, point))))
        self._set_gap(self.weighted.gap())
        self._update_pruning()

    def optimal(self) -> Outcome:
        """The routes that are proven optimal."""
        costs, routes = self._answer()
        if self.is_complete:
            return Outcome("exact", costs, routes, True)
        return Outcome("exact", costs, routes, lower_bounds=self._region.lowest, gap=self.gap_of(costs))

    def best(self, others: Front | None = None) -> Outcome:
        """The routes that are proven optimal, `others`, and those known ones that lower the gap noticeably.

        Once the tolerance is proven, only as many as that needs.
        """
        if self.is_complete:
            return self.optimal()
        problem, known, tolerance = self._problem, self.weighted.known, self._problem.query.tolerance
        if self._approximation is not None:
            self._approximation.offer_routes()
        if tolerance and self.gap <= tolerance:
            front, spare = _no_points(problem), (1 + tolerance) / (1 + self.gap) - 1
        else:
            front, spare = self._answer(), min(self.gap, _SMALL_GAP) / 10
            front = front if others is None else merged(front, others, problem.objectives)
        both = np.concatenate((front[0][:, : problem.objectives], known.costs))
        missing = non_dominated(both, problem.objectives) - len(front[0])
        missing = missing[missing >= 0]
        chosen, factor = covering(known.costs[missing], spare)
        listed = [known.cells(point) for point in missing[chosen].tolist()]
        costs = np.array([problem.evaluate(cells) for cells in listed], np.int64).reshape(-1, len(problem.columns))
        kept = non_dominated(costs, problem.objectives)
        routes = graph_of(problem.start, [listed[i] for i in kept.tolist()], problem.waypoints)
        front = merged(front, (costs[kept], routes), problem.objectives)
        gap = min((1 + self.gap) * (1 + factor) - 1, self.gap_of(front[0]))
        return Outcome("exact", *front, lower_bounds=self._region.lowest, gap=gap)

    def gap_of(self, costs: Integers) -> float:
        return self.weighted.gap(costs[:, : self._problem.objectives]) if len(costs) else math.inf

    def _spare(self, budget: Budget, part: LabelSearch | WeightedBounds | Approximation) -> Budget:
        """`budget`, with the memory that the other parts leave."""
        return budget.share(budget.remaining, budget.memory - self._bytes_without(part), None)

    def _bytes_without(self, part: object) -> int:
        weighted = vars(self).get("weighted")
        parts = self._exact, self._approximation, weighted, weighted and weighted.known
        return self._region_bytes + sum(each.nbytes for each in parts if each is not None and each is not part)

    def _answer(self) -> Front:
        return self._proven if self._exact is None else self._exact.answer()

    def _run_exact(self, budget: Budget, steps: float) -> bool:
        if self._exact is None:
            raise MemoryError
        try:
            self._has_tried_exact = True
            self.is_complete = self._exact.run(self._spare(budget, self._exact), steps)
        except MemoryError:
            if self._approximation is None:  # its labels give way to whatever search follows
                self._drop_exact()
                raise
            self._drop_approximation()
        return self.is_complete

    def _steps_until_round(self) -> float:
        if self._exact is None or not 1 < self._problem.objectives <= MOST_PRUNED_OBJECTIVES or not self._trees_fit:
            return math.inf
        if not self._exact.steps:
            return max(FIRST_STEPS, least_steps_before_round(self._problem.objectives))
        return self._schedule.steps_until_round(self._exact, self.weighted)

    def _improve_pruning(self, budget: Budget) -> None:
        if self._steps_until_round() <= 0:
            try:
                self._grow_trees(budget, None)
            except MemoryError:  # the labels may fit all the same
                self._trees_fit = False
            self._update_pruning()

    def _update_pruning(self) -> None:
        if self._exact is not None and self.weighted.rows and self._problem.objectives <= MOST_PRUNED_OBJECTIVES:
            self._exact.prune_by(self.weighted)
            self._schedule.note_round(self._exact, self.weighted)

    def _grow_trees(self, budget: Budget, target: float | None) -> None:
        """One round: for pruning, or until the gap has fallen to `target`."""
        weighted, for_gap = self.weighted, target is not None
        total = weighted.rows + rows_to_add(weighted)
        while weighted.rows < total and (target is None or self.gap > target):
            count = min(total - weighted.rows, rows_at_once(weighted))
            weighted.refine(count, self._spare(budget, weighted), for_gap)
            if for_gap or budget.elapsed > _BRIEF_SECONDS:  # a brief exact search would spend a tenth of its time on it
                self._set_gap(weighted.gap())
                budget.report_gap(self.gap)

    def _advance_gap(self, budget: Budget, target: float) -> float:
        """By more trees while they pay, then by approximations that each prove a smaller gap. Returns the work."""
        weighted, objectives = self.weighted, self._problem.objectives
        if self._trees_pay and weighted.rows < MOST_ROWS:
            gap, rows, steps = self.gap, weighted.rows, steps_of_row(weighted)
            self._grow_trees(budget, target)
            self._trees_pay = objectives > 1 and (weighted.rows < 4 * objectives or self.gap < gap * _STALLED)
            return (weighted.rows - rows) * steps
        if self._approximation is None:
            is_hard = objectives > 2 and self.gap < _SMALL_GAP
            gap = min(self.gap, 2.0) * (_HARD_APPROXIMATION_FACTOR if is_hard else _APPROXIMATION_FACTOR)
            self._approximation = Approximation(weighted, gap if gap > _NEAR_TARGET * target else target)
        try:
            work = self._approximation.advance(self._spare(budget, self._approximation))
        except MemoryError:
            self._drop_approximation()
            raise
        if self._approximation.has_finished:
            self._set_gap(self._approximation.tolerance)
            self._approximation = None
            budget.report_gap(self.gap)
        return work

    def _advance_both(self, budget: Budget, target: float) -> None:
        """Lower the gap, and give the exact search its share of that work, as it may end first.

        Where memory runs short, the exact search gives way.
        """
        rows = self.weighted.rows
        try:
            work = self._advance_gap(budget, target)
            if self._exact is not None and self.gap > target:
                if self.weighted.rows > rows:
                    self._update_pruning()
                spare = self._spare(budget, self._exact)
                spare.memory = min(spare.memory, _EXACT_MEMORY * budget.memory)
                self.is_complete = self._exact.run(spare, int(work * exact_share(self.weighted)))
        except MemoryError:
            if self._exact is None:
                raise
            self._drop_exact()

    def _drop_exact(self) -> None:
        costs, routes = self._answer()
        self._proven, self._exact = (costs, ordered(routes, routes.ends)), None

    def _drop_approximation(self) -> None:
        if self._approximation is not None:
            self._approximation.offer_routes()
        self._approximation = None

    def _set_gap(self, gap: float) -> None:
        self.gap = min(self.gap, gap)


def _no_points(problem: Problem) -> Front:
    return np.empty((0, len(problem.columns)), np.int64), no_routes(problem.start)
