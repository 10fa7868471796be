"""From a query's objectives to the cost graph's whole numbers, and back."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from manyways.maps.errors import InputError
from manyways.maps.weights import MILLION
from manyways.solver.kernels.arrays import UNREACHED, Integers
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.network.grid import DISTANCE, KINDS, LENGTH, STRAIGHT, grid_costs, is_positive
from manyways.solver.query.query import Query

_MOST = 1 << 61


def cost_graph(query: Query) -> CostGraph:
    """Raises InputError when a sum could overflow."""
    map, width = query.map, query.map.width
    kinds = column_kinds(query)
    exits, cell_costs, step_costs, turn_costs, limits = grid_costs(
        map.blocked, query.closed, map.congested, map.weights.values, np.array(kinds, np.int64), query.moves
    )
    for name, limit in query.limits.items():
        column = query.objectives.index(name)
        limits[column] = _limit(limit, _unit(query, name))
    start, goal = query.start[1] * width + query.start[0], query.goal[1] * width + query.goal[0]
    cells = [y * width + x for x, y in query.waypoints]
    waypoints = np.array(_effective(cells, start, goal, query.ordered) if cells else cells, np.int32)
    objectives = len(query.objectives)
    return CostGraph(
        width, query.moves, exits, cell_costs, step_costs, turn_costs, limits, objectives, start, goal, waypoints,
        query.ordered,
    )  # fmt: skip


def column_kinds(query: Query) -> list[int]:
    """What each column adds up: a layer's number, or one of KINDS. Raises InputError when a sum could overflow."""
    weights = query.map.weights
    kinds = [KINDS[name] if name in KINDS else weights.names.index(name) for name in query.objectives]
    legs = len(query.waypoints) + 1  # a leg enters no cell twice
    for name, kind in zip(query.objectives, kinds, strict=True):
        most = weights.totals[kind] if kind >= 0 else query.closed.size * (2 * STRAIGHT if kind == DISTANCE else 1)
        if most * legs >= _MOST:
            fix = "Divide the layer by a power of ten" if kind >= 0 else "Use a smaller map"
            message = f"the sum of {name!r} over a route could overflow 64 bits. {fix}, or give fewer waypoints."
            raise InputError(message, "cost_overflow", "objectives")
    if LENGTH in kinds or DISTANCE in kinds:
        return kinds
    if any(kind >= 0 and is_positive(weights.values[kind], query.closed) for kind in kinds):
        return kinds
    return [*kinds, LENGTH]


def column_units(query: Query) -> tuple[float | None, ...]:
    """What one whole number of each objective is worth in millionths. None stands for a plain count."""
    return tuple([_unit(query, name) for name in query.objectives])


def shown_costs(costs: Integers, units: Sequence[float | None]) -> list[tuple[float, ...]]:
    """Rows of whole numbers as users see them: counts as int, the rest as float to 6 decimals."""
    return list(zip(*map(_shown, costs.T.tolist(), units), strict=True))


def _shown(values: list[int], unit: float | None) -> Sequence[float]:
    if unit is None:
        return values
    if isinstance(unit, int):
        return [value * unit / MILLION for value in values]
    return [round(value * unit) / MILLION for value in values]


def _unit(query: Query, name: str) -> float | None:
    if name == "distance":
        return query.map.cell_size * MILLION / (STRAIGHT if query.moves == 8 else 1)
    weights = query.map.weights
    return None if name in KINDS else weights.units[weights.names.index(name)]


def _limit(limit: float, unit: float | None) -> int:
    """The most whole numbers that show as at most `limit`, so a cost copied from a result admits its own routes."""
    return bisect_right(range(UNREACHED), round(limit, 6), key=lambda value: _shown([value], unit)[0]) - 1


def _effective(waypoints: list[int], start: int, goal: int, ordered: bool) -> list[int]:
    """The waypoints without those that a route visits anyway."""
    if not ordered:
        return [cell for cell in dict.fromkeys(waypoints) if cell not in (start, goal)]
    kept = [cell for cell, before in zip(waypoints, [start, *waypoints], strict=False) if cell != before]
    return kept[:-1] if kept and kept[-1] == goal else kept
