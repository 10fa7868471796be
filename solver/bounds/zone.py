"""Weighted bounds for some corners alone, on the nodes through which a route could reach one of them.

Where the front has a dent, weighted sums cannot see that it is empty: a mixture of two routes that go different ways
would lie in it. But most nodes of either way then fail the test against the dent's corners. Without those nodes the
trees give higher bounds, under which more nodes fail, often until none is left (as Dumitrescu and Boland, 2003, do for
one limit). The fewer the corners, the further that goes. Where it stalls, a zone is split: at a gate between the two
ways, or else into halves of its corners.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from manyways.solver.bounds.corner_index import CornerIndex, index_corners, spatial_order
from manyways.solver.bounds.corners import cut_by, highest_below, may_hold_route
from manyways.solver.bounds.gates import gate_between, passing
from manyways.solver.bounds.known import Batch
from manyways.solver.bounds.region import region_of
from manyways.solver.bounds.tree_routes import route_cells
from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.bounds.weights import across_dent, around_corners, supported
from manyways.solver.kernels.arrays import Bools, Floats, Indices, Integers, product
from manyways.solver.network.network import MOST_ARCS, Network, size_in_bytes
from manyways.solver.search.budget import Budget

_KEPT_ROWS, _STRONG_ROWS = 24, 8  # older ones come from a larger network, and go first unless they are the strongest
_LEAST_APART = 0.03  # the share of a route by which two ways must be apart, while the corners can be halved instead
_SAMPLED_CORNERS = 4096
_MOST_GATES = 12


class Zone(WeightedBounds):
    """Bounds the routes of its network that lie below `corners` even when multiplied by `1 + tolerance`, and no others.

    It shares the known routes with the bounds that it was made from.
    """

    _points: Integers  # costs that its routes may have, which show how the bounds run on its nodes
    _gates = 0  # how many it was split at
    _to_map: Callable[[Indices], Indices] | None = None  # from its network's cells to the map's, where they differ

    def __init__(self, whole: WeightedBounds, corners: Integers, tolerance: float) -> None:
        self._points = whole.known.costs
        vars(self).update(vars(whole))  # both only ever replace their arrays and lists, so they can share them
        self._corners = None
        self.tolerance = tolerance
        self._open = corners
        self._is_part = isinstance(whole, Zone)
        if self._through:
            self._shrink()

    def narrow(self, count: int, budget: Budget) -> None:
        """One round of trees. Raises MemoryError and OutOfTime."""
        if self.rows + count > _KEPT_ROWS:
            self._drop_rows(_KEPT_ROWS - count)
        self.refine(count, budget)
        points = self._points[may_hold_route(self._points, self.feasible)]  # the others need nodes that are gone
        if len(points):
            self._points = supported(points, self._ranges())

    def parts(self, budget: Budget) -> list["Zone"] | None:
        """Zones that together hold its routes, or None if it cannot be split. Raises OutOfTime."""
        corners = self.corners
        if not len(corners):
            return []
        if (gate := self._gate(_LEAST_APART if len(corners) > 1 else 0.0, budget)) is not None:
            with suppress(MemoryError):  # halves need less
                return [self._avoiding(gate), *self._passing(gate, budget)]
        halves = np.array_split(corners[spatial_order(corners)], 2)
        return [Zone(self, half, self.tolerance) for half in halves] if len(corners) > 1 else None

    def index(self) -> CornerIndex:
        return index_corners(self._highest(self.corners), self.feasible)

    def offer(self, *batches: Batch) -> None:
        self._points = np.concatenate([self._points, *(costs[:, : self._points.shape[1]] for costs, _ in batches)])
        if (to_map := self._to_map) is not None:
            batches = tuple((costs, partial(_in_turn, decode, to_map)) for costs, decode in batches)
        self.known.offer(*batches, decode=self._is_part)  # or the decoders would keep the networks of all parts

    def _highest(self, corners: Integers) -> Integers:
        return highest_below(corners, self.tolerance, self.feasible)

    def _find_corners(self) -> Integers:
        """Those that may still hold a route. None does when the zone is proven empty."""
        self._open = self._not_ruled_out(cut_by(self.known.costs, self._not_ruled_out(self._open), self.feasible))
        return self._open

    def _not_ruled_out(self, corners: Integers) -> Integers:
        return corners[may_hold_route(self._highest(corners), self.feasible)]

    def _next_weights(self, count: int, ranges: Floats, for_gap: bool) -> Floats:
        if not len(self._points):
            return super()._next_weights(count, ranges, False)
        return around_corners(self._points, self._highest(self._open), ranges, count, len(self.nodes))

    def _drop_rows(self, left: int) -> None:
        feasible, objectives = self.feasible, self.network.objectives
        sample = self._highest(self._open[:: len(self._open) // _SAMPLED_CORNERS + 1])
        tightest = (feasible.least / product(sample, feasible.weights.T).clip(min=1)).argmax(axis=1)
        corners_held = np.bincount(tightest, minlength=self.rows)
        is_strong = corners_held > np.sort(corners_held)[::-1][_STRONG_ROWS]
        kept = np.sort(np.argsort(is_strong, kind="stable")[-left:])
        self._through = self._through[:objectives] + [self._through[objectives + row] for row in kept]
        self.feasible = feasible._replace(weights=feasible.weights[kept], least=feasible.least[kept])
        self.bounds = self.bounds._replace(
            **{name: rows[kept] for name, rows in self.bounds._asdict().items() if name != "ordered"}
        )

    def _gate(self, least_apart: float, budget: Budget) -> Bools | None:
        if self._gates >= _MOST_GATES or len(self._points) < 2 or 2 * len(self.network.heads) >= MOST_ARCS:
            return None
        ranges = self._ranges()
        weights = self._for_trees(across_dent(self._points, self._highest(self.corners), ranges), ranges)
        return budget.run(2 * self.row_work, gate_between, self.network, weights, least_apart)

    def _avoiding(self, gate: Bools) -> "Zone":
        zone = Zone(self, self.corners, self.tolerance)
        zone._gates += 1
        zone._keep(~gate[np.searchsorted(self.nodes, zone.nodes)])
        return zone

    def _passing(self, gate: Bools, budget: Budget) -> list["Zone"]:
        """A zone with a network of its own and no rows yet, unless no route passes the gate. Raises MemoryError."""
        if (memory := budget.memory - self.nbytes - 3 * size_in_bytes(self.network)) < 0:
            raise MemoryError
        region = region_of(passing(self.network, gate), budget.share(budget.remaining, memory, None))
        if not region.has_routes:
            return []
        zone = Zone(WeightedBounds(region), self.corners, self.tolerance)
        zone.known, zone._points, zone._gates, zone._is_part = self.known, self._points, self._gates + 1, True
        decode = partial(_route_of_arcs, self.network)
        zone._to_map = decode if self._to_map is None else partial(_in_turn, decode, self._to_map)
        return [zone]


def _route_of_arcs(network: Network, cells: Indices) -> Indices:
    """`cells` are a start, and then arcs of `network`."""
    return route_cells(network, cells[1:])


def _in_turn(first: Callable[..., Indices], second: Callable[[Indices], Indices], argument: object) -> Indices:
    return second(first(argument))
