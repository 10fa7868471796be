"""Bounds from trees under weighted sums of the objectives, refined round by round.

One tree for each objective bounds a route by the ideal point, which on open ground lies far from the front. A tree
under the weights `w` adds the bound `w @ costs >= distance`, which touches the front, and it gives routes near there.
A node through which no route can reach a corner of the known routes, nor tie with one, is left out of later rounds.
"""

import math
from functools import partial

import numpy as np

from manyways.solver.bounds.corner_index import CornerIndex, Lanes, find_each, index_corners
from manyways.solver.bounds.corners import Feasible, corners_of, gap_of, highest_below, may_hold_route
from manyways.solver.bounds.cost_to_go import Bounds, new_bounds
from manyways.solver.bounds.known import Batch, KnownRoutes
from manyways.solver.bounds.region import Region
from manyways.solver.bounds.tree_routes import through_stops, through_vias, to_nearest_goal
from manyways.solver.bounds.weights import against_corners, along_front
from manyways.solver.kernels.arrays import UNREACHED, Bools, Floats, Indices, Integers
from manyways.solver.network.network import size_in_bytes
from manyways.solver.network.parts import subnetwork
from manyways.solver.network.trees import Trees, Weights, grow_one, weighted
from manyways.solver.search.budget import Budget, OutOfTime

_ROUTE_WEIGHT = 2.0**30  # about what a route weighs, so that rounding each arc down loses next to nothing
_WORTH_SHRINKING = 0.85  # of the nodes


