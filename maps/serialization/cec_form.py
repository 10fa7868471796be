"""A problem of the CEC 2021 competition on multimodal multi-objective path planning, from JSON or MATLAB.

Its cells are (x, y) from 1. A row of `F` is x, y and a value for each layer; a cell without a row costs 0.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cells import as_mask
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.limits import MapLimits, check_shape
from manyways.maps.serialization.fields import MapFields

KEYS = ("Map", "START_x", "START_y", "GOAL_x", "GOAL_y", "Red_areas", "Yellow_areas", "F")
_BY_LOWER_CASE = {key.lower(): key for key in KEYS}


def cec_key(name: object) -> str | None:
    """The field of a CEC problem that `name` spells in any letter case, or None."""
    return _BY_LOWER_CASE.get(name.lower()) if isinstance(name, str) else None


def is_cec(document: object) -> bool:
    """Whether `document` is a CEC problem. A request, {"map": {...}}, is not: its "map" is an object, not a table."""
    if not isinstance(document, Mapping) or "grid" in document:
        return False
    return any(cec_key(key) and not isinstance(value, Mapping) for key, value in document.items())


def read_cec(document: Mapping[Any, Any], limits: MapLimits) -> MapFields:
    parts = _parts(document)
    grid = parts["Map"]
    if isinstance(grid, list) and grid and isinstance(grid[0], list):
        check_shape(len(grid[0]), len(grid), limits)
    blocked = as_mask(grid, "Map")
    check_shape(blocked.shape[1], blocked.shape[0], limits)
    congested = np.zeros_like(blocked)
    x, y = _cells(_rows(parts, "Red_areas", 2), "Red_areas", blocked).T
    congested[y, x] = True
    return MapFields(
        blocked=blocked,
        congested=congested,
        layers=_layers(_rows(parts, "F"), blocked, limits),
        start=_end(parts, "START", blocked),
        goal=_end(parts, "GOAL", blocked),
        waypoints=_cells(_rows(parts, "Yellow_areas", 2), "Yellow_areas", blocked).tolist(),
    )


def _parts(document: Mapping[Any, Any]) -> dict[str, Any]:
    parts = {}
    for name, value in document.items():
        key = cec_key(name)
        if key is None:
            message = f"the CEC problem has the unknown field {shown(name)}. {suggest(name, KEYS)}"
            raise InputError(message, "unknown_field")
        if key in parts:
            raise InputError(f"the CEC problem has {key} twice: keep one.", field=key)
        parts[key] = value
    if parts.get("Map") is None:
        raise InputError("the CEC problem has no Map, its table of 0 (road) and 1 (blocked).", "missing_field", "Map")
    return {key: value for key, value in parts.items() if value is not None}


def _rows(parts: dict[str, Any], key: str, columns: int | None = None) -> NDArray[np.float64]:
    """A table of numbers. MATLAB writes a table of one row as a flat list, and one of one cell as a number."""
    with suppress(ValueError):  # ragged
        table = np.atleast_2d(parts.get(key, []))
        if not table.size:
            return np.zeros((0, columns or 2))
        fits = table.shape[1] == columns if columns else table.shape[1] > 2
        if fits and table.ndim == 2 and table.dtype.kind in "iuf" and (columns != 1 or table.size == 1):
            return table.astype(np.float64)
    wanted = {None: "rows of x, y, f1, f2, ..., all of one length", 1: "one number", 2: "rows of x, y"}[columns]
    raise InputError(f"{key} must be {wanted}, not {shown(parts[key])}.", field=key)


def _cells(rows: NDArray[np.float64], key: str, blocked: NDArray[np.bool_]) -> NDArray[np.int64]:
    height, width = blocked.shape
    valid = ((rows == np.floor(rows)) & (rows >= 1) & (rows <= (width, height))).all(axis=1)
    if not valid.all():
        x, y = rows[valid.argmin()]
        message = f"{key} has ({x:g}, {y:g}), which is no cell: CEC's x runs from 1 to {width}, y from 1 to {height}."
        raise InputError(message, "cell_off_map", key)
    return rows.astype(np.int64) - 1


def _end(parts: dict[str, Any], name: str, blocked: NDArray[np.bool_]) -> list[int] | None:
    x, y = _rows(parts, f"{name}_x", 1), _rows(parts, f"{name}_y", 1)
    if x.size != y.size:
        missing = f"{name}_{'y' if x.size else 'x'}"
        raise InputError(f"{missing} is missing: give both {name}_x and {name}_y.", "missing_field", missing)
    return list(_cells(np.hstack((x, y)), name, blocked)[0]) if x.size else None


def _layers(rows: NDArray[np.float64], blocked: NDArray[np.bool_], limits: MapLimits) -> dict[str, NDArray[np.float64]]:
    height, width = blocked.shape
    values = rows[:, 2:].T
    check_shape(width, height, limits, len(values))
    x, y = _cells(rows[:, :2], "F", blocked).T
    layers = np.zeros((len(values), height, width))
    layers[:, y, x] = values
    overwritten = ((layers[:, y, x] != values) & ~np.isnan(values)).any(axis=0)
    if overwritten.any():
        at = overwritten.argmax()
        raise InputError(f"F has different rows for ({x[at] + 1}, {y[at] + 1}): keep one.", "invalid_layer", "F")
    return {f"f{number}": layer for number, layer in enumerate(layers, 1)}
