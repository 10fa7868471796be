"""Array types, and arrays that grow."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.compiler import kernel

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Indices = NDArray[np.int32]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

A = TypeVar("A", bound=NDArray[Any])

# In a kernel, `wide` gives a variable one type whichever array it is read from, and an `unsigned` index spares numba's
# test for a negative one.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]
unsigned: Callable[[Any], int] = np.uint64  # type: ignore[assignment]

UNREACHED = 1 << 62  # above every sum that a query may reach
_PART = 4096
NEVER = np.zeros(1, np.bool_)  # a stop flag that nobody sets


@kernel
def grown(array: A, size: int) -> A:
    """The flat `array` if it holds `size` items, else a copy that does, at least twice as long."""
    if size <= len(array):
        return array
    larger: Any = np.empty(max(size, 2 * len(array)), array.dtype)
    for i in range(len(array)):
        larger[i] = array[i]
    return larger  # type: ignore[no-any-return]


def in_parts(rows: NDArray[Any], function: Callable[[Any], A]) -> A:
    """`function` of a few thousand `rows` at a time, joined. Its intermediate results then take little memory."""
    parts = [function(rows[first : first + _PART]) for first in range(0, max(len(rows), 1), _PART)]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)  # type: ignore[return-value]


def product(left: NDArray[Any], right: NDArray[Any]) -> Floats:
    """`left @ right` on this thread. BLAS would start one on each core, and keep them spinning afterwards."""
    return np.einsum("ij,jk->ik", np.asarray(left, np.float64), np.ascontiguousarray(right, np.float64))  # type: ignore[no-any-return]
