"""Counts as decimal strings. Python's own `str` and `int` refuse more than 4,300 digits."""

from decimal import Decimal

from manyways.maps.errors import InputError, shown


def to_decimal(count: int) -> str:
    return str(count) if count.bit_length() < 2000 else format(Decimal(count), "f")


def from_decimal(text: str, field: str = "offset") -> int:
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"{field} must be a whole number from 0, in digits, not {shown(text)}.", field=field)
    return int(Decimal(text))
