"""One-way cells. A step into or out of such a cell may have no part against its arrow."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.cells import as_cells, cells_of
from manyways.maps.errors import InputError, shown, suggest

BITS = {"east": 1, "south": 2, "west": 4, "north": 8}  # north is towards row 0
ARROWS = {">": "east", "V": "south", "<": "west", "^": "north"}

OneWay = Mapping[str, Any] | ArrayLike  # cells by direction, or a table of BITS


def as_one_way(given: OneWay, shape: tuple[int, ...]) -> NDArray[np.uint8] | None:
    """`given` as a new, read-only table of BITS. None if no cell has an arrow."""
    bits = _from_cells(given, shape) if isinstance(given, Mapping) else _from_table(given, shape)
    bits.flags.writeable = False
    return bits if bits.any() else None


def bits_of(masks: Mapping[str, NDArray[np.bool_]]) -> NDArray[np.uint8]:
    """The table of BITS for a mask of cells in each direction."""
    return np.asarray(sum(mask * np.uint8(BITS[direction]) for direction, mask in masks.items()), np.uint8)


def cells_by_direction(bits: NDArray[np.uint8]) -> dict[str, list[list[int]]]:
    return {direction: cells for direction, bit in BITS.items() if (cells := cells_of(bits & bit > 0))}


def _from_cells(given: Mapping[Any, Any], shape: tuple[int, ...]) -> NDArray[np.uint8]:
    bits = np.zeros(shape, np.uint8)
    for direction, cells in given.items():
        if direction not in BITS:
            message = f"one_way has the unknown direction {shown(direction)}. {suggest(direction, BITS)}"
            raise InputError(message, "unknown_field", "one_way")
        for x, y in as_cells(() if cells is None else cells, shape[1], shape[0], f"one_way.{direction}"):
            bits[y, x] |= BITS[direction]
    return bits


def _from_table(given: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    if not (isinstance(given, np.ndarray) and given.shape == shape and given.dtype.kind in "iu"):
        raise InputError(f'one_way must be like {{"east": [[2, 0], [3, 0]]}}, not {shown(given)}.', field="one_way")
    if given.min() < 0 or given.max() > sum(BITS.values()):
        raise InputError(f"an array of one_way holds sums of {BITS}.", field="one_way")
    return np.array(given, np.uint8, order="C")
