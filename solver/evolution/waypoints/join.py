"""The join of the legs' fronts (section 3.3): their sums, stage by stage, without those that are dominated."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.archive.front import DOMINATED, Front
from manyways.solver.evolution.encoding.routes import Routes, backwards, headings
from manyways.solver.evolution.waypoints.plan import START, Plan, Stage
from manyways.solver.kernels.arrays import Bools, Floats, Indices, Integers
from manyways.solver.network.network import HEADINGS
from manyways.solver.search.budget import Budget, OutOfTime

_SUMS = 20_000  # made between two checks of the time limit
_WEIGHT_VECTORS = 128  # random weight vectors by which a front is cut down to a width

TAIL, HEAD, BUNDLE, _ARRIVING = range(4)  # the columns of an edge; the last is dropped once its stage is done


class Bundles(NamedTuple):
    """A leg's archive in one direction. A bundle is the routes that the join need not tell apart.

    They have the same costs, pass the same waypoints and, where turns cost, have the same directions at a waypoint.
    """

    number: int  # of its first bundle, among those of all legs
    routes: Routes
    first: Integers  # bundle b is the routes from first[b] up to first[b + 1]
    costs: Integers  # [bundle, column], without what is paid at the query's start
    leaving: Indices  # [bundle] -> the first direction
    arriving: Indices  # [bundle] -> the last direction, or 0 where it does not matter
    passed: Integers


class Joined(NamedTuple):
    """A graph whose nodes are sums, with 0 for the start, and whose edges are bundles."""

    costs: Integers  # [point, column]
    ends: Integers  # [point] -> node
    edges: list[Integers]  # for each stage in turn, [edge, TAIL or HEAD or BUNDLE]
    nodes: int
    whole: bool  # true if the width cut off no sum and no bundle


class _Sums(NamedTuple):
    """The non-dominated ways to reach one stage."""

    nodes: Integers
    costs: Integers
    headings: Indices


class Join:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._network = plan, plan.context.network
        self.bundles: dict[tuple[int, int], Bundles] = {}
        self._stages = sorted(plan.before)
        number = 0
        for ends in dict.fromkeys(self._ends(before, stage) for stage in self._stages for before in plan.before[stage]):
            self.bundles[ends] = self._bundled(ends, number)
            number += len(self.bundles[ends].costs)
        context = plan.context
        single = np.eye(self._network.objectives) + 1e-9
        mixed = context.random_weights(_WEIGHT_VECTORS)
        self._weight_vectors: Floats = np.concatenate([context.even_weights(), context.weights(single), mixed])

    def at_width(self, width: int, budget: Budget) -> Joined:
        """A beam search that keeps at most `width` sums at each stage and `width` bundles of each leg.

        Stages are taken in order, so when one is reached the sums of all before it are final. Raises OutOfTime.
        """
        network = self._network
        if not network.waypoints:
            (leg,) = self.bundles.values()
            points = np.arange(len(leg.costs))
            edges = [np.column_stack((np.zeros_like(points), points + 1, points))]
            return Joined(leg.costs + network.start_costs, points + 1, edges, len(points) + 1, True)
        narrowed = cache(lambda ends: self.spread(self.bundles[ends].costs, width))
        whole = all(len(leg.costs) <= width for leg in self.bundles.values())
        reached = {START: _Sums(np.zeros(1, np.int64), network.start_costs[None], np.full(1, -1, np.int32))}
        edges, nodes = [], 1
        for stage in self._stages:
            last = stage == self._stages[-1]
            front = Front(len(network.limits), network.objectives, HEADINGS)
            found = [np.empty((0, 4), np.int64)]
            for before in self._plan.before[stage]:
                ends = self._ends(before, stage)
                for tails, bundles, costs in self._sums(reached[before], before, ends, narrowed(ends), budget):
                    arriving = self.bundles[ends].arriving[bundles] * (not last)
                    points = front.offer(costs, arriving)
                    rows = np.column_stack((tails, points, self.bundles[ends].number + bundles, arriving))
                    found.append(rows[points != DOMINATED])
            alive = np.flatnonzero(front.alive)
            kept = alive if last else alive[self.spread(front.costs[alive], width)]
            whole &= len(kept) == len(alive)
            rows = np.concatenate(found)
            numbers, directions = np.zeros(front.size, np.int64), np.empty(front.size, np.int32)  # by point
            numbers[kept], directions[rows[:, HEAD]] = np.arange(nodes, nodes + len(kept)), rows[:, _ARRIVING]
            rows[:, HEAD] = numbers[rows[:, HEAD]]
            edges.append(rows[rows[:, HEAD] > 0, :_ARRIVING])
            reached[stage] = _Sums(numbers[kept], front.costs[kept], directions[kept])
            nodes += len(kept)
        return Joined(reached[stage].costs, reached[stage].nodes, edges, nodes, whole)

    def spread(self, costs: Integers, count: int) -> Integers:
        """At most `count` rows: the best under fixed weights, which include each objective alone, then random ones."""
        if len(costs) <= count:
            return np.arange(len(costs))
        order = np.random.default_rng(0).random(len(costs))
        weights = self._weight_vectors[: min(count, max(1 + costs.shape[1], 2_000_000 // len(costs)))]
        order[np.einsum("dc,rc->dr", weights, costs.astype(np.float64)).argmin(axis=1)] = -1
        return np.argsort(order, kind="stable")[:count]

    def _ends(self, before: Stage, stage: Stage) -> tuple[int, int]:
        return self._plan.stops[before.stop], self._plan.stops[self._plan.before[stage][before]]

    def _bundled(self, ends: tuple[int, int], number: int) -> Bundles:
        leg, network = self._plan.leg(*ends), self._network
        members, points = leg.archive.members()
        order = np.lexsort((leg.archive.stored.passed[members], points))
        routes, points = leg.archive.stored.take(members[order]), points[order]
        if leg.ends != ends:
            routes, points = backwards(network, routes), points[::-1]
        begins: Bools = np.ones(routes.size + 1, np.bool_)
        begins[1:-1] = (points[1:] != points[:-1]) | (routes.passed[1:] != routes.passed[:-1])
        first = np.flatnonzero(begins)
        turning = self._plan.context.turning
        leaving, arriving = (directions[first[:-1]] * turning for directions in headings(network, routes))
        costs = routes.costs[first[:-1]] - network.start_costs
        return Bundles(number, routes, first, costs, leaving, arriving, routes.passed[first[:-1]])

    def _sums(
        self, sums: _Sums, stage: Stage, ends: tuple[int, int], chosen: Integers, budget: Budget
    ) -> Iterator[tuple[Integers, Integers, Integers]]:
        """The nodes, bundles and costs of all ways to go on from `sums` within the limits, a slice at a time."""
        leg, network = self.bundles[ends], self._network
        # A route that passes a waypoint which is still to come belongs to another order.
        chosen = chosen[leg.passed[chosen].view(np.uint64) & np.uint64(~stage.visited % 2**64) == 0]
        pairs = len(sums.nodes) * len(chosen)
        for first in range(0, pairs, _SUMS):
            if budget.expired:
                raise OutOfTime
            budget.report(0)
            rows, places = np.divmod(np.arange(first, min(first + _SUMS, pairs)), len(chosen))
            bundles = chosen[places]
            costs = sums.costs[rows] + leg.costs[bundles]
            if stage != START and self._plan.context.turning:
                costs += np.outer(sums.headings[rows] != leg.leaving[bundles], network.turn_costs)
            allowed = (costs <= network.limits).all(axis=1)
            yield sums.nodes[rows[allowed]], bundles[allowed], costs[allowed]
