"""Weighted bounds for some corners alone, on the nodes through which a route could reach one of them.

Where the front has a dent, weighted sums cannot see that it is empty: a mixture of two routes that go different ways
would lie in it. But most nodes of either way then fail the test against the dent's corners. Without those nodes the
trees give higher bounds, under which more nodes fail, often until none is left (as Dumitrescu and Boland, 2003, do for
one limit). The fewer the corners, the further that goes.
"""

import numpy as np

from manyways.solver.bounds.corner_index import CornerIndex, index_corners, spatial_order
from manyways.solver.bounds.corners import cut_by, highest_below, may_hold_route
from manyways.solver.bounds.known import Batch
from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.bounds.weights import around_corners
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.search.budget import Budget

_KEPT_ROWS = 24  # older ones come from a larger network, and are the weakest


class Zone(WeightedBounds):
    """Bounds the routes that lie below `corners` even when multiplied by `1 + tolerance`, and no others.

    It shares the known routes with the bounds that it was made from.
    """

    def __init__(self, whole: WeightedBounds, corners: Integers, tolerance: float) -> None:
        vars(self).update(vars(whole))  # both only ever replace their arrays and lists, so they can share them
        self._corners = None
        self.tolerance = tolerance
        self._open = corners
        # The routes of the latest round, which show how the bounds run on these nodes.
        self._own_points: Integers = whole._own_points if isinstance(whole, Zone) else whole.known.costs
        if self._through:
            self._shrink()

    def _find_corners(self) -> Integers:
        """Those that may still hold a route. None does when the zone is proven empty."""
        self._open = self._not_ruled_out(cut_by(self.known.costs, self._not_ruled_out(self._open), self.feasible))
        return self._open

    def narrow(self, count: int, budget: Budget) -> None:
        """One round of trees. Raises MemoryError and OutOfTime."""
        older = max(self.rows + count - _KEPT_ROWS, 0)
        objectives, feasible = len(self.feasible.lowest), self.feasible
        self._through = self._through[:objectives] + self._through[objectives + older :]
        self.feasible = feasible._replace(weights=feasible.weights[older:], least=feasible.least[older:])
        self.bounds = self.bounds._replace(
            **{name: rows[older:] for name, rows in self.bounds._asdict().items() if name != "ordered"}
        )
        self.refine(count, budget)

    def halves(self) -> list["Zone"]:
        return [Zone(self, half, self.tolerance) for half in np.array_split(self._open[spatial_order(self._open)], 2)]

    def index(self) -> CornerIndex:
        return index_corners(highest_below(self.corners, self.tolerance, self.feasible), self.feasible)

    def _not_ruled_out(self, corners: Integers) -> Integers:
        return corners[may_hold_route(highest_below(corners, self.tolerance, self.feasible), self.feasible)]

    def _offer(self, batches: list[Batch]) -> None:
        super()._offer(batches)
        points = np.concatenate([costs[:, : len(self.feasible.lowest)] for costs, _ in batches])
        self._own_points = points if len(points) else self._own_points

    def _next_weights(self, count: int, ranges: Floats, for_gap: bool) -> Floats:
        if not len(self._own_points):
            return super()._next_weights(count, ranges, False)
        highest = highest_below(self._open, self.tolerance, self.feasible)
        return around_corners(self._own_points, highest, ranges, count, len(self.nodes))
