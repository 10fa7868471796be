"""A seeded warehouse: racks, one-way aisles between them, and a list of picks."""

import numpy as np

from manyways.maps.catalogue.random import SplitMix64
from manyways.maps.map import Map
from manyways.maps.one_way import BITS

_RACK_LENGTH = 7
_CONGESTED_SHARE = 9  # one open cell in so many


def warehouse(side: int, seed: int, picks: int) -> Map:
    """Aisles run north and south by turns, and cross aisles both ways. `side` is 1 more than a multiple of 24."""
    random = SplitMix64(seed)
    y, x = np.indices((side, side))
    between_racks = y % (_RACK_LENGTH + 1) > 0
    is_aisle = between_racks & (x % 3 == 0)
    cells = np.flatnonzero(is_aisle)
    chosen = np.sort(cells[np.argsort(random.bits(len(cells)))[:picks]])  # the keys are distinct
    blocked = between_racks & ~is_aisle
    return Map(
        blocked,
        congested=~blocked & (random.below(_CONGESTED_SHARE, side * side).reshape(side, side) == 0),
        one_way=is_aisle * np.where(x % 2, BITS["south"], BITS["north"]),
        start=(0, side - 1),
        goal=(side - 1, side - 1),
        waypoints=[(cell % side, cell // side) for cell in chosen.tolist()],
    )
