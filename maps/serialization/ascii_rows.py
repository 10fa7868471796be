"""A grid as rows of ASCII characters, as the JSON form has it."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cells import Cell, cells_of
from manyways.maps.errors import InputError
from manyways.maps.limits import MapLimits, check_shape, check_waypoints
from manyways.maps.one_way import ARROWS, bits_of
from manyways.maps.serialization.fields import MapFields

MARKS = ".#SGRY"
LEGEND = "'.' open, '#' blocked, 'S' start, 'G' goal, 'R' congested, 'Y' waypoint, or one of the arrows > < ^ v"

Place = Callable[[int], str]  # names row y in a message, such as "line 7"


def check_rows(rows: Sequence[str], place: Place, limits: MapLimits) -> None:
    width = len(rows[0])
    check_shape(width, len(rows), limits)
    for y, row in enumerate(rows):
        if len(row) != width:
            message = f"{place(y)} has {len(row)} cells, but {place(0)} has {width}: give every row the same length."
            raise InputError(message, "ragged_grid", "grid")


def characters(rows: Sequence[str], allowed: str, legend: str, place: Place, limits: MapLimits) -> NDArray[np.uint8]:
    """The rows as a table of upper-case character codes, each of them in `allowed`."""
    check_rows(rows, place, limits)
    codes = "".join(rows).encode("ascii", "replace").upper()
    if unknown := codes.translate(None, allowed.encode()):
        y, x = divmod(codes.index(unknown[0]), len(rows[0]))
        message = f"{place(y)} has {rows[y][x]!r} at cell [{x}, {y}]; a cell is {legend}."
        raise InputError(message, "invalid_grid", "grid", (x, y))
    return np.frombuffer(codes, np.uint8).reshape(len(rows), -1)


def read_ascii_rows(rows: Sequence[str], place: Place, limits: MapLimits) -> MapFields:
    """The map that `rows` draw. Its waypoints are in reading order."""
    marks = characters(rows, MARKS + "".join(ARROWS), LEGEND, place, limits)
    return MapFields(
        blocked=marks == ord("#"),
        congested=marks == ord("R"),
        one_way=bits_of({direction: marks == ord(arrow) for arrow, direction in ARROWS.items()}),
        start=_single_cell(marks, "S", "start"),
        goal=_single_cell(marks, "G", "goal"),
        waypoints=marked_waypoints(marks == ord("Y")),
    )


def marked_waypoints(marked: NDArray[np.bool_]) -> list[list[int]]:
    check_waypoints(int(np.count_nonzero(marked)))
    return cells_of(marked)


def _single_cell(marks: NDArray[np.uint8], mark: str, field: str) -> Cell | None:
    cells = [(int(at) % marks.shape[1], int(at) // marks.shape[1]) for at in np.flatnonzero(marks == ord(mark))[:2]]
    if len(cells) > 1:
        message = f"grid has {mark!r} at {list(cells[0])} and again at {list(cells[1])}: mark one {field}."
        raise InputError(message, "invalid_grid", "grid", cells[1])
    return cells[0] if cells else None


def write_ascii_rows(blocked: NDArray[np.bool_]) -> list[str]:
    """The rows of '.' and '#'."""
    return [row.tobytes().decode() for row in np.where(blocked, np.uint8(ord("#")), np.uint8(ord(".")))]
