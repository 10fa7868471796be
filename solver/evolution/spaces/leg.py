"""One leg of a query, from stop to stop: how to sample, vary, evaluate, compare and select its routes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.solver.evolution.archive.archive import Archive
from manyways.solver.evolution.context import SearchContext
from manyways.solver.evolution.encoding.arcs import AGAINST, ALONG, GOALS, end_at_first_goal
from manyways.solver.evolution.encoding.routes import Routes, cells_of, concatenate, evaluate_arcs
from manyways.solver.evolution.operators.guided_variation import EndTrees, Vias, guided_children, routes_through
from manyways.solver.evolution.operators.route_variation import Mating, Walker, offspring, random_routes
from manyways.solver.evolution.operators.trees import Tree
from manyways.solver.evolution.selection.diversity import similarity
from manyways.solver.evolution.selection.environmental import environmental_selection
from manyways.solver.kernels.arrays import Floats, Indices, Integers
from manyways.solver.search.budget import OutOfTime

_BATCH_EFFORT = 10_000_000  # the arcs that the random walks of one batch may take
_BATCH_NODES = 1_000_000  # the most nodes in all the trees of one batch


class Leg:
    """Every route that an operator returns has its costs, and counts as one evaluation even if it is a duplicate.

    Operators raise OutOfTime when the time is up.
    """

    def __init__(self, context: SearchContext, ends: tuple[int, int], combine_ties: bool) -> None:
        """`ends` are the nodes of the source and the target, which may be GOALS."""
        self.context, self.ends = context, ends
        self.network, self.rng = context.network, context.rng
        self.columns = len(self.network.limits)
        surplus, waypoints = context.surplus(*ends), context.stops[1:-1]
        self.is_reversible = surplus is not None  # whether its routes also serve the other way round
        # A route that is over a limit may be within it the other way round.
        self.limits = self.network.limits if surplus is None else self.network.limits + surplus.clip(min=0)
        self.archive = Archive(self.network, self.limits, (ends[0] in waypoints, ends[1] in waypoints), combine_ties)
        self.population = self.allowance = self.evaluations = 0

    @property
    def remaining(self) -> int:
        return self.allowance - self.evaluations

    @property
    def roots(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The root and the way of the source's trees, and of the target's."""
        return (self.ends[0], AGAINST), (self.ends[1], ALONG)

    def sample(self, count: int) -> Routes:
        """Random walks from the source to the target."""
        builders, walker = self.context.builders, self._walker(count)
        return self.evaluate(*random_routes(self.network, builders, walker, self.ends[0], count))

    def sample_guided(self, count: int) -> Routes:
        """Guided first routes: the lightest of each tree of the target, then routes through random turn points."""
        trees = self._end_trees()
        nodes = self.rng.integers(len(self.network.node_cells), size=count)
        nodes[: len(trees.to_target)] = self.ends[0]
        source_trees = self.rng.integers(len(trees.to_source), size=count)
        return self.through(trees, Vias(nodes, source_trees, np.arange(count) % len(trees.to_target)))

    def vary(self, pool: Routes, mothers: NDArray[Any], fathers: NDArray[Any]) -> Routes:
        """A child of each pair of `pool`, by the paper's crossover, mutation and repair."""
        builders, walker = self.context.builders, self._walker(len(mothers))
        return self.evaluate(*offspring(self.network, builders, walker, _mating(pool, mothers, fathers)))

    def vary_guided(
        self, pool: Routes, mothers: NDArray[Any], fathers: NDArray[Any], crossover_rate: float = 0.35
    ) -> Routes:
        """A child of each pair of `pool`, by the guided operators."""
        builders, random, mating = self.context.builders, self.context.random, _mating(pool, mothers, fathers)
        return self.evaluate(
            *guided_children(self.network, builders, random, mating, self._end_trees(), crossover_rate)
        )

    def through(self, trees: EndTrees, vias: Vias) -> Routes:
        """For each via node, the route to it along a tree of the source, and on along a tree of the target."""
        return self.evaluate(*routes_through(self.network, self.context.builders, self.ends[0], trees, vias))

    def shortest(self, weights: Floats, vias: Floats) -> Routes:
        """For each row of `weights`, the lightest route through the turn point nearest a via `(x, y)`.

        A weight is a column's share, whatever its unit. Vias run from 0 to 1 across the network.
        """
        context, batches = self.context, []
        size = max(1, _BATCH_NODES // len(self.network.node_cells))
        for first in range(0, len(weights), size):
            part = context.shortest_paths.weigh(context.weights(weights[first : first + size]))
            trees = (context.shortest_paths.grow(*root, part, context.budget)[0] for root in self.roots)
            rows = np.arange(len(part.turns))
            nodes = self._nearest(vias[first : first + size])
            batches.append(self.through(EndTrees(*trees), Vias(nodes, rows, rows)))
        return concatenate(batches) if batches else self.sample(0)

    def evaluate(self, first: Integers, arcs: Indices) -> Routes:
        """The routes with these strings of arcs, and their costs. A last leg ends at its first goal."""
        if self.ends[1] == GOALS:
            end_at_first_goal(self.network, first, arcs)
        self.evaluations += len(first) - 1
        return evaluate_arcs(self.network, first, arcs)

    def penalised_costs(self, routes: Routes) -> Floats:
        """[route, column]. A route over a limit is dominated by all that are within, or over by less."""
        costs, limits = routes.costs.astype(np.float64), self.limits
        over = (routes.costs > limits).any(axis=1)
        if over.any():
            excess = (np.maximum(costs[over] - limits, 0) / self.context.scale).sum(axis=1, keepdims=True)
            costs[over] = 2 * costs.max(axis=0) + (1 + excess) * self.context.scale
        return costs

    def survivors(self, routes: Routes, count: int) -> tuple[Routes, Floats]:
        """At most `count` of `routes` by the special environmental selection, and their fitness."""
        return environmental_selection(
            self.network, self.context.corridors, routes, self.penalised_costs(routes), count
        )

    def similarity(self, some: Routes, others: Routes) -> Floats:
        """Eq. 4, as [one of `some`, one of `others`]."""
        return similarity(self.network, self.context.corridors, concatenate([some, others]), some.size)

    def cells(self, routes: Routes, route: int) -> Indices:
        return cells_of(self.network, routes, route)

    def _end_trees(self) -> EndTrees:
        return EndTrees(*(self._trees(*root) for root in self.roots))

    def _trees(self, stop: int, way: int) -> Tree:
        context = self.context
        if not len(context.trees(stop, way)):
            context.grow(stop, way, context.shortest_paths.weigh(context.even_weights()))
        return context.trees(stop, way)

    def _walker(self, count: int) -> Walker:
        if self.context.budget.expired:
            raise OutOfTime
        tree = self._trees(self.ends[1], ALONG)[0]
        return Walker(self.context.random, self.context.lines, tree, _BATCH_EFFORT // max(count, 200))

    def _nearest(self, vias: Floats) -> Integers:
        x, y = positions = self.context.positions
        across, down = (positions.min(axis=1) + vias * np.ptp(positions, axis=1)).T
        nearest: Integers = ((x - across[:, None]) ** 2 + (y - down[:, None]) ** 2).argmin(axis=1)
        return nearest


def _mating(pool: Routes, mothers: NDArray[Any], fathers: NDArray[Any]) -> Mating:
    """Always with the same types, so that each kernel compiles once."""
    return Mating(pool, np.ascontiguousarray(mothers, np.int64), np.ascontiguousarray(fathers, np.int64))
