"""A seeded landscape of hills, lakes and land cover. It is worked out in whole numbers, so it never changes."""

import numpy as np
from numpy.typing import NDArray

from manyways.maps.catalogue.random import SplitMix64
from manyways.maps.map import Map

_CELL_SIZE = 30  # metres
_HILLS = {32: 240, 16: 110, 8: 40}  # by the cells between two random values: how far apart those may be, in metres
_COVER = {16: 100, 8: 60}
_COVER_COSTS = np.array([1, 1, 2, 5])  # meadow, scrub and forest, from the lowest quarter of the noise to the highest
_LAKE_SHARE = 14  # one cell in so many


def landscape(side: int, seed: int) -> Map:
    """With heights, a layer `cover`, and a trip from the lower left to the upper right."""
    random = SplitMix64(seed)
    heights, cover = _value_noise(side, _HILLS, random), _value_noise(side, _COVER, random)
    water_level = np.sort(heights, axis=None)[heights.size // _LAKE_SHARE]
    quartiles = np.sort(cover, axis=None)[[cover.size * i // 4 for i in (1, 2, 3)]]
    return Map(
        heights < water_level,
        layers={"cover": _COVER_COSTS[np.searchsorted(quartiles, cover)]},
        elevation=np.maximum(heights, water_level),
        start=(side // 12, side - 1 - side // 12),
        goal=(side - 1 - side // 12, side // 12),
        cell_size=_CELL_SIZE,
        moves=8,
    )


def _value_noise(side: int, octaves: dict[int, int], random: SplitMix64) -> NDArray[np.int64]:
    """The sum of random lattices, each interpolated with the smoothstep function."""
    total = np.zeros((side, side), np.int64)
    for spacing, amplitude in octaves.items():
        knots = side // spacing + 2
        values = random.below(amplitude, knots * knots).reshape(knots, knots)
        before, offset = np.divmod(np.arange(side), spacing)
        weight = (offset**2 * (3 * spacing - 2 * offset))[:, None]  # out of spacing ** 3
        for _ in range(2):
            values = (values[before] * (spacing**3 - weight) + values[before + 1] * weight).T
        total += values * 16 // spacing**6
    return total // 16
