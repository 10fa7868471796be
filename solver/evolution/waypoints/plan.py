"""The plan of a search: which legs there are, and in which orders a route may take them.

A route is cut where it visits a waypoint for the first time or, in a given order, in its turn. So it has one
order and one set of legs, and is joined only once. The last leg leads to all goals at once, and there is none after a
last waypoint that is a goal itself.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, compress, pairwise
from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.reversal import reversed_arcs
from manyways.solver.evolution.encoding.routes import offsets
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.waypoints.pruning import prunable_steps
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.network.paths import as_route
from manyways.solver.network.stop_places import stop_places

_EVERY_ORDER = 8  # up to so many waypoints, every order is tried


class Stage(NamedTuple):
    """A route's state between two legs. Stages sort in an order in which routes pass them."""

    visited: int  # bit i is set once stop i + 1 is visited
    stop: int  # its place in `SearchContext.stops`


START = Stage(0, 0)


class Plan:
    def __init__(self, context: SearchContext, combine_ties: bool) -> None:
        self.context, self.combine_ties = context, combine_ties
        self.stops = context.stops
        self.legs: dict[tuple[int, int], Leg] = {}  # by their ends
        # For each stage, those from which a leg leads to it, and the stop at which that leg ends.
        self.before: dict[Stage, dict[Stage, int]] = defaultdict(dict)
        self._goals = context.network.stops[context.network.waypoints :]
        self._goal_waypoints = set((np.flatnonzero(np.isin(self.stops[1:-1], self._goals)) + 1).tolist())
        self.other_evaluations = 0  # evaluations that no leg counts: those of trees, and of legs that were dropped
        goal = len(self.stops) - 1
        self.has_every_order = context.network.ordered or goal - 1 <= _EVERY_ORDER
        if context.network.ordered or goal == 1:
            self._add_order(range(goal + 1))
        elif self.has_every_order:
            self._add_every_order(goal)

    @property
    def evaluations(self) -> int:
        return self.other_evaluations + sum(leg.evaluations for leg in self.legs.values())

    def leg(self, source: int, target: int) -> Leg:
        """The leg between two stops. In a symmetric network, its own ends may be the other way round."""
        if (back := self.legs.get((target, source))) and back.is_reversible:
            return back
        if (source, target) not in self.legs:
            self.legs[source, target] = Leg(self.context, (source, target), self.combine_ties)
        return self.legs[source, target]

    def add_routes(self, walks: Iterable[Indices]) -> list[Indices]:
        """Make routes of whole walks, given as arcs. Add their orders to the plan, and their legs to the archives."""
        network = self.context.network
        routes = [as_route(network, walk, self.context.builders.father.places) for walk in walks]
        pieces: dict[Leg, dict[bytes, Indices]] = defaultdict(dict)
        for arcs in routes:
            nodes = np.append(network.start, network.heads[arcs])
            visits, cuts = stop_places(nodes, self.stops[1:-1], self._goals, network.ordered)
            order = [0, *(waypoint + 1 for waypoint in visits), len(self.stops) - 1]
            self._add_order(order)
            for (one, other), (first, last) in zip(pairwise(order), pairwise(cuts), strict=True):
                if first < last:
                    leg, piece = self.leg(self.stops[one], self.stops[other]), arcs[first:last]
                    if leg.ends[0] != self.stops[one]:
                        piece = reversed_arcs(network, piece)
                    pieces[leg][piece.tobytes()] = piece
        for leg, distinct in pieces.items():
            strings = list(distinct.values())
            leg.archive.add(leg.evaluate(offsets([len(arcs) for arcs in strings]), np.concatenate(strings)))
        return routes

    def prune(self, least: Integers, incumbents: Integers) -> None:
        """Drop the orders that cannot be walked, and those that `incumbents` dominate or the limits rule out.

        A leg costs at least `least[stop, stop]`, which is UNREACHED where there is no way.
        """
        network, objectives = self.context.network, self.context.network.objectives
        numbers = {stage: number for number, stage in enumerate([START, *sorted(self.before)])}
        steps = [(before, stage, stop) for stage, befores in self.before.items() for before, stop in befores.items()]
        table = np.array([(numbers[a], numbers[b], a.stop, stop, a.visited.bit_count()) for a, b, stop in steps])
        tails, heads, sources, targets, depths = table.T
        paid = network.start_costs[:objectives]
        costs, limits = least[sources, targets], network.limits[:objectives] - paid
        dropped = prunable_steps(tails, heads, costs, depths, incumbents[:, :objectives] - paid, limits)
        self._keep(list(compress(steps, ~dropped)))

    def clear(self) -> None:
        """Drop every order."""
        self._keep([])

    def _keep(self, steps: list[tuple[Stage, Stage, int]]) -> None:
        evaluations = self.evaluations
        self.before.clear()
        for before, stage, stop in steps:
            self.before[stage][before] = stop
        needed = {self.leg(self.stops[before.stop], self.stops[stop]) for before, _, stop in steps}
        self.legs = {ends: leg for ends, leg in self.legs.items() if leg in needed}
        self.other_evaluations += evaluations - self.evaluations

    def _add_order(self, order: Iterable[int]) -> None:
        stage = START
        for _, stop in pairwise(order):
            stage = self._add_leg(stage, stop)

    def _add_every_order(self, goal: int) -> None:
        waypoints = range(1, goal)
        for size in range(goal):
            for subset in combinations(waypoints, size):
                visited = sum(1 << stop - 1 for stop in subset)
                for here in subset or [0]:
                    for stop in [stop for stop in waypoints if stop not in subset] or [goal]:
                        self._add_leg(Stage(visited, here), stop)

    def _add_leg(self, stage: Stage, stop: int) -> Stage:
        goal, following = len(self.stops) - 1, Stage(stage.visited | 1 << stop - 1, stop)
        if stop == goal and stage.stop in self._goal_waypoints:
            return following  # the leg before has ended the route
        self.leg(self.stops[stage.stop], self.stops[stop])
        is_over = stop in self._goal_waypoints and following.visited.bit_count() == goal - 1
        self.before[Stage((1 << goal) - 1, goal) if is_over else following][stage] = stop
        return following
