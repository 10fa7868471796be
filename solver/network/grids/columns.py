"""From a query's objectives to columns of whole numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from manyways.maps import Map
from manyways.maps.objectives import layer_along
from manyways.maps.weights import MILLION
from manyways.solver.kernels.arrays import UNREACHED, Bools, Integers, wide
from manyways.solver.kernels.compiler import kernel, tight
from manyways.solver.network.grids.grid import ALONG, CLIMB, CONGESTION, DISTANCE, INTERSECTIONS, LAYER, LENGTH, TURNS
from manyways.solver.network.grids.heights import height_scale
from manyways.solver.network.units import MOST_SUM, NO_LIMIT, Unit, require_room, whole_limit
from manyways.solver.query.derived import derived
from manyways.solver.query.query import Query

_STEP_LENGTHS = {4: (1, 2), 8: (1_000_000_000, 1_414_213_562)}  # straight and diagonal, by moves
DIAGONAL_LENGTH = _STEP_LENGTHS[8][1] / _STEP_LENGTHS[8][0]
# For `along:`, the first of these whose sums fit. Their diagonals differ from the first by 4e-11, 5e-8 and 3e-7 of it.
_ALONG_LENGTHS = {4: [(1, 2)], 8: [(500_000_000, 707_106_781), (33_461, 47_321), (2378, 3363), (985, 1393)]}


class Column(NamedTuple):
    """A row of `Grid.columns`."""

    kind: int
    layer: int = 0
    straight: int = 0
    diagonal: int = 0
    limit: int = NO_LIMIT
    divisor: int = 1


_COUNTS = {
    "length": Column(LENGTH),
    "congestion": Column(CONGESTION),
    "intersections": Column(INTERSECTIONS),
    "turns": Column(TURNS),
}


def columns_of(query: Query) -> tuple[list[Column], tuple[Unit, ...]]:
    """The columns, and the unit of each that is an objective. Raises InputError when a sum could overflow."""
    columns, units = [], []
    for name in query.objectives:
        column, unit = (_COUNTS[name], None) if name in _COUNTS else _measured(query, name)
        columns.append(column._replace(limit=whole_limit(query.limits[name], unit)) if name in query.limits else column)
        units.append(unit)
    is_never_free = "length" in query.objectives or "distance" in query.objectives
    if not (is_never_free or any(each.kind in (LAYER, ALONG) and _is_positive(query, each.layer) for each in columns)):
        columns.append(Column(LENGTH))
    return columns, tuple(units)


def _measured(query: Query, name: str) -> tuple[Column, Unit]:
    weights = query.map.weights
    if name == "distance":
        straight, diagonal = _STEP_LENGTHS[query.moves]
        require_room(len(query.waypoints), name, query.closed.size * diagonal, "Use a smaller map")
        return Column(DISTANCE, 0, straight, diagonal), query.map.cell_size * MILLION / straight
    if name in weights.names:
        layer = weights.names.index(name)
        require_room(len(query.waypoints), name, weights.totals[layer], "Divide the layer by a power of ten")
        return Column(LAYER, layer), weights.units[layer]
    if along := layer_along(name, weights.names):
        return _along(query, weights.names.index(along))
    scale = height_scale(query.map)
    require_room(len(query.waypoints), name, scale.total, "Round the heights to fewer decimals")
    return Column(CLIMB), scale.unit


def _along(query: Query, layer: int) -> tuple[Column, Unit]:
    """A step costs the sum of its two values times its length, and the unit halves that.

    Where sums could overflow, the diagonal loses digits first, as that keeps all ties; and then the values.
    """
    weights, choices = query.map.weights, _ALONG_LENGTHS[query.moves]
    room = MOST_SUM / (2 * (len(query.waypoints) + 1))  # a leg enters and leaves no cell twice
    straight, diagonal = next((pair for pair in choices if weights.totals[layer] * pair[1] < room), choices[-1])
    divisor = 1
    while (weights.totals[layer] / divisor + query.closed.size * (divisor > 1)) * diagonal >= room:
        divisor *= 10
    unit = weights.units[layer] * divisor * query.map.cell_size / (2 * straight)
    return Column(ALONG, layer, straight, diagonal, divisor=divisor), unit


def rounding_remarks(query: Query, columns: Sequence[Column]) -> tuple[str, ...]:
    """A sentence for each objective that reads its layer to fewer digits."""
    return tuple(
        [
            f"{name} reads its layer in steps of {query.map.weights.units[column.layer] * column.divisor / MILLION:g}, "
            "or its sums could overflow 64 bits. To keep more digits, block the dearest cells, or crop the map."
            for name, column in zip(query.objectives, columns, strict=False)
            if column.divisor > 1
        ]
    )


def least_steps(query: Query, column: Column) -> tuple[int, int]:
    """No straight step costs less than the first, and no diagonal one less than the second.

    With 4 moves, two straight steps stand for a diagonal.
    """
    if column.kind == DISTANCE:
        return column.straight, column.diagonal
    if column.kind == ALONG:
        both_cells = 2 * (_least_value(query, column.layer)[0] // column.divisor)
        return both_cells * column.straight, both_cells * column.diagonal
    least = _least_value(query, column.layer)[0] if column.kind == LAYER else int(column.kind == LENGTH)
    return least, least if query.moves == 8 else 2 * least


def _is_positive(query: Query, layer: int) -> bool:
    """Whether `layer` is above zero on every usable cell."""
    least, count = _least_value(query, layer)
    values, closed = query.map.weights.values[layer].reshape(query.closed.shape), query.closed
    return least > 0 or count == sum(values[y, x] == 0 and not closed[y, x] for x, y in query.avoided)


def _least_value(query: Query, layer: int) -> tuple[int, int]:
    values = query.map.weights.values[layer]
    return derived(query.map, ("least", layer, query.clearance), lambda: _least_open(values, query.closed.reshape(-1)))


@tight
def _least_open(values: Integers, closed: Bools) -> tuple[int, int]:
    """The least value on a cell that is not closed, and how many such cells are worth 0."""
    least, zeros = UNREACHED, 0
    for cell in range(len(values)):
        value = values[cell] | wide(closed[cell]) << 62
        least, zeros = min(least, value), zeros + (value == 0)
    return least, zeros


def intersections(map: Map) -> Bools:
    """[y, x]: whether the cell has three or more open side neighbours."""
    return derived(map, "intersections", lambda: _find_intersections(map.blocked))


@kernel
def _find_intersections(blocked: Bools) -> Bools:
    height, width = blocked.shape
    found, free = np.empty((height, width), np.bool_), np.zeros((height + 2, width + 2), np.bool_)
    for y in range(height):
        row, framed = blocked[y], free[y + 1, 1:]
        for x in range(width):
            framed[x] = not row[x]
    for y in range(height):
        above, here, below, row_found = free[y], free[y + 1], free[y + 2], found[y]
        for x in range(width):  # by logic, which takes a byte of a vector for each cell. A sum would take eight
            west, east, north, south = here[x], here[x + 2], above[x + 1], below[x + 1]
            row_found[x] = west & east & (north | south) | north & south & (west | east)
    return found
