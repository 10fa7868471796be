"""From a file's tables to a map: one is the grid, and the others are its layers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cec2021 import with_published_defaults
from manyways.maps.cells import as_mask
from manyways.maps.errors import InputError, shown
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.cells import cells_of_sheet
from manyways.maps.formats.sheets.labels import Shape
from manyways.maps.formats.sheets.sheet import SYMBOL, Sheet
from manyways.maps.formats.values.grid import Mask, Values
from manyways.maps.formats.values.interpret import interpret
from manyways.maps.formats.values.numbers import Hint
from manyways.maps.limits import check_shape
from manyways.maps.map import Map
from manyways.maps.serialization.cec_form import cec_key, read_cec

Table = Sheet | Values | NDArray[Any]

_WALL_NAMES = ("blocked", "walls", "obstacles")
_GRID_NAMES = ("grid", "map", "occupancy", *_WALL_NAMES)
_COST_NAMES = ("cost", "costs", "weight", "weights")
_CONGESTED_NAMES = ("congested", "congestion")
_UNNAMED = re.compile(r"|(sheet|tabelle|feuil|hoja|foglio|planilha|blad|arkusz|лист|工作表)\s*1?|arr_0", re.IGNORECASE)


def read_tables(tables: Mapping[str, Table], options: Options) -> Map:
    """The map of a file's tables, given by the names of their sheets or arrays. A lone table's name is empty."""
    arrays = {name: table for name, table in tables.items() if isinstance(table, np.ndarray)}
    if any(cec_key(name) not in (None, "Map", "F") for name in arrays):
        options.refuse_meanings("a CEC problem, in which 1 is always blocked")
        return with_published_defaults(Map(**read_cec(arrays, options.limits)))
    settings = _settings(arrays)
    names = [name for name in tables if name.lower() not in settings]
    if not names:
        raise InputError("it has no table of numbers.", "invalid_grid")
    first = next((name for name in names if is_grid_name(name)), names[0])
    with _about(first, options):
        grid = cells(tables[first], None, options)
        hint = _hint(first, grid)
        meanings = interpret(grid, options, hint)
        if hint in (Hint.NAMED, Hint.COSTS):
            meanings.layer = first
        fields = meanings.fields()
    layers = {} if meanings.costs is None or not fields["layers"] else {meanings.layer: meanings.costs}
    check_shape(grid.shape[1], grid.shape[0], options.limits, len(layers) + len(names) - 1)
    for name in (name for name in names if name != first):
        if _is_drawing(tables[name]) and name not in options.layer_legends:
            options.remark(
                f"{shown(first)} is read as the map, and {shown(name)} is passed over. "
                "If that is the map, name it 'grid'."
            )
            continue
        with _about(name, options), _as_layer(first), options.about_layer(name):
            closed, costs = read_layer(tables[name], grid.shape, options.for_layer(name))
            if name.strip().lower() in _CONGESTED_NAMES:
                fields["congested"] |= as_mask(np.where(closed, np.nan, costs), "congested")
            else:
                layers[name] = costs
                fields["blocked"] |= closed
    fields["layers"] = layers
    fields.update(settings)
    return Map(**fields)


def read_layer(table: Table, shape: Shape, options: Options) -> tuple[Mask, NDArray[Any]]:
    """The cells that a table blocks, and its costs, or its heights if the options say so."""
    return interpret(cells(table, shape, options), options, Hint.LAYER).layer_values()


def cells(table: Table, shape: Shape | None, options: Options) -> Values:
    """A table's cells. `shape` is the one that they must have, if any."""
    if isinstance(table, Sheet):
        table = cells_of_sheet(table, shape, options)
    if isinstance(table, np.ndarray):
        if table.ndim == 3 and 1 in (table.shape[0], table.shape[2]):  # one band or channel
            table = table[0] if table.shape[0] == 1 else table[..., 0]
            check_shape(table.shape[1], table.shape[0], options.limits)
        if table.ndim != 2 or not table.size:
            raise InputError(f"its shape is {table.shape}, but a map is a table of rows and columns.", "invalid_grid")
        table = Values(table)
    require_shape(table.shape, shape or table.shape)
    return table


def require_shape(found: Shape, grid: Shape) -> None:
    if found != grid:
        message = f"it has {found[0]} rows of {found[1]} cells, but the grid has {grid[0]} rows of {grid[1]}."
        raise InputError(f"{message} A layer needs a value for each cell.", "layer_shape")


def is_grid_name(name: str) -> bool:
    return name.strip().lower() in _GRID_NAMES


def _is_drawing(table: Table) -> bool:
    """Whether a table is mostly symbols other than walls, and so a map of its own and not a layer."""
    return (
        isinstance(table, Sheet)
        and 2 * int(np.count_nonzero(table.values == SYMBOL)) > table.values.size
        and "NA" not in table.symbols
    )


def _hint(name: str, grid: Values) -> Hint:
    word = name.strip().lower()
    if word in _WALL_NAMES or (word == "occupancy" and len(np.unique(grid.numbers)) == 2):
        return Hint.WALLS
    if word in _GRID_NAMES:
        return Hint.GRID
    return Hint.NONE if _UNNAMED.fullmatch(name) else Hint.COSTS if word in _COST_NAMES else Hint.NAMED


def _settings(arrays: Mapping[str, NDArray[Any]]) -> Any:
    """The arrays that are not tables but parts of the JSON form."""
    settings: dict[str, Any] = {}
    for name, array in arrays.items():
        if (key := name.lower()) == "waypoints":
            settings[key] = np.atleast_2d(array) if array.size else []
        elif key in ("start", "goal", "origin", "cell_size"):
            settings[key] = array.squeeze().tolist() if array.size <= 3 else array
    return settings


@contextmanager
def _as_layer(grid: str) -> Iterator[None]:
    """Explain a table's refusal to those who keep several maps in one file."""
    try:
        yield
    except InputError as error:
        advice = f"It is read as a layer of {shown(grid)}. If it is none, hide it or leave it out of the file."
        error.args = (f"{error} {advice}",)
        raise


def _about(name: str, options: Options) -> AbstractContextManager[None]:
    return options.about(shown(name)) if name else nullcontext()
