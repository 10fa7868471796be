"""Checks of the cells, and the tables of 0 and 1, that users give."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.errors import InputError, shown

Cell = tuple[int, int]
_SEQUENCES, _COLLECTIONS = (tuple, list), (tuple, list, set, frozenset)
CONVENTION = "Cells are [x, y]: column first, from 0."


def is_whole(value: object) -> bool:
    """Whether `value` is an integer, or a float without a fraction. True and False are not."""
    if type(value) is int:  # the usual case, which need not pay for the unions below
        return True
    if isinstance(value, float | np.floating):
        return float(value).is_integer()
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def as_list(values: Any, field: str, example: str) -> list[Any]:
    """The items of a list, tuple, set or array."""
    if isinstance(values, _COLLECTIONS) or (isinstance(values, np.ndarray) and values.ndim):
        return list(values)
    raise InputError(f"{field} must be a list such as {example}, not {shown(values)}.", field=field)


def as_cell(value: Any, width: int, height: int, field: str) -> Cell:
    """`value` as a cell of a `width` by `height` grid."""
    pair = value.tolist() if isinstance(value, np.ndarray) else value
    if not (isinstance(pair, _SEQUENCES) and len(pair) == 2 and is_whole(pair[0]) and is_whole(pair[1])):
        message = f"{field} must be two whole numbers, not {shown(value)}. {CONVENTION}"
        if field.endswith("]") and is_whole(value):
            message += " A list of one cell is written [[x, y]]."
        raise InputError(message, "invalid_cell", field)
    x, y = int(pair[0]), int(pair[1])
    if not (0 <= x < width and 0 <= y < height):
        raise InputError(
            f"{field} {shown([x, y])} is off the map: x runs from 0 to {width - 1} and y from 0 to {height - 1}. "
            f"{CONVENTION}",
            "cell_off_map",
            field,
        )
    return x, y


def as_cells(values: Any, width: int, height: int, field: str) -> tuple[Cell, ...]:
    """`values` as cells of a `width` by `height` grid."""
    items = as_list(values, field, "[[2, 0], [3, 1]]")
    return tuple(as_cell(value, width, height, f"{field}[{i}]") for i, value in enumerate(items))


def cells_of(mask: NDArray[np.bool_]) -> list[list[int]]:
    """The cells `[x, y]` at which `mask` is true, row by row."""
    y, x = np.divmod(np.flatnonzero(mask), mask.shape[1])
    cells: list[list[int]] = np.column_stack((x, y)).tolist()
    return cells


def as_mask(values: ArrayLike, field: str) -> NDArray[np.bool_]:
    """A table of 0 and 1 as a new, read-only array of booleans."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{field} is ragged: give every row the same length.", "ragged_grid", field) from None
    if array.ndim != 2 or not array.size or array.dtype.kind not in "biuf":
        raise InputError(f"{field} must be a table of 0 and 1 with at least one cell.", "invalid_grid", field)
    if array.dtype != np.bool_ and (other := (array != 0) & (array != 1)).any():
        y, x = divmod(int(other.argmax()), array.shape[1])
        message = f"{field} has {array[y, x]:g} at cell [{x}, {y}], and may hold only 0 and 1."
        raise InputError(message, "invalid_grid", field, (x, y))
    mask = np.array(array, np.bool_, order="C")
    mask.flags.writeable = False
    return mask
