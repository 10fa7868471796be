"""Random numbers that are the same on every machine and in every version."""

import numpy as np
from numpy.typing import NDArray


class SplitMix64:
    """The random number generator of Steele, Lea and Flood (2014), vectorised."""

    def __init__(self, seed: int) -> None:
        self._seed = np.uint64(seed)
        self._drawn = 0

    def bits(self, count: int) -> NDArray[np.uint64]:
        steps = np.arange(self._drawn + 1, self._drawn + count + 1, dtype=np.uint64)
        self._drawn += count
        state = steps * np.uint64(0x9E3779B97F4A7C15) + self._seed
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            state = (state ^ (state >> np.uint64(shift))) * np.uint64(factor)
        return state

    def below(self, bound: int, count: int) -> NDArray[np.int64]:
        return (self.bits(count) % np.uint64(bound)).astype(np.int64)