class WeightedBounds:
    """Every optimal route within the limits lies in `network`, obeys `feasible`, and is bounded by `bounds`."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.network = network = region.network
        self.nodes: Indices = np.arange(len(network.marks), dtype=np.int32)  # [node]: its number in the region
        lowest, limits = region.lowest[: network.objectives], network.limits[: network.objectives]
        self.known = KnownRoutes(limits)
        self.feasible = Feasible(lowest, limits, np.empty((0, len(lowest))), np.empty(0))
        stops, turning = region.bounds.distances.shape[1], region.bounds.straight.shape[2]
        distances, straight = np.empty((0, stops, len(self.nodes)), np.int64), np.empty((0, stops, turning), np.uint16)
        self.bounds: Bounds = new_bounds(network, distances, straight, np.empty(0, np.int64))
        # [lane][node]: the least that a route through the node has, counted as in the index. Empty with waypoints.
        self._through: list[Lanes] = []
        self._corners: tuple[Integers, Feasible, Integers] | None = None  # of which points, under which bounds

    @property
    def rows(self) -> int:
        return len(self.feasible.least)

    @property
    def nbytes(self) -> int:
        own = 0 if self.network is self.region.network else size_in_bytes(self.network)
        return own + self.rows * self.row_bytes

    @property
    def row_bytes(self) -> int:
        """About what one more row takes, with the trees that decode its routes."""
        states = 8 if self.network.turn_costs.any() else 1
        return len(self.nodes) * (20 * (self.network.waypoints + 1) + 8 + 8 * states)

    @property
    def row_work(self) -> int:
        """How many arcs the trees of one more row follow."""
        states = 4 if self.network.turn_costs.any() else 1
        return len(self.network.heads) * states * max(self.network.waypoints + 1, 2)

    def refine(self, count: int, budget: Budget, for_gap: bool = False) -> None:
        """Add `count` rows of weights: along the whole front, or `for_gap` mostly where the gap is widest.

        Raises MemoryError and OutOfTime, and then is as it was but for more routes.
        """
        if self.nbytes + (count + 8) * self.row_bytes > budget.memory:
            raise MemoryError
        if budget.expired:
            raise OutOfTime
        network, feasible = self.network, self.feasible
        if not (self._through or network.waypoints):
            tasks = [partial(self._extreme, column) for column in range(network.objectives)]
            extremes = budget.run_all(len(tasks) * self.row_work // 2, tasks)
            self._through = [through for through, _ in extremes]
            self.offer(*(batch for _, batch in extremes))
        ranges = self._ranges()
        weights = self._for_trees(self._next_weights(count, ranges, for_gap), ranges)
        grown = budget.run_all(count * self.row_work, [partial(self._row, row, ranges) for row in weights])
        self.offer(*(batch for *_, batch in grown))
        self._through = self._through + [through for _, _, through, _ in grown if through is not None]
        self.bounds = new_bounds(
            network,
            np.concatenate([self.bounds.distances, *(trees.distances for trees, *_ in grown)]),
            np.concatenate([self.bounds.straight, *(trees.straight for trees, *_ in grown)]),
            np.append(self.bounds.turns, [turn for _, turn, *_ in grown]),
        )
        weights = np.concatenate((feasible.weights, weights[:, : network.objectives]))
        least = weights @ network.start_costs[: network.objectives] + self.bounds.at_start
        self.feasible = feasible._replace(weights=weights, least=least)
        if self._through:
            self._shrink()

    def gap(self, points: Integers | None = None) -> float:
        """The proven gap of `points`, which do not dominate each other; by default of the known routes."""
        return gap_of(self.corners if points is None else corners_of(points, self.feasible), self.feasible)

    @property
    def corners(self) -> Integers:
        """Those of the known routes, found again only when those or the bounds have changed."""
        if self._corners is None or self._corners[0] is not self.known.costs or self._corners[1] is not self.feasible:
            self._corners = self.known.costs, self.feasible, self._find_corners()
        return self._corners[2]

    def index(self) -> CornerIndex:
        """The highest costs that no known route dominates: those below a corner, and those that tie."""
        highest = highest_below(self.corners, 0.0, self.feasible)
        return index_corners(
            np.concatenate((highest[may_hold_route(highest, self.feasible)], self.known.costs)), self.feasible
        )

    def offer(self, *batches: Batch) -> None:
        """Add routes of its network to the known ones."""
        self.known.offer(*batches)

    def _find_corners(self) -> Integers:
        return corners_of(self.known.costs, self.feasible)

    def _for_trees(self, weights: Floats, ranges: Floats) -> Floats:
        """Rows of `weights` at their scale, with a 0 for any column that is no objective."""
        scaled = np.zeros((len(weights), len(self.network.limits)))
        typical = weights @ (self.feasible.lowest.clip(min=0) + ranges)
        scaled[:, : len(ranges)] = weights * (_ROUTE_WEIGHT / typical)[:, None]
        return scaled

    def _ranges(self) -> Floats:
        """[objective]: about how far the front extends."""
        lowest, points, objectives = self.feasible.lowest.clip(min=0), self.known.costs, self.network.objectives
        typical = (
            points.max(axis=0)
            if len(points) > 1
            else 1.5 * lowest + self.region.network.costs[:objectives].mean(axis=1)
        )
        return np.maximum(typical - lowest, 1e-3 * lowest + 1.0)  # type: ignore[no-any-return]

    def _next_weights(self, count: int, ranges: Floats, for_gap: bool) -> Floats:
        points, weights = self.known.costs, np.empty((0, len(ranges)))
        if for_gap and self.rows and len(points):
            weights = against_corners(points, self.corners, self.feasible, ranges, count - count // 4)
        used = np.concatenate((np.eye(len(ranges)), self.feasible.weights, weights))
        return np.concatenate((weights, along_front(points, used, ranges, count - len(weights))))

    def _extreme(self, column: int, stop: Bools) -> tuple[Lanes, Batch]:
        """The lane of one objective alone, and a route that is best in it."""
        network, rows = self.network, slice(column, column + 1)
        forward = grow_one(network, Weights(network.costs[rows], network.turn_costs[rows]), self._start, False, stop)
        if stop[0]:
            raise OutOfTime
        back = self.region.bounds.distances[column, 0]
        total = forward.distances[0, 0].clip(max=UNREACHED - 1) + (back - self.region.bounds.at_start[column])
        return total.astype(np.float32), to_nearest_goal(network, forward)

    def _row(self, weights: Floats, ranges: Floats, stop: Bools) -> tuple[Trees, int, Lanes | None, Batch]:
        """The backward trees under `weights`, the weight of a turn, the lane, and routes."""
        network, waypoints = self.network, self.network.waypoints
        arcs = weighted(network, weights)
        roots = [*network.stops[:waypoints, None], network.stops[waypoints:]]
        backward = [grow_one(network, arcs, root, True, stop) for root in roots]
        forward = None if waypoints else grow_one(network, arcs, self._start, False, stop)
        if stop[0]:
            raise OutOfTime
        distances = np.concatenate([tree.distances for tree in backward], axis=1)
        if arcs.turns[0]:
            straight = np.concatenate([tree.straight for tree in backward], axis=1)
        else:
            straight = np.zeros((1, len(roots), self.bounds.straight.shape[2]), np.uint16)
        trees = Trees(distances, straight, backward[0].parents)
        if forward is None:
            return trees, arcs.turns[0], None, through_stops(network, backward)
        # Lanes count from the weighted bound at the start. That is rounded up, so that the lane errs on the low side.
        base = math.ceil(weights @ self.region.bounds.at_start) + 1
        through = (forward.distances[0, 0] - base + distances[0, 0]).astype(np.float32)
        return trees, arcs.turns[0], through, through_vias(network, forward, backward[0], self.feasible.lowest, ranges)

    @property
    def _start(self) -> Indices:
        return np.array([self.network.start], np.int32)

    def _shrink(self) -> None:
        index, kept = self.index(), np.empty(len(self.nodes), np.bool_)
        values = np.zeros((1 << 12, index.highest.shape[1]), np.float32)
        for first in range(0, len(kept), len(values)):
            part = kept[first : first + len(values)]
            for lane, through in enumerate(self._through[: values.shape[1]]):
                values[: len(part), lane] = through[first : first + len(part)]
            find_each(index, values[: len(part)], part)
        kept[self.network.start] = kept[self.network.stops] = True
        if np.count_nonzero(kept) <= _WORTH_SHRINKING * len(kept):
            self._keep(kept)

    def _keep(self, kept: Bools) -> None:
        self.network, self.nodes = subnetwork(self.network, kept), self.nodes[kept]
        self._through = [through[kept] for through in self._through]
        distances, straight = self.bounds.distances.compress(kept, axis=2), self.bounds.straight
        self.bounds = self.bounds._replace(
            distances=distances, straight=straight.compress(kept, axis=2) if straight.shape[2] else straight
        )
