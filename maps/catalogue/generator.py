"""Seeded road networks in the three kinds of CEC 2021.

The same arguments give the same map in every version, as catalogue ids depend on it. So the random numbers come
from a fixed hash of whole numbers, not from numpy's generators, whose streams may change.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.catalogue.random import SplitMix64
from manyways.maps.cec2021 import ROAD_OBJECTIVES
from manyways.maps.cells import Cell, is_whole
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.limits import DEFAULT_LIMITS, MAX_SIDE, MAX_WAYPOINTS, check_shape
from manyways.maps.map import Map
from manyways.maps.objectives import MAX_OBJECTIVES

KINDS = {"congestion": (0, 0), "layers": (2, 0), "waypoints": (1, 2)}  # the default numbers of layers and waypoints

_BLOCK_SIZES = np.array([3, 3, 4, 4, 6])
_LAYER_VALUES = np.array([0.1, 0.1, 0.3, 0.3, 0.9])  # a district gets one of them, so that routes through it tie
_SPARE_ROADS_KEPT = 65  # per cent
_ROADS_CONGESTED = 45  # per cent


class _Roads(NamedTuple):
    cells: NDArray[np.int64]  # y * width + x of every open cell
    district: NDArray[np.int64]  # for each open cell: its district, a block of 2 x 2 crossings with their roads
    is_middle: NDArray[np.bool_]  # for each open cell: whether it lies halfway between two crossings


def generate_map(
    kind: str = "congestion",
    width: int = 40,
    height: int | None = None,
    *,
    seed: int = 0,
    layers: int | None = None,
    waypoints: int | None = None,
) -> Map:
    """A connected network of roads one cell wide, with a start in its lower left and a goal in its upper right.

    >>> generate_map("waypoints", 30, seed=7, layers=3)
    <Map 30 x 30, layers ['f1', 'f2', 'f3']>

    `kind` is "congestion" (congested cells), "layers" (two layers), or "waypoints" (a layer and two waypoints).
    `layers` and `waypoints` change those numbers. Raises InputError.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"kind {shown(kind)} is unknown. {suggest(kind, KINDS)}", field="kind")
    built_in = ROAD_OBJECTIVES if kind == "congestion" else ("length",)
    width = _whole("width", width, 5, MAX_SIDE)
    height = _whole("height", width if height is None else height, 5, MAX_SIDE)
    layers = _whole("layers", KINDS[kind][0] if layers is None else layers, 0, MAX_OBJECTIVES - len(built_in))
    check_shape(width, height, DEFAULT_LIMITS, layers)
    random = SplitMix64(_whole("seed", seed, 0, 2**64 - 1))

    columns, rows = _streets(width, random), _streets(height, random)
    roads = _roads(columns, rows, width, random)
    start = int(columns[len(columns) // 6]), int(rows[-1 - len(rows) // 6])
    goal = int(columns[-1 - len(columns) // 6]), int(rows[len(rows) // 6])
    waypoint_cells = _waypoints(roads, width, (start, goal), KINDS[kind][1] if waypoints is None else waypoints, random)

    def on_grid(values: NDArray[np.generic]) -> NDArray[np.generic]:
        grid = np.zeros(width * height, values.dtype)
        grid[roads.cells] = values
        return grid.reshape(height, width)

    congested = roads.is_middle & (random.below(100, len(roads.cells)) < _ROADS_CONGESTED)
    districts = int(roads.district.max()) + 1
    values_by_layer = {
        f"f{i + 1}": on_grid(_LAYER_VALUES[random.below(len(_LAYER_VALUES), districts)][roads.district])
        for i in range(layers)
    }
    return Map(
        on_grid(np.ones(len(roads.cells), np.bool_)) == 0,
        congested=on_grid(congested) if kind == "congestion" else None,
        layers=values_by_layer,
        start=start,
        goal=goal,
        waypoints=waypoint_cells,
        objectives=[*built_in, *values_by_layer] if kind == "congestion" else None,
    )


def _whole(field: str, value: int, least: int, most: int) -> int:
    if not (is_whole(value) and least <= value <= most):
        raise InputError(f"{field} must be a whole number from {least} to {most}, not {shown(value)}.", field=field)
    return int(value)


def _streets(side: int, random: SplitMix64) -> NDArray[np.int64]:
    """Where streets run across one axis. The first and the last lie just inside the map's edge."""
    inner = 1 + np.cumsum(_BLOCK_SIZES[random.below(len(_BLOCK_SIZES), side)])
    return np.concatenate(([1], inner[inner <= side - 4], [side - 2]))


def _roads(columns: NDArray[np.int64], rows: NDArray[np.int64], width: int, random: SplitMix64) -> _Roads:
    """Each crossing has a road to the east or to the south, which connects the network. Some have both."""
    count = len(rows) * len(columns)
    crossing = np.arange(count)
    row, column = np.divmod(crossing, len(columns))
    east_length = np.append(np.diff(columns) - 1, 0)[column]
    south_length = np.append(np.diff(rows) - 1, 0)[row]
    keeps_east = random.below(2, count) == 0
    keeps_both = (random.below(100, count) < _SPARE_ROADS_KEPT) | (east_length == 0) | (south_length == 0)
    lengths = np.concatenate((east_length * (keeps_both | keeps_east), south_length * (keeps_both | ~keeps_east)))

    road = np.repeat(np.arange(2 * count), lengths)
    along = np.arange(len(road)) - (np.cumsum(lengths) - lengths)[road]
    crossing_cells = rows[row] * width + columns[column]
    cells = crossing_cells[road % count] + (along + 1) * np.where(road < count, 1, width)
    district = row // 2 * len(columns) + column // 2
    return _Roads(
        np.concatenate((cells, crossing_cells)),
        np.concatenate((district[road % count], district)),
        np.concatenate((along == lengths[road] // 2, np.zeros(count, np.bool_))),
    )


def _waypoints(roads: _Roads, width: int, ends: tuple[Cell, Cell], count: int, random: SplitMix64) -> list[Cell]:
    free = roads.cells[~np.isin(roads.cells, [y * width + x for x, y in ends])]
    count = _whole("waypoints", count, 0, min(len(free), MAX_WAYPOINTS))
    keys = random.bits(len(free))  # all distinct, so the choice does not depend on numpy's sorting algorithm
    chosen = np.argpartition(keys, count - 1)[:count] if count else np.zeros(0, np.int64)
    return [(cell % width, cell // width) for cell in sorted(free[chosen].tolist())]
