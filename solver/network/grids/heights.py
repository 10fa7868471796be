"""A map's heights as whole numbers, for `climb` and `max_slope`."""

import math
from typing import NamedTuple

import numpy as np

from manyways.maps import Map
from manyways.maps.elevation import millionths
from manyways.maps.weights import MILLION
from manyways.solver.kernels.arrays import UNREACHED, Integers
from manyways.solver.query.derived import derived

NO_HEIGHTS = np.empty(0, np.int64)
NO_HEIGHTS.flags.writeable = False  # a map's heights are read-only, and numba would compile for both types


class HeightScale(NamedTuple):
    """A height is `least + unit * heights[cell]` millionths."""

    least: int
    unit: int
    total: float  # the sum of `heights`


def heights(map: Map) -> Integers:
    """[cell]: the height above the lowest, in units of the map's `height_scale`."""
    least, unit, _ = height_scale(map)
    return derived(map, "heights", lambda: (_millionths(map) - least) // unit)


def height_scale(map: Map) -> HeightScale:
    def compute() -> HeightScale:
        values = _millionths(map)
        least = int(values.min())
        values -= least
        unit = int(np.gcd.reduce(values)) or MILLION
        return HeightScale(least, unit, float(values.sum(dtype=np.float64)) / unit)

    return derived(map, "height scale", compute)


def most_rise(map: Map, slope: float, step_length: float) -> int:
    """The greatest difference of `heights` that `slope` allows over a step of so many cells."""
    rise = slope * step_length * map.cell_size * MILLION / height_scale(map).unit
    return min(math.floor(rise * (1 + 1e-12)), UNREACHED)  # rounding must not forbid a step of exactly that slope


def _millionths(map: Map) -> Integers:
    assert map.elevation is not None  # the query's checks see to that
    return millionths(map.elevation).reshape(-1)
