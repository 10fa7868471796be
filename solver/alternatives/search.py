"""The query's `alternatives`: optimal routes whose legs are exchanged for other ways that trees give.

Nothing is random, and all choices go by counts, so only the time limit can change the answer.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from manyways.solver.alternatives.corridor import corridor, reach_of
from manyways.solver.alternatives.criteria import Criteria, excess_over
from manyways.solver.alternatives.leg_trees import LegTrees, Wanted
from manyways.solver.alternatives.legs import joined, leg_costs, legs_of
from manyways.solver.alternatives.mixing import Way, mixtures
from manyways.solver.kernels.arrays import Bools, Floats, Indices, Integers
from manyways.solver.kernels.bit_set import BitSet
from manyways.solver.network.network import Network, size_in_bytes
from manyways.solver.network.problem import Allowance, Problem
from manyways.solver.network.trees import Weights
from manyways.solver.routes.listed import first_path
from manyways.solver.search.algorithm_options import CommeaOptions
from manyways.solver.search.budget import Budget, OutOfTime
from manyways.solver.search.outcome import Outcome

_MAX_OVERLAP = CommeaOptions.max_overlap
_MINOR = 1 / 64  # the weight of the other objectives, where one is stressed
_MOST_STRESSED = 4
_SAMPLED_POINTS = 128  # of the front, against which vias are judged before they are decoded
_SPARE_WAYS = 2  # of a leg, as some will not pass as part of a route
_TREE_BYTES = 200  # for each node and column, at most, in two trees and the sums along them


class _Candidate(NamedTuple):
    excess: float
    cells: Indices
    reach: int
    near: BitSet | None  # its corridor, if that has passed beside the optimal routes already


class _Base(NamedTuple):
    """Weights for the columns, and the optimal route that is lightest under them."""

    weights: Floats
    cells: Indices
    costs: Integers


def with_alternatives(problem: Problem, outcome: Outcome, budget: Budget) -> Outcome:
    """`outcome`, which must be arranged, with the query's alternatives in place of any that its algorithm found."""
    criteria, reason = Criteria(problem, outcome.costs, outcome.routes, _MAX_OVERLAP), outcome.reason
    search = _Search(problem, outcome, criteria, budget)
    try:
        search.collect()
    except (MemoryError, OutOfTime) as error:
        limit = "memory" if isinstance(error, MemoryError) else "time"
        cut = f"the search for alternatives reached the {limit} limit; raise {limit}_limit to get more"
        reason = f"{reason}; {cut}" if reason else cut
    return outcome._replace(alternatives=search.chosen(), reason=reason)


