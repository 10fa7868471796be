"""From tables of numbers to a map: one of 0 and 1 is the grid, and one of costs is a layer."""

import re
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cec2021 import with_published_defaults
from manyways.maps.cells import as_mask
from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.labels import Shape, cells_of_sheet
from manyways.maps.formats.sheets.rows import Sheet
from manyways.maps.limits import check_shape
from manyways.maps.map import Map
from manyways.maps.serialization.cec_form import cec_key, read_cec

Table = Sheet | NDArray[Any]

_GRID_NAMES = ("grid", "map", "blocked", "occupancy", "walls", "obstacles")
_CONGESTED_NAMES = ("congested", "congestion")
_UNNAMED = re.compile(r"|(sheet|tabelle|feuil|hoja|foglio|planilha|blad|arkusz|лист|工作表)\s*1?|arr_0", re.IGNORECASE)


def read_tables(tables: Mapping[str, Table], options: Options) -> Map:
    """The map of a file's tables, given by the names of their sheets or arrays. A lone table's name is empty."""
    arrays = {name: table for name, table in tables.items() if isinstance(table, np.ndarray)}
    if any(cec_key(name) not in (None, "Map", "F") for name in arrays):
        if options.invert:
            raise InputError("it is a CEC problem, in which 1 is always blocked: leave out invert.", field="invert")
        return with_published_defaults(Map(**read_cec(arrays, options.limits)))
    settings = _settings(arrays)
    names = [name for name in tables if name.lower() not in settings]
    if not names:
        raise InputError("it has no table of numbers.", "invalid_grid")
    first = next((name for name in names if _is_grid(name)), names[0])
    with _within(first):
        grid = cells(tables[first], None, options)
        blocked, costs = _blocked_and_costs(grid, first, options.invert)
    layers = {} if costs is None else {"cost" if _is_grid(first) or _UNNAMED.fullmatch(first) else first: costs}
    check_shape(grid.shape[1], grid.shape[0], options.limits, len(layers) + len(names) - 1)
    congested = None
    for name in (name for name in names if name != first):
        with _within(name):
            values = cells(tables[name], grid.shape, options)
            if name.strip().lower() in _CONGESTED_NAMES:
                congested = as_mask(values, "congested")
            else:
                closed, layers[name] = split_costs(values)
                blocked |= closed
    return Map(blocked, congested=congested, layers=layers, **settings)


def cells(table: Table, shape: Shape | None, options: Options) -> NDArray[Any]:
    """A table's cells. `shape` is the one that they must have, if any."""
    values = cells_of_sheet(table, options.labels, shape, options.limits) if isinstance(table, Sheet) else table
    if values.ndim != 2 or not values.size:
        raise InputError(f"its shape is {values.shape}, but a map is a table of rows and columns.", "invalid_grid")
    require_shape(values.shape, shape or values.shape)
    return values


def require_shape(found: Shape, grid: Shape) -> None:
    if found != grid:
        message = f"it has {found[0]} rows of {found[1]} cells, but the grid has {grid[0]} rows of {grid[1]}."
        raise InputError(f"{message} A layer needs a value for each cell.", "layer_shape")


def split_costs(values: NDArray[Any]) -> tuple[NDArray[np.bool_], NDArray[Any]]:
    """The cells that inf or nan block, and the costs with 0 there."""
    closed = np.isnan(values) | (values == np.inf)
    return closed, np.where(closed, 0, values) if closed.any() else values


def _is_grid(name: str) -> bool:
    return name.strip().lower() in _GRID_NAMES


def _blocked_and_costs(values: NDArray[Any], name: str, invert: bool) -> tuple[NDArray[np.bool_], NDArray[Any] | None]:
    closed, costs = split_costs(values)
    zeros, ones = values == 0, values == 1
    only_0_and_1 = (zeros | ones | closed).all()
    if only_0_and_1 and (not closed.any() or invert or _is_grid(name)):
        return closed | (zeros if invert else ones), None
    if only_0_and_1 and zeros.any() and ones.any() and _UNNAMED.fullmatch(name):
        raise InputError(
            f"it holds 0 and 1, but also inf, nan or # at cell {_first(closed)}, so 1 could be a wall or a cost. "
            "Write 1 for every blocked cell, or give costs as a further layer.",
            "ambiguous_table",
        )
    if invert:
        x, y = _first(~(zeros | ones | closed))
        message = f"invert is for a table of 0 and 1, but this one holds costs: {values[y, x]:g} at cell [{x}, {y}]."
        raise InputError(message, field="invert")
    return closed, costs if costs.any() else None


def _first(mask: NDArray[np.bool_]) -> list[int]:
    y, x = divmod(int(mask.argmax()), mask.shape[1])
    return [x, y]


def _settings(arrays: Mapping[str, NDArray[Any]]) -> dict[str, Any]:
    """The arrays that are not tables but parts of the JSON form."""
    settings: dict[str, Any] = {}
    for name, array in arrays.items():
        if (key := name.lower()) == "waypoints":
            settings[key] = np.atleast_2d(array) if array.size else []
        elif key in ("start", "goal", "origin", "cell_size"):
            settings[key] = array.squeeze().tolist() if array.size <= 3 else array
    return settings


def _within(name: str) -> AbstractContextManager[None]:
    return within(shown(name)) if name else nullcontext()
