"""Rows of text in which each character is a cell."""

from collections.abc import Callable, Sequence

import numpy as np

from manyways.maps.formats.values.grid import Values
from manyways.maps.limits import MapLimits
from manyways.maps.serialization.ascii_rows import check_rows


def character_values(rows: Sequence[str], place: Callable[[int], str], limits: MapLimits) -> Values:
    """A digit is a number, and any other character a symbol. `place` names row y in a message."""
    check_rows(rows, place, limits)
    text = "".join(rows)
    points = np.frombuffer(text.encode(), np.uint8) if text.isascii() else _code_points(text)
    points = points.reshape(len(rows), -1)
    present = np.zeros(int(points.max()) + 1, np.bool_)
    present[points] = True
    present[ord("0") : ord("9") + 1] = False
    symbols = [chr(point) for point in np.flatnonzero(present)]
    codes = (np.cumsum(present) * present).astype(np.min_scalar_type(len(symbols)))[points]
    digits = ((points - np.uint8(ord("0"))) * (codes == 0)).astype(np.uint8, copy=False)
    return Values(digits, tuple(symbols), codes if symbols else None, place=lambda x, y: place(y))


def _code_points(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("utf-32-le", "replace"), "<u4")
