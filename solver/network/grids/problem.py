"""The problem of a query on a grid. Its windows are rectangles."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Floats, Indices, Integers
from manyways.solver.network.grids.columns import (
    DIAGONAL_LENGTH,
    Column,
    columns_of,
    intersections,
    least_steps,
    rounding_remarks,
)
from manyways.solver.network.grids.contraction import BYTES_PER_CELL, contract
from manyways.solver.network.grids.detours import clipped, outermost
from manyways.solver.network.grids.grid import (
    CLIMB,
    DISTANCE,
    LENGTH,
    LIMIT,
    Grid,
    Window,
    cell_count,
    evaluate,
    find_exits,
)
from manyways.solver.network.grids.heights import NO_HEIGHTS, heights, most_rise
from manyways.solver.network.grids.restrictions import forbid_steep, forbid_wrong_way
from manyways.solver.network.grids.ways import GridWays
from manyways.solver.network.network import Network
from manyways.solver.network.problem import Allowance, Problem
from manyways.solver.query.query import Query
from manyways.solver.search.budget import Budget

_NO_CELLS = np.empty(0, np.int32)
_SMALL_MAP = 48 * 48  # cells, which are searched whole
_LARGEST_WINDOW = 0.5  # as a share of the map. Beyond that, the whole costs little more, and needs no proof
# The first margin around the stops: cells, and a share of the steps that they lie apart. Where the cost of a step
# varies, the bound on leaving the window is weaker, and so the margin wider.
_LEAST_MARGIN, _MARGIN_SHARE, _VARYING_MARGIN_SHARE = 6, 0.12, 0.45


class GridProblem(Problem):
    """Making one costs the same on any map."""

    query: Query
    columns: list[Column]
    whole_map: Window

    def __init__(self, query: Query) -> None:
        map, width = query.map, query.map.width
        self.query, self.width, self.cell_count = query, width, width * map.height
        self.columns, self.units = columns_of(query)
        self.whole_map = Window(0, 0, width, map.height)
        self.turns_to_come_back = 2 if query.moves == 4 else 1
        self._set_trip(
            query.start[1] * width + query.start[0],
            [y * width + x for x, y in query.waypoints],
            [y * width + x for x, y in query.goals],
        )
        self.grid = Grid(
            query.closed,
            np.array([y * width + x for x, y in query.avoided], np.int32) if query.avoided else _NO_CELLS,
            map.congested,
            intersections(map) if "intersections" in query.objectives else map.congested,
            map.weights.values,
            heights(map) if map.elevation is not None and self._needs_heights() else NO_HEIGHTS,
            _table(tuple(self.columns)),
            query.moves,
        )
        self.limits = self.grid.columns[:, LIMIT]

    @property
    def has_forbidden_steps(self) -> bool:
        """Between open neighbours."""
        return self.query.max_slope is not None or self.query.map.one_way is not None

    def _needs_heights(self) -> bool:
        return self.query.max_slope is not None or any(column.kind == CLIMB for column in self.columns)

    @cached_property
    def least_steps(self) -> Integers:
        """[column]: the least that a straight step costs, and the least that going one cell diagonally does."""
        most = (1 << 60) // (self.whole_map.right + self.whole_map.bottom)  # or a bound across the map could overflow
        steps = [least_steps(self.query, column) for column in self.columns]
        return np.array([pair if pair[1] <= most else (min(pair[0], most),) * 2 for pair in steps], np.int64)

    def least_costs(self, origins: Indices, targets: Indices) -> Integers:
        (y, x), (to_y, to_x) = divmod(origins, self.query.map.width), divmod(targets, self.query.map.width)
        across, down = np.abs(x[:, None] - to_x), np.abs(y[:, None] - to_y)
        straight, diagonal = self.least_steps.T[:, :, None, None]
        return np.abs(across - down) * straight + np.minimum(across, down) * diagonal  # type: ignore[no-any-return]

    def positions(self, cells: Indices) -> Floats:
        return np.array(divmod(cells, self.query.map.width)[::-1], np.float64)

    def windows(self, cells: Sequence[int] = ()) -> Iterator[Window]:
        whole, width = self.whole_map, self.whole_map.right
        if cell_count(whole) > _SMALL_MAP:
            (x, y), goals = self.query.start, self.query.goals
            goal = goals[0] if len(goals) == 1 else min(goals, key=lambda cell: abs(cell[0] - x) + abs(cell[1] - y))
            ys, xs = zip((y, x), goal[::-1], *[divmod(cell, width) for cell in (*self.waypoints, *cells)], strict=True)
            left, top, right, bottom = min(xs), min(ys), max(xs) + 1, max(ys) + 1
            varies = not {LENGTH, DISTANCE}.issuperset([column.kind for column in self.columns])
            margin = _LEAST_MARGIN + int(
                (_VARYING_MARGIN_SHARE if varies else _MARGIN_SHARE) * (right - left + bottom - top)
            )
            while True:
                low = max(left - margin, 0), max(top - margin, 0)
                window = Window(*low, min(right + margin, width), min(bottom + margin, whole.bottom))
                if cell_count(window) > _LARGEST_WINDOW * cell_count(whole):
                    break
                yield window
                margin *= 3
        yield whole

    def windows_for(self, allowances: Sequence[Allowance]) -> Iterator[tuple[Window, bool]]:
        y, x = divmod(np.concatenate([leg for allowance in allowances for leg in allowance.legs]), self.width)
        most = outermost(self, self.query.moves, self.least_steps, allowances)
        for window in self.windows():
            window = clipped(window, most)
            if 2 * cell_count(window) > cell_count(most):
                break
            if window.left <= x.min() and x.max() < window.right and window.top <= y.min() and y.max() < window.bottom:
                yield window, False
        yield most, True

    def ways(self, window: Window) -> GridWays:
        return GridWays(self.whole_map, window, self.trip.stops, *self.exits(window))

    def exits(self, window: Window) -> tuple[Bytes, Bytes]:
        """For each cell of `window`, its exits and its links: a bit for each step out, and for each step out or in."""
        exits, map, slope = find_exits(self.grid, window), self.query.map, self.query.max_slope
        if slope is not None:
            rises = most_rise(map, slope, 1), most_rise(map, slope, DIAGONAL_LENGTH)
            forbid_steep(exits, window, self.grid.heights, map.width, *rises)
        return exits, exits if map.one_way is None else forbid_wrong_way(exits, window, map.one_way)

    def network(self, window: Window, budget: Budget, turn_points: bool = False) -> Network:
        if BYTES_PER_CELL * cell_count(window) > budget.memory:
            raise MemoryError
        arguments = self.grid, self.trip, window, *self.exits(window), turn_points, float(budget.memory)
        network = budget.run(self.query.moves * cell_count(window) / 3, contract, *arguments)
        if not len(network.marks):
            raise MemoryError
        return network

    def evaluate(self, cells: Indices) -> Integers:
        costs = np.empty(len(self.columns), np.int64)
        evaluate(self.grid, cells, costs)
        return costs

    @property
    def sizes(self) -> Indices:
        return _NO_CELLS

    def named(self, cell: int) -> str:
        return f"[{cell % self.width}, {cell // self.width}]"

    @property
    def closures(self) -> str:
        query = self.query
        closed = ", with the cells closed by avoid and clearance" if query.avoided or query.clearance else ""
        rules = ["one_way"] * (query.map.one_way is not None) + ["max_slope"] * (query.max_slope is not None)
        return closed + f", under {' and '.join(rules)}" * bool(rules)

    def facts(self) -> dict[str, Any]:
        query = self.query
        return {
            "tie_break": "length" if len(self.columns) > self.objectives else None,
            "size": (self.width, query.map.height),
            "start": query.start,
            "goal": query.goals[0],
            "further_goals": query.goals[1:],
            "waypoints": query.waypoints,
            "snapped": query.snapped,
            "avoided": tuple(sorted(query.avoided)) if query.units == "lonlat" else (),
            "remarks": rounding_remarks(query, self.columns),
        }


@lru_cache(256)
def _table(columns: tuple[Column, ...]) -> Integers:
    """Shared between queries, as making it takes a twentieth of a small solve. Nothing writes to it."""
    return np.array(columns, np.int64)
