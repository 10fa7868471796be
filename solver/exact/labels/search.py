"""A label search over a region, which can be paused, given better bounds, and resumed."""

import math
from functools import cache
from typing import Any

import numpy as np

from manyways.solver.bounds.corner_index import CornerIndex, lane_weights
from manyways.solver.bounds.cost_to_go import Bounds
from manyways.solver.bounds.known import Batch
from manyways.solver.bounds.region import Region
from manyways.solver.bounds.tree_routes import route_cells
from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.bounds.zone import Zone
from manyways.solver.exact.labels import apex, setting
from manyways.solver.exact.labels.backtracking import backtrack, point_costs
from manyways.solver.exact.labels.growth import Arrays, enlarged, size_of
from manyways.solver.exact.labels.packing import WIDEST, WORD, first_widths, pack, widen
from manyways.solver.exact.labels.pruning import Pruning
from manyways.solver.exact.labels.workspace import (
    FINISHED,
    OVERFLOWED,
    PAUSED,
    Workspace,
    new_workspace,
)
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.network.units import NO_LIMIT
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.listed import first_path
from manyways.solver.routes.order import ordered
from manyways.solver.search.budget import Budget, OutOfTime

_STEPS_A_PAUSE = 20_000
_ROUNDING = 1e-12


@cache
def no_pruning() -> Pruning:
    table, lanes, indices = np.empty((0, 0, 0), np.int64), np.empty((0, 0), np.float32), np.empty(0, np.int32)
    row = np.empty(0, np.int64)
    bounds = Bounds(table, table.astype(np.uint16), row, table, table, row, False)
    return Pruning(
        CornerIndex(lanes, indices),
        bounds,
        indices,
        np.empty((0, 0)),
        lanes,
        lanes,
        indices,
        np.empty((0, 0), np.int64),
    )


