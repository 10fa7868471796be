"""Places in a query's `units`: from a place to its cell, and from cells to their centres."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from manyways.maps import Map
from manyways.maps.cells import Cell, as_cell, as_list
from manyways.maps.errors import InputError, shown
from manyways.solver.kernels.arrays import Floats
from manyways.solver.query.numbers import as_number

UNIT_NAMES = {"metres": "metres", "lonlat": "longitude and latitude"}


def require_units(map: Map, units: str) -> None:
    if units == "lonlat" and not map.crs:
        message = "units is lonlat, but the map has no crs: read it from a georeferenced file, or give cells or metres."
        raise InputError(message, field="units")


def centres(map: Map, units: str, cells: ArrayLike) -> Floats:
    """An (n, 2) array, in metres or in longitude and latitude."""
    if units != "lonlat":
        return map.positions(cells)
    from manyways.maps.formats.rasters.lonlat import lonlat_of  # most queries never need the readers

    return lonlat_of(map, cells)


def cell_of(map: Map, units: str, field: str, value: Any) -> Cell:
    """The cell that `value` names. It is on the map, but may be closed. Raises InputError."""
    if units == "cells":
        try:
            return as_cell(value, map.width, map.height, field)
        except InputError as error:
            if map.origin is None and map.cell_size == 1:
                raise
            fix = "For positions, set units to metres" + ", or to lonlat for longitude and latitude" * bool(map.crs)
            raise InputError(f"{error} {fix}.", error.code, field) from None
    place = [as_number(part, field, -1e15, 1e15) for part in as_list(value, field, "[1.5, -2.0]")]
    if len(place) != 2:
        raise InputError(f"{field} must be [x, y] in {UNIT_NAMES[units]}, not {shown(value)}.", "invalid_cell", field)
    if cell := _cell_at(map, units, place):
        return cell
    corners = centres(map, units, [[-0.5, map.height - 0.5], [map.width - 0.5, -0.5]])
    low, high = (np.round(corners, 5) if units == "lonlat" else corners).tolist()
    message = f"{field} {place} is off the map, whose corners are {low} and {high} in {UNIT_NAMES[units]}."
    if units == "lonlat" and _cell_at(map, units, place[::-1]):
        message += f" The two look swapped: longitude comes first, as in {place[::-1]}."
    raise InputError(message, "cell_off_map", field)


def _cell_at(map: Map, units: str, place: list[float]) -> Cell | None:
    position: list[float] | None = place
    if units == "lonlat":
        from manyways.maps.formats.rasters.lonlat import position_of

        position = position_of(map, *place)
    x, y = (-1, -1) if position is None else map.cell_at(position)
    return (x, y) if 0 <= x < map.width and 0 <= y < map.height else None
