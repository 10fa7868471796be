"""A query in whole numbers, which is all that an algorithm sees of it, and the source of its networks."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from manyways.solver.kernels.arrays import Bytes, Floats, Indices, Integers
from manyways.solver.network.grids.columns import DIAGONAL_LENGTH, Column, columns_of, intersections, least_steps
from manyways.solver.network.grids.contraction import Trip, contract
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
from manyways.solver.network.network import Network
from manyways.solver.query.query import Query
from manyways.solver.search.budget import Budget

_NO_CELLS = np.empty(0, np.int32)
_SMALL_MAP = 48 * 48  # cells, which are searched whole
_LARGEST_WINDOW = 0.5  # as a share of the map. Beyond that, the whole costs little more, and needs no proof
# The first margin around the stops: cells, and a share of the steps that they lie apart. Where the cost of a step
# varies, the bound on leaving the window is weaker, and so the margin wider.
_LEAST_MARGIN, _MARGIN_SHARE, _VARYING_MARGIN_SHARE = 6, 0.12, 0.45


class Problem:
    """Making one costs the same on any map. Raises InputError when a sum could overflow."""

    def __init__(self, query: Query) -> None:
        map, width = query.map, query.map.width
        self.query = query
        self.columns, self.units = columns_of(query)
        self.objectives = len(query.objectives)
        self.whole_map = Window(0, 0, width, map.height)
        self.proven_window: Window | None = None  # once `bounds/region.py` has found one
        self.start = query.start[1] * width + query.start[0]
        self.goals = list(dict.fromkeys([y * width + x for x, y in query.goals]))
        self.waypoints = [y * width + x for x, y in query.waypoints]  # without those that a route visits anyway
        if self.waypoints:
            self.waypoints = _needed(self.waypoints, self.start, self.goals, query.ordered)
        stops = np.array(self.waypoints + self.goals, np.int32)
        self.trip = Trip(self.start, stops, len(self.waypoints), query.ordered, self.objectives)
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

    @property
    def has_forbidden_steps(self) -> bool:
        """Between open neighbours."""
        return self.query.max_slope is not None or self.query.map.one_way is not None

    def _needs_heights(self) -> bool:
        return self.query.max_slope is not None or any(column.kind == CLIMB for column in self.columns)

    @property
    def limits(self) -> Integers:
        """[column]: the most that a route may cost."""
        return self.grid.columns[:, LIMIT]

    @cached_property
    def least_steps(self) -> Integers:
        """[column]: the least that a straight step costs, and the least that going one cell diagonally does."""
        most = (1 << 60) // (self.whole_map.right + self.whole_map.bottom)  # or a bound across the map could overflow
        steps = [least_steps(self.query, column) for column in self.columns]
        return np.array([pair if pair[1] <= most else (min(pair[0], most),) * 2 for pair in steps], np.int64)

    @property
    def turns_to_come_back(self) -> int:
        """The fewest turns after which a route without loops moves against a direction that it has moved in."""
        return 2 if self.query.moves == 4 else 1

    def least_costs(self, origins: Indices, targets: Indices) -> Integers:
        """[column, origin, target]: no way between two cells costs less, going by their distance alone."""
        (y, x), (to_y, to_x) = divmod(origins, self.query.map.width), divmod(targets, self.query.map.width)
        across, down = np.abs(x[:, None] - to_x), np.abs(y[:, None] - to_y)
        straight, diagonal = self.least_steps.T[:, :, None, None]
        return np.abs(across - down) * straight + np.minimum(across, down) * diagonal  # type: ignore[no-any-return]

    def positions(self, cells: Indices) -> Floats:
        """[axis, cell]: where the cells lie."""
        return np.array(divmod(cells, self.query.map.width)[::-1], np.float64)

    def windows(self, cells: Sequence[int] = ()) -> Iterator[Window]:
        """Ever larger rectangles around the start, the waypoints, the nearest goal and `cells`; last the whole map."""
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

    def exits(self, window: Window) -> tuple[Bytes, Bytes]:
        """For each cell of `window`, its exits and its links: a bit for each step out, and for each step out or in."""
        exits, map, slope = find_exits(self.grid, window), self.query.map, self.query.max_slope
        if slope is not None:
            rises = most_rise(map, slope, 1), most_rise(map, slope, DIAGONAL_LENGTH)
            forbid_steep(exits, window, self.grid.heights, map.width, *rises)
        return exits, exits if map.one_way is None else forbid_wrong_way(exits, window, map.one_way)

    def network(self, window: Window, budget: Budget, turn_points: bool = False) -> Network:
        """The network of `window`, as `contract` describes it. Raises MemoryError and OutOfTime."""
        if 6 * cell_count(window) > budget.memory:
            raise MemoryError
        arguments = self.grid, self.trip, window, *self.exits(window), turn_points, float(budget.memory)
        network = budget.run(self.query.moves * cell_count(window), contract, *arguments)
        if not len(network.marks):
            raise MemoryError
        return network

    def evaluate(self, cells: Indices) -> Integers:
        """[column]: the costs of the route through `cells`."""
        costs = np.empty(len(self.columns), np.int64)
        evaluate(self.grid, cells, costs)
        return costs


@lru_cache(256)
def _table(columns: tuple[Column, ...]) -> Integers:
    """Shared between queries, as making it takes a twentieth of a small solve. Nothing writes to it."""
    return np.array(columns, np.int64)


def _needed(waypoints: list[int], start: int, goals: list[int], ordered: bool) -> list[int]:
    if not ordered:
        return [cell for cell in dict.fromkeys(waypoints) if cell != start and [cell] != goals]
    kept = [cell for cell, before in zip(waypoints, [start, *waypoints], strict=False) if cell != before]
    return kept[:-1] if kept[-1:] == goals else kept
