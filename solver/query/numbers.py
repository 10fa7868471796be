"""Checks of the numbers that users give."""

import math

import numpy as np

from manyways.maps.cells import is_whole
from manyways.maps.errors import InputError, shown

_NUMBERS = (int, float, np.integer, np.floating)


def as_number(value: object, field: str, minimum: float = 0, maximum: float = 1e18) -> float:
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        raise InputError(f"{field} must be a number, not {shown(value)}.", field=field)
    if not minimum <= value <= maximum:
        span = f"at least {minimum:g}" if maximum == math.inf else f"from {minimum:g} to {maximum:g}"
        raise InputError(f"{field} must be {span}, not {shown(value)}.", field=field)
    # `float` raises for a huge integer, which an unbounded field lets through.
    return math.inf if isinstance(value, int) and value.bit_length() > 1000 else float(value)


def as_integer(value: object, field: str, minimum: float = 0, maximum: float = math.inf) -> int:
    if type(value) is not int and not is_whole(value):
        raise InputError(f"{field} must be a whole number, not {shown(value)}.", field=field)
    number: int = int(value)  # type: ignore[call-overload]
    if not minimum <= number <= maximum:
        span = f"at least {minimum}" if maximum == math.inf else f"from {minimum} to {maximum}"
        raise InputError(f"{field} must be {span}, not {shown(value)}.", field=field)
    return number
