"""Layers as whole numbers, so that sums tie exactly."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.errors import InputError, shown

MILLION = 10**6
MAX_WEIGHT = 1e12
_BATCH = 2**16  # cells converted at a time, so that a large layer needs no large temporaries
BUILT_IN_OBJECTIVES = ("length", "distance", "congestion", "intersections", "turns")


class Weights(NamedTuple):
    """The value of layer `i` at a cell is `values[i, y * width + x] * units[i]` millionths. A blocked cell has 0."""

    names: tuple[str, ...]
    values: NDArray[np.int64]
    units: tuple[int, ...]  # each layer's greatest common divisor: the search is faster on small numbers
    totals: tuple[float, ...]  # the sum of each row of `values`


def quantise(layers: Mapping[str, ArrayLike], blocked: NDArray[np.bool_]) -> Weights:
    """Check `layers` and read them to 6 decimals."""
    if not isinstance(layers, Mapping):
        message = f'layers must give each layer by name, as in {{"risk": [[0, 0.5], [0, 0]]}}, not {shown(layers)}.'
        raise InputError(message, "invalid_layer", "layers")
    values = np.zeros((len(layers), blocked.size), np.int64)
    units = []
    for row, (name, layer) in zip(values, layers.items(), strict=True):
        units.append(fill_row(row, _checked(name, layer, blocked.shape).ravel(), blocked.ravel()))
    return weights_of(list(layers), values, units)


def fill_row(row: NDArray[np.int64], numbers: NDArray[Any], ignored: NDArray[np.bool_] | None = None) -> int:
    """Write `numbers` into a row of `Weights.values`, with 0 for those `ignored`. Returns the row's unit."""
    for at in range(0, row.size, _BATCH):
        fraction, whole = np.modf(as_written(numbers[at : at + _BATCH]))
        row[at : at + _BATCH] = whole.astype(np.int64) * MILLION + np.rint(fraction * MILLION).astype(np.int64)
    if ignored is not None:
        row[ignored] = 0
    unit = int(np.gcd.reduce(row)) or MILLION
    row //= unit
    return unit


def weights_of(names: Sequence[str], values: NDArray[np.int64], units: Sequence[int]) -> Weights:
    values.flags.writeable = False
    return Weights(tuple(names), values, tuple(units), tuple(values.sum(axis=1, dtype=np.float64).tolist()))


def as_numbers(values: NDArray[np.int64], unit: int) -> NDArray[np.float64]:
    """One layer's values as floats that `quantise` reads back to the same whole numbers."""
    millionths = values * unit
    numbers = millionths / MILLION
    large = millionths > 2**53  # not exact as floats, so that the division above rounds them twice
    whole, fraction = np.divmod(millionths[large], MILLION)
    numbers[large] = whole + fraction / MILLION
    return numbers


def as_written(numbers: NDArray[Any]) -> NDArray[np.float64]:
    """As 64-bit floats. A 32-bit 100.1 is truly 100.099998, which would break ties: take its shortest decimals."""
    exact = numbers.astype(np.float64, copy=False)
    if numbers.dtype != np.float32:
        return exact
    shortest = exact
    for decimals in range(5, -1, -1):
        rounded = exact.round(decimals)
        shortest = np.where(rounded.astype(np.float32) == numbers, rounded, shortest)
    return shortest


def check_layer_name(name: object) -> None:
    if not (isinstance(name, str) and 0 < len(name) <= 64 and name.isprintable()):
        raise InputError(f"layer name {shown(name)} must be 1 to 64 printable characters.", "invalid_layer", "layers")


def _checked(name: str, layer: ArrayLike, shape: tuple[int, ...]) -> NDArray[Any]:
    check_layer_name(name)
    field = f"layers.{name}"
    if name in BUILT_IN_OBJECTIVES:
        raise InputError(f"layer name {name!r} is a built-in objective: rename the layer.", "invalid_layer", field)
    array = as_table(layer, shape, field)
    valid = (array >= 0) & (array <= MAX_WEIGHT)
    if not valid.all():
        y, x = divmod(int(valid.argmin()), shape[1])
        raise InputError(
            f"{field} is {array[y, x]:g} at cell [{x}, {y}]; a weight must be a finite number from 0 to "
            f"{MAX_WEIGHT:g}. To close a cell, block it in the grid.",
            "invalid_weight",
            field,
            (x, y),
        )
    return array


def as_table(layer: ArrayLike, shape: tuple[int, ...], field: str) -> NDArray[Any]:
    """`layer` as an array of numbers of the grid's shape."""
    wanted = f"{field} must have {shape[0]} rows of {shape[1]} numbers, like the grid"
    try:
        array = np.asarray(layer)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array if array.dtype.kind in "iu" or array.dtype == np.float32 else array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        message = f"{wanted}; its rows differ in length or hold other things{_first_fault(layer, shape[1])}."
        raise InputError(message, "layer_shape", field) from None
    if array.shape != shape:
        raise InputError(f"{wanted}; its shape is {' x '.join(map(str, array.shape)) or 0}.", "layer_shape", field)
    return array


def _first_fault(rows: object, width: int) -> str:
    """Where a list of lists first fails to be a table of numbers, as the end of a sentence."""
    for y, row in enumerate(rows if isinstance(rows, list | tuple) else ()):
        if not isinstance(row, list | tuple) or len(row) != width:
            return f": row {y} is {shown(row)}"
        for x, value in enumerate(row):
            if not isinstance(value, int | float | np.number):
                fix = ", and a number takes no quotes" if isinstance(value, str) else ""
                return f": cell [{x}, {y}] is {shown(value)}{fix}"
    return ""
