"""The JSON form of a map, as Python objects."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from manyways.maps.cells import as_cells, as_list, cells_of
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.limits import MapLimits, check_shape
from manyways.maps.one_way import as_one_way, cells_by_direction
from manyways.maps.serialization.ascii_rows import read_ascii_rows, write_ascii_rows
from manyways.maps.serialization.fields import MapContent, MapFields

_PLAIN_KEYS = ("layers", "start", "goal", "cell_size", "origin", "objectives", "elevation", "crs", "moves")
KEYS = ("grid", "congested", "waypoints", "one_way", *_PLAIN_KEYS, "budget")
_BUDGET_KEYS = ("population", "evaluations")
_EXAMPLE = '["S..", ".#G"]'
_DIGITS = bytes.maketrans(b"\0\1", b".#")


def read_document(document: object, limits: MapLimits) -> MapFields:
    if not isinstance(document, Mapping):
        raise InputError(f'a map must be an object such as {{"grid": {_EXAMPLE}}}, not {shown(document)}.')
    for key in document:
        if key not in KEYS:
            message = f"the map has the unknown field {shown(key)}. {suggest(key, KEYS)}"
            raise InputError(message, "unknown_field", key[:60] if isinstance(key, str) else None)
    given = {key: value for key, value in document.items() if value is not None}
    if "grid" not in given:
        raise InputError(f"grid is missing: give the map's rows, such as {_EXAMPLE}.", "missing_field", "grid")
    fields = _grid(given["grid"], limits)
    height, width = fields["blocked"].shape
    parts: Any = {key: given[key] for key in _PLAIN_KEYS if key in given}
    if isinstance(parts.get("layers"), Mapping):
        check_shape(width, height, limits, len(parts["layers"]))
    for x, y in as_cells(given.get("congested", ()), width, height, "congested"):
        fields["congested"][y, x] = True
    listed = as_cells(given.get("waypoints", ()), width, height, "waypoints")
    seen = set(listed)
    fields["waypoints"] = listed + tuple((x, y) for x, y in fields["waypoints"] if (x, y) not in seen)
    if "one_way" in given and (listed_bits := as_one_way(given["one_way"], (height, width))) is not None:
        fields["one_way"] = listed_bits | np.asarray(fields["one_way"])
    fields["budget"] = _budget(given.get("budget"))
    fields.update(parts)
    return fields


def write_document(map: MapContent) -> dict[str, Any]:
    return {
        "grid": write_ascii_rows(map.blocked),
        "congested": cells_of(map.congested),
        "layers": {name: layer.tolist() for name, layer in map.layers.items()},
        **({} if map.elevation is None else {"elevation": map.elevation.tolist()}),
        **write_settings(map),
    }


def write_settings(map: MapContent) -> dict[str, Any]:
    """All but what has a value for each cell, which the service writes a few rows at a time."""
    document: dict[str, Any] = {
        "start": map.start and list(map.start),
        "goal": map.goal and list(map.goal),
        "waypoints": [list(cell) for cell in map.waypoints],
        "cell_size": map.cell_size,
    }
    if map.origin:
        document["origin"] = list(map.origin)
    if map.one_way is not None:
        document["one_way"] = cells_by_direction(map.one_way)
    if map.crs:
        document["crs"] = map.crs
    if map.moves:
        document["moves"] = map.moves
    if map.objectives:
        document["objectives"] = list(map.objectives)
    if map.budget:
        document["budget"] = dict(zip(_BUDGET_KEYS, map.budget, strict=True))
    return document


def _grid(grid: object, limits: MapLimits) -> MapFields:
    rows = [_row(row, y) for y, row in enumerate(as_list(grid, "grid", _EXAMPLE))]
    if not any(rows):
        raise InputError(f"grid is empty: give at least one cell, such as {_EXAMPLE}.", "invalid_grid", "grid")
    return read_ascii_rows(rows, "grid[{}]".format, limits)


def _row(row: Any, y: int) -> str:
    """A row as ASCII text, whether it was given as text or as a list of 0 and 1."""
    if isinstance(row, str):
        return row
    values = row.tolist() if isinstance(row, np.ndarray) else row
    if not isinstance(values, list | tuple):
        message = f'grid[{y}] must be a string such as "..#" or a list such as [0, 0, 1], not {shown(row)}.'
        raise InputError(message, "invalid_grid", "grid")
    try:
        if not (digits := bytes(values)).translate(None, b"\0\1"):
            return digits.translate(_DIGITS).decode()
    except (TypeError, ValueError):
        pass  # it holds floats or an invalid value: the loop below tells which
    for x, value in enumerate(values):
        if not (isinstance(value, int | float | np.number | np.bool_) and value in (0, 1)):
            message = f"grid has {shown(value)} at cell [{x}, {y}]; a list row holds 0 (open) and 1 (blocked)."
            raise InputError(f"{message} Give costs as a layer.", "invalid_grid", "grid", (x, y))
    return "".join("#" if value else "." for value in values)


def _budget(budget: object) -> list[int] | None:
    if budget is None:
        return None
    if not (isinstance(budget, Mapping) and set(budget) == set(_BUDGET_KEYS)):
        message = f'budget must be like {{"population": 300, "evaluations": 15000}}, not {shown(budget)}.'
        raise InputError(message, field="budget")
    return [budget[key] for key in _BUDGET_KEYS]
