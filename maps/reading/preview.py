"""How a file is read, value by value: what a person needs to see in order to correct it with a legend."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.values.colours import colour_text, packed, rgb_of
from manyways.maps.formats.values.grid import Mask, Values, number_text
from manyways.maps.formats.values.legend import OTHER
from manyways.maps.formats.values.legend_text import LegendNeeded, key_text
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.kinds import AnyMap
from manyways.maps.map import Map

MOST_VALUES = 20  # more are grouped into ranges
MOST_CELLS_A_SIDE = 600  # of the picture

_RANGES = 6
_SETTLED_BY_OPTIONS = ("legend", "labels", "read_as", "invert")


def preview(read: Callable[[Options], AnyMap], options: Options) -> dict[str, Any]:
    """The outcome of `read(options)` as JSON. A refusal is part of it if an option could settle that, else raised."""
    outcome: dict[str, Any] = {"refusal": None, "suggestion": {}, "remarks": [], "values": [], "cells": []}
    try:
        map = read(options)
        width, height = (map.width, map.height) if isinstance(map, Map) else (None, None)
        outcome |= {"width": width, "height": height, "remarks": list(map.remarks)}
    except InputError as error:
        if error.field not in _SETTLED_BY_OPTIONS:
            raise
        outcome |= {"width": None, "height": None, "refusal": str(error)}
        outcome["suggestion"] = error.suggestion if isinstance(error, LegendNeeded) else {}
    return outcome | (_values_and_cells(options.log.meanings) if options.log.meanings else {})


def _values_and_cells(meanings: Meanings) -> dict[str, Any]:
    height, width = meanings.values.shape
    step = math.ceil(max(width, height) / MOST_CELLS_A_SIDE)
    letters = np.zeros((height, width), np.uint8)[::step, ::step].copy()
    values: list[dict[str, Any]] = []
    for key, colour, cells in _groups(meanings.values):
        letters[cells[::step, ::step]] = ord("a") + len(values)
        count = int(np.count_nonzero(cells))
        values.append({"value": key, "colour": colour, "count": count, "meaning": meanings.of_group(cells)})
    return {"width": width, "height": height, "values": values, "cells": [row.tobytes().decode() for row in letters]}


def _groups(values: Values) -> Iterator[tuple[str, str | None, Mask]]:
    """Keys of a legend that together cover the grid, each with its colour, if it has one, and its cells."""
    left = np.ones(values.shape, np.bool_)
    for key, colour, cells in _candidates(values):
        if (cells := cells & left).any():
            left &= ~cells
            yield key, colour, cells
    if left.any():
        yield OTHER, None, left


def _candidates(values: Values) -> Iterator[tuple[str, str | None, Mask]]:
    counts = values.symbol_counts()
    symbols = sorted(counts, key=lambda symbol: -counts[symbol])[: MOST_VALUES - _RANGES]
    for symbol in symbols:
        yield key_text(symbol), None if rgb_of(symbol) is None else symbol, values.where([symbol])
    is_number, numbers = values.is_number(), values.numbers
    yield "nan", None, is_number & np.isnan(numbers)
    yield "inf", None, is_number & (numbers == np.inf)
    finite = is_number & np.isfinite(numbers)
    by_colour = values.colours is not None and numbers.dtype == np.uint8
    keys = packed(values.colours) if by_colour and values.colours is not None else numbers
    distinct, amounts = np.unique(keys[finite], return_counts=True)
    room = MOST_VALUES - len(symbols)
    if len(distinct) > room:  # the frequent ones stand alone
        frequent = np.argsort(-amounts, kind="stable")[: room - _RANGES]
        distinct = np.sort(distinct[frequent[amounts[frequent] >= 0.02 * amounts.sum()]])
    for key in distinct:
        cells = finite & (keys == key)
        finite &= ~cells
        yield (colour_text(int(key)), f"#{key:06x}", cells) if by_colour else (number_text(key), None, cells)
    rest = np.unique(numbers[finite])
    for part in np.array_split(rest, min(_RANGES, len(rest))) if len(rest) else ():
        yield f"{number_text(part[0])}..{number_text(part[-1])}", None, finite & (numbers <= part[-1])
