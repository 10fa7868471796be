"""The plan of a search: which legs there are, and in which orders a route may take them.

A route is cut where it visits a waypoint for the first time or, in a given order, in its turn. So it has one
order and one set of legs, and is joined only once.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, compress, pairwise
from typing import NamedTuple

import numpy as np

from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.routes import offsets, reversed_links
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.waypoints.pruning import prunable_steps
from manyways.solver.kernels.arrays import Indices, Integers

_EVERY_ORDER = 8  # up to so many waypoints, every order is tried


class Stage(NamedTuple):
    """A route's state between two legs. Stages sort in an order in which routes pass them."""

    visited: int  # bit i is set once stop i + 1 is visited
    stop: int  # its place in `SearchContext.stops`


START = Stage(0, 0)


class Plan:
    def __init__(self, context: SearchContext, combine_ties: bool) -> None:
        self.context, self.combine_ties = context, combine_ties
        self.stops: list[int] = context.stops.tolist()
        self.legs: dict[tuple[int, int], Leg] = {}  # by their ends; each also serves the other way round
        self.before: dict[Stage, dict[Stage, None]] = defaultdict(dict)  # the stages from which a leg leads to each
        self.other_evaluations = 0  # evaluations that no leg counts: those of trees, and of legs that were dropped
        goal = len(self.stops) - 1
        self.has_every_order = context.graph.ordered or goal - 1 <= _EVERY_ORDER
        if context.graph.ordered or goal == 1:
            self._add_order(range(goal + 1))
        elif self.has_every_order:
            self._add_every_order(goal)

    @property
    def evaluations(self) -> int:
        return self.other_evaluations + sum(leg.evaluations for leg in self.legs.values())

    def leg(self, source: int, target: int) -> Leg:
        """The leg between two nodes. Its own ends may be the other way round."""
        if (source, target) not in self.legs and (target, source) not in self.legs:
            self.legs[source, target] = Leg(self.context, (source, target), self.combine_ties)
        return self.legs.get((source, target)) or self.legs[target, source]

    def add_routes(self, walks: Iterable[Indices]) -> None:
        """Add whole routes, given as links: their orders to the plan, and their legs to the archives."""
        network = self.context.network
        pieces: dict[Leg, dict[bytes, Indices]] = defaultdict(dict)
        for links in walks:
            order, cuts = self._cut(network.heads[links])
            self._add_order(order)
            for (one, other), piece in zip(pairwise(order), np.split(links, cuts), strict=True):
                leg = self.leg(self.stops[one], self.stops[other])
                if leg.ends[0] != self.stops[one]:
                    piece = reversed_links(network, piece)
                pieces[leg][piece.tobytes()] = piece
        for leg, distinct in pieces.items():
            strings = list(distinct.values())
            leg.archive.add(leg.evaluate(offsets([len(links) for links in strings]), np.concatenate(strings)))

    def prune(self, least: Integers, incumbents: Integers) -> None:
        """Drop the orders that `incumbents` dominate even if every leg costs only its `least[stop, stop]`."""
        graph, objectives = self.context.graph, self.context.graph.objectives
        numbers = {stage: number for number, stage in enumerate([START, *sorted(self.before)])}
        steps = [(before, stage) for stage, befores in self.before.items() for before in befores]
        table = np.array([(numbers[a], numbers[b], a.stop, b.stop, a.visited.bit_count()) for a, b in steps])
        tails, heads, sources, targets, depths = table.T
        paid = graph.cell_costs[graph.start, :objectives]
        costs, limits = least[sources, targets], graph.limits[:objectives] - paid
        dropped = prunable_steps(tails, heads, costs, depths, incumbents[:, :objectives] - paid, limits)
        legs, evaluations = self.legs, self.evaluations
        self.before.clear()
        for before, stage in compress(steps, ~dropped):
            self.before[stage][before] = None
        needed = {self.leg(self.stops[a.stop], self.stops[b.stop]) for a, b in compress(steps, ~dropped)}
        self.legs = {ends: leg for ends, leg in legs.items() if leg in needed}
        self.other_evaluations += evaluations - self.evaluations

    def _cut(self, nodes: Indices) -> tuple[list[int], list[int]]:
        """The stops in the order in which a route through `nodes` visits them, and the links up to each waypoint."""
        cuts: dict[int, int] = {}
        for stop in range(1, len(self.stops) - 1):
            since = cuts.get(stop - 1, 0) if self.context.graph.ordered else 0
            cuts[stop] = since + int((nodes[since:] == self.stops[stop]).argmax()) + 1
        return [0, *sorted(cuts, key=cuts.__getitem__), len(self.stops) - 1], sorted(cuts.values())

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
        self.leg(self.stops[stage.stop], self.stops[stop])
        following = Stage(stage.visited | 1 << stop - 1, stop)
        self.before[following][stage] = None
        return following