class _Search:
    def __init__(self, problem: Problem, outcome: Outcome, criteria: Criteria, budget: Budget) -> None:
        self._problem, self._outcome, self._criteria, self._budget = problem, outcome, criteria, budget
        self._slack, self._ground = problem.query.slack, criteria.ground
        front = outcome.costs
        self._sample = front[np.linspace(0, len(front) - 1, min(len(front), _SAMPLED_POINTS)).round().astype(int)]
        self._candidates: dict[bytes, _Candidate] = {}
        self._network: Network | None = None

    def collect(self) -> None:
        """Find candidates in the least window that holds them all. Raises MemoryError and OutOfTime."""
        problem, bases = self._problem, list(self._bases())
        spare = [
            Allowance(base.weights, legs_of(problem, base.cells), self._spare(base, base.weights)) for base in bases
        ]
        for window, is_last in problem.windows_for(spare):
            network = self._network = problem.network(window, self._budget)
            if size_in_bytes(network) * 2 + _TREE_BYTES * len(network.marks) > self._budget.memory:
                raise MemoryError
            if all(self._exchange_legs(network, base, is_last) for base in bases):
                return

    def chosen(self) -> list[Indices]:
        """The candidates that are nearest to the front, each new beside those before it."""
        criteria, network = self._criteria, self._network
        for _, cells, reach, near in sorted(self._candidates.values(), key=lambda candidate: candidate.excess):
            if len(criteria.chosen) == self._problem.query.alternatives or (criteria.chosen and self._budget.expired):
                break
            assert network is not None
            if near is None:
                is_new = criteria.is_new(corridor(network, cells, reach, self._ground).near)
            else:
                is_new = criteria.is_unlike_chosen(near)
            if is_new:
                criteria.chosen.append(cells)
        return criteria.chosen

    def _bases(self) -> Iterator[_Base]:
        """All objectives alike, then each of the first few stressed."""
        front, objectives = self._outcome.costs, self._problem.objectives
        even = 1 / front.max(axis=0).clip(min=1)
        even[objectives:] *= _MINOR**2  # the tie-break
        for stressed in range(-1, min(objectives, _MOST_STRESSED) if objectives > 1 else 0):
            weights = even if stressed < 0 else np.where(np.arange(len(even)) == stressed, even, even * _MINOR)
            point = int((front @ weights).argmin())
            cells = np.append(np.int32(self._problem.start), first_path(self._outcome.routes, point))
            yield _Base(weights, cells, front[point])

    def _spare(self, base: _Base, weights: Floats) -> float:
        """How much more than the base a route within the slack may weigh."""
        return float((1 + self._slack) * (1 + 1e-9) * (self._outcome.costs @ weights).max() - base.costs @ weights)

    def _exchange_legs(self, network: Network, base: _Base, is_last: bool) -> bool:
        """Add the candidates of one base. False if a larger window is needed, unless this one `is_last`."""
        problem, criteria = self._problem, self._criteria
        factors, weights = _whole_weights(network, base)
        spare, legs, sizes_of = self._spare(base, factors), legs_of(problem, base.cells), self._ground.sizes_of
        reach = reach_of(network, base.cells, self._ground)
        count = problem.query.alternatives
        ways = []
        for number, leg in enumerate(legs):
            if self._outcome.complete and sizes_of(leg).sum() <= reach:  # it lies in the corridor of any other way
                ways.append([Way(leg, 0, 0)])
                continue
            is_final = number == len(legs) - 1
            targets = np.array(problem.goals, np.int32) if is_final else leg[-1:]
            trees = LegTrees(network, weights, int(leg[0]), targets, self._ground, self._budget)
            own = leg_costs(problem, leg)
            most = int(min(float(own @ factors) + spare, 2.0**60))
            may_end_outside = is_final and len(network.stops) < len(problem.trip.stops)
            if not is_last and trees.least_leaving(may_end_outside) <= most:
                return False
            # Where the front is complete, the lightest way for a whole route is among the optimal routes.
            is_whole = len(legs) == 1
            least = trees.least + (is_whole and self._outcome.complete)
            is_cheap = partial(self._is_cheap, base.costs - own)
            is_new = criteria.is_new if is_whole else lambda _: True
            wanted = Wanted(count, least, most, reach, criteria.max_overlap, is_cheap, is_new)
            ways.append([Way(self._kept_leg(trees, leg), 0, 0)])
            for cells, near in islice(trees.other_ways(leg, wanted), count + _SPARE_WAYS):
                more = (problem.evaluate(cells) - problem.evaluate(leg)) @ factors
                ways[-1].append(Way(cells, int(more), int(sizes_of(leg)[~near.holds(leg)].sum())))
                if is_whole:
                    self._offer(cells, reach, near)  # at once, as time may run out
        if len(legs) > 1:
            for mixture in mixtures(ways, int(sizes_of(base.cells).sum()), 1 - criteria.max_overlap, spare):
                self._offer(joined(problem, mixture), reach)
        return True

    def _kept_leg(self, trees: LegTrees, leg: Indices) -> Indices:
        """The base's own leg, unless it is not proven optimal and the tree's is no worse in any column."""
        if self._outcome.complete:
            return leg
        best = trees.best_way()
        return best if (self._problem.evaluate(best) <= self._problem.evaluate(leg)).all() else leg

    def _is_cheap(self, other_legs: Integers, costs: Integers) -> Bools:
        costs = costs + other_legs
        return (excess_over(self._sample, costs) <= self._slack) & (costs <= self._problem.limits).all(axis=1)

    def _offer(self, cells: Indices, reach: int, near: BitSet | None = None) -> None:
        if (excess := self._criteria.excess(cells)) <= self._slack:
            self._candidates[cells.tobytes()] = _Candidate(excess, cells, reach, near)


def _whole_weights(network: Network, base: _Base) -> tuple[Floats, Weights]:
    """The base's weights as whole factors, so that ways which tie weigh exactly the same, and the arcs under them.

    Only where sums could then overflow is a column divided instead.
    """
    totals = network.costs.sum(axis=1, dtype=np.float64) + len(network.heads) + 1
    scaled = base.weights * min(16 / base.weights.min(), 2.0**58 / (base.weights @ totals))
    factors = np.where(scaled >= 1, np.floor(scaled), 1 / np.ceil(1 / scaled))
    arcs = np.zeros((1, len(network.heads)), np.int64)
    for costs, factor in zip(network.costs, factors, strict=True):
        arcs[0] += costs * int(factor) if factor >= 1 else costs // round(1 / factor)
    return factors, Weights(arcs, np.array([np.ceil(factors @ network.turn_costs)], np.int64))
