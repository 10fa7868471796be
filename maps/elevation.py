"""A map's heights."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.errors import InputError
from manyways.maps.weights import MILLION, as_table, as_written

MAX_HEIGHT = 1e9  # in millionths, this is still exact as a float


def as_elevation(given: ArrayLike, blocked: NDArray[np.bool_]) -> NDArray[np.float64]:
    """`given` as a new, read-only array, read to 6 decimals. A blocked cell may have nan, which becomes 0."""
    heights = as_written(as_table(given, blocked.shape, "elevation"))
    heights = np.where(blocked & np.isnan(heights), 0, heights)
    valid = np.abs(heights) <= MAX_HEIGHT
    if not valid.all():
        y, x = divmod(int(valid.argmin()), blocked.shape[1])
        message = (
            f"elevation is {heights[y, x]:g} at cell [{x}, {y}]; a height runs from -{MAX_HEIGHT:g} to {MAX_HEIGHT:g}."
        )
        raise InputError(f"{message} Block a cell that has none.", "invalid_weight", "elevation", (x, y))
    heights = np.ascontiguousarray(millionths(heights) / MILLION)
    heights.flags.writeable = False
    return heights


def millionths(heights: NDArray[np.float64]) -> NDArray[np.int64]:
    """Heights as whole numbers, whose differences are exact."""
    return np.rint(heights * MILLION).astype(np.int64)
