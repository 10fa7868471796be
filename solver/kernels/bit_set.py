"""A set of numbers with a bit for each. Even one for all cells of the largest map is made in a moment."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, unsigned
from manyways.solver.kernels.compiler import inline, short_loops, tight


class BitSet:
    def __init__(self, size: int, first: int | None = None) -> None:
        """For numbers below `size`. It holds those from `first` on, or none."""
        self.bits: Bytes = np.zeros(size // 8 + 1, np.uint8)
        if first is not None:
            self.bits[first // 8 :] = 255
            self.bits[first // 8] = 255 << first % 8 & 255

    def holds(self, numbers: NDArray[Any]) -> Bools:
        found = np.empty(len(numbers), np.bool_)
        _look_up(self.bits, np.ascontiguousarray(numbers, np.int32), found)
        return found

    def add(self, numbers: NDArray[Any]) -> None:
        _assign(self.bits, np.ascontiguousarray(numbers, np.int32), True)

    def discard(self, numbers: NDArray[Any]) -> None:
        _assign(self.bits, np.ascontiguousarray(numbers, np.int32), False)


@inline
def has_bit(bits: Bytes, number: int) -> bool:
    return bits[unsigned(number >> 3)] >> (number & 7) & 1 != 0  # type: ignore[no-any-return]


@inline
def set_bit(bits: Bytes, number: int, value: bool) -> None:
    place, shift = unsigned(number >> 3), number & 7
    bits[place] = bits[place] & ~(1 << shift) | value << shift


@tight
@short_loops
def _look_up(bits: Bytes, numbers: Indices, found: Bools) -> None:
    for place in range(len(numbers)):
        found[place] = has_bit(bits, numbers[place])


@tight
@short_loops
def _assign(bits: Bytes, numbers: Indices, value: bool) -> None:
    for number in numbers:
        set_bit(bits, number, value)