class LabelSearch:
    """The exact search. Its points are optimal as soon as it has them."""

    _space: Workspace
    _waiting: Any

    def __init__(self, region: Region) -> None:
        self.region = region
        self.steps = 0  # about how many labels it has taken
        self._pruning = no_pruning()
        self._widths = self._first_widths()
        self._begin()

    @property
    def nbytes(self) -> int:
        pruning = self._pruning
        return size_of((self._space, self._waiting, pruning.index, pruning.nodes, pruning.excess, pruning.hints))

    @property
    def points(self) -> int:
        return int(self._space.points[0, 0])

    @property
    def leading(self) -> tuple[int, int]:
        """The leading column, and its cost below which every optimal route has been found."""
        column = self._packing.leading
        return column, int(self.region.lowest[column] + self._space.current[0])

    @property
    def share_done(self) -> float:
        """With two objectives: how far its points have come down in the one that does not lead."""
        lowest = self.region.lowest
        costs = (point_costs(self._space.points, self._packing, lowest) - lowest)[:, 1 - self._packing.leading]
        return float(1 - costs[-1] / max(costs[0], 1)) if len(costs) else 0.0

    def run(self, budget: Budget, steps: float = math.inf) -> bool:
        """Go on for about `steps` labels, and say whether it has finished. Raises MemoryError and OutOfTime."""
        until = self.steps + steps
        while self.steps < until:
            allowed = math.ceil(min(until - self.steps, _STEPS_A_PAUSE))
            status = self._advance(allowed)
            if status == FINISHED:
                return True
            if status == PAUSED:
                self.steps += allowed
                budget.report(0)
                if budget.expired:
                    raise OutOfTime
            elif status == OVERFLOWED:
                current = self._space.current
                widen(self._widths, self._packing, int(current[setting.BAD_WORD]), int(current[setting.BAD_GUARDS]))
                self._begin()
            else:
                arrays = Arrays(self._space, self._waiting, self._pruning)
                self._space, self._waiting, self._pruning = enlarged(arrays, status, budget.memory - self.nbytes)
        return False

    def prune_by(self, weighted: WeightedBounds) -> None:
        """From now on, test labels against these bounds and their index."""
        nodes = np.full(len(self.region.network.marks), -1, np.int32)
        nodes[weighted.nodes] = np.arange(len(weighted.nodes), dtype=np.int32)
        self._pruning = self._pruning._replace(
            index=weighted.index(),
            bounds=weighted.bounds,
            nodes=nodes,
            weights=weighted.feasible.weights,
            lane_weights=lane_weights(weighted.feasible).astype(np.float32),
        )
        self._reset_pruning()

    def answer(self) -> tuple[Integers, RouteGraph]:
        """The costs of the points found so far, and their routes."""
        space = self._space
        routes = backtrack(self.region.network, space.points, space.settled, space.states.moves)
        return point_costs(space.points, self._packing, self.region.lowest), routes

    def _first_widths(self) -> Integers:
        return first_widths(self.region.lowest, self.region.network.costs)

    def _new_waiting(self, capacity: int, words: int) -> Any:
        return setting.new_waiting(capacity, words)

    def _advance(self, steps: int) -> int:
        arguments, words = (self._space, self._waiting, *self.region[:2], self._packing), len(self._packing.masks)
        return setting.advance(*arguments, self._pruning, steps, None if words == 2 else words)

    def _begin(self) -> None:
        network = self.region.network
        self._packing = pack(self._widths, network.objectives, self.region.lowest, network.limits)
        capacity = 1 << min(max(len(network.marks).bit_length(), 8), 11 if self.region.is_capped else 13)
        self._space = new_workspace(*self.region[:2], self._packing, capacity)
        self._waiting = self._new_waiting(capacity, len(self._packing.masks))
        self._reset_pruning()

    def _reset_pruning(self) -> None:
        """Size what the pruning keeps for each state and stage. It fills them in again as it needs them."""
        states, (objectives, lanes) = self._space.states, self._pruning.lane_weights.shape
        if objectives:
            self._pruning = self._pruning._replace(
                excess=np.empty((len(states.rows), lanes), np.float32),
                hints=np.zeros(len(states.rows), np.int32),
                rests=np.zeros((len(states.rests), len(self._pruning.weights) + 1), np.int64),
            )


class ApproximateSearch(LabelSearch):
    """When it has finished, each route of the zone is within `tolerance` of one of its own."""

    def __init__(self, weighted: Zone, tolerance: float, merging_share: float) -> None:
        super().__init__(weighted.region)
        network, words = self.region.network, self._packing.fields[:, WORD]
        # A representative must keep within a limit whenever some path that it stands for does.
        merging = np.where(network.limits < NO_LIMIT, 1.0, max((1 + tolerance * merging_share) * (1 - _ROUNDING), 1.0))
        merging[network.objectives :] = 0
        lowest, factors = np.zeros(len(self._packing.masks), np.int64), np.zeros(len(self._packing.masks))
        lowest[words], factors[words] = self.region.lowest, merging
        self._tolerances = apex.Tolerances(lowest, factors, (1 + tolerance) * (1 - _ROUNDING), lowest.copy())
        self.prune_by(weighted)

    def batch(self) -> Batch:
        """The routes found so far, for `KnownRoutes`."""
        network, (costs, routes) = self.region.network, self.answer()
        own_arcs = np.arange(len(network.heads) + 1, dtype=np.int32)
        routes = ordered(routes._replace(first_cell=own_arcs, cells=own_arcs), routes.ends)  # its cells are arcs

        def decode(point: int) -> Indices:
            return route_cells(network, first_path(routes, point))

        return costs, decode

    def _first_widths(self) -> Integers:
        return np.full(len(self.region.lowest), WIDEST)

    def _new_waiting(self, capacity: int, words: int) -> Any:
        return apex.new_waiting(capacity, words)

    def _advance(self, steps: int) -> int:
        return apex.advance(
            self._space, self._waiting, *self.region[:2], self._packing, self._pruning, steps, self._tolerances
        )
