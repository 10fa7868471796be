"""The maps and scenarios of Sturtevant's MovingAI benchmarks."""

import math
import re
from typing import NamedTuple

from manyways.maps.cells import Cell, as_cell
from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.decoding.text import numbered_lines
from manyways.maps.formats.options import Options
from manyways.maps.formats.values.characters import character_values
from manyways.maps.formats.values.interpret import by_legend
from manyways.maps.formats.values.unknown_symbols import unknown_symbols
from manyways.maps.limits import check_shape
from manyways.maps.map import Map

# Swamp (S) can be entered from land; water (W) cannot.
_TERRAIN = dict.fromkeys(".GS", "open") | dict.fromkeys("@OTW", "wall")
_SCENARIO = re.compile(r"(\d{1,9})\s+(\S.*?)" + r"\s+(\d{1,9})" * 6 + r"\s+(\d{1,15}(?:[.,]\d*)?(?:e[-+]?\d+)?)", re.I)


class Scenario(NamedTuple):
    """A query on a MovingAI map. `distance` is its least for 8 moves, as the file rounds it."""

    bucket: int
    map_name: str
    width: int
    height: int
    start: Cell
    goal: Cell
    distance: float


def read_movingai(text: str, options: Options) -> Map:
    """A legend may give terrain another meaning, such as a cost for swamp."""
    options.refuse_meanings("a MovingAI map", takes_legend=True)
    lines = [(number, line.strip()) for number, line in numbered_lines(text)]
    body = next((i + 1 for i, (_, line) in enumerate(lines[:20]) if line.lower() == "map"), None)
    if body is None:
        raise InputError("a MovingAI map needs a line 'map' above its rows.", "invalid_file")
    header, rows = lines[:body], lines[body:]
    width, height = _size(header, "width"), _size(header, "height")
    check_shape(width, height, options.limits)
    if len(rows) != height:
        message = f"its height is {height}, but {len(rows)} rows follow line {header[-1][0]}."
        raise InputError(f"{message} Restore the rows, or mend the height.", "ragged_grid")
    for number, row in rows:
        if len(row) != width:
            raise InputError(f"line {number} has {len(row)} cells, but the map's width is {width}.", "ragged_grid")
    values = character_values([row for _, row in rows], lambda y: f"line {rows[y][0]}", options.limits)
    meanings = by_legend(values, options)
    meanings.assign_symbols(
        {symbol: _TERRAIN[symbol.upper()] for symbol in values.symbols if symbol.upper() in _TERRAIN}
    )
    if options.legend.other is not None:
        meanings.assign(meanings.undecided(), options.legend.other)
    if meanings.undecided().any():
        raise unknown_symbols(meanings, meanings.undecided())
    return Map(**meanings.fields())


def _size(header: list[tuple[int, str]], name: str) -> int:
    for _, line in header:
        if found := re.fullmatch(rf"{name}\s+0*([1-9]\d{{0,17}})", line, re.IGNORECASE):
            return int(found[1])
    raise InputError(f"a MovingAI map needs a line such as '{name} 64' above line {header[-1][0]}.", "invalid_file")


def read_scenarios(text: str) -> list[Scenario]:
    lines = numbered_lines(text)
    if lines and lines[0][1].lower().split()[0] == "version":
        del lines[0]
    if not lines:
        raise InputError("it has no scenarios.", "invalid_file")
    return [_scenario(number, line.strip()) for number, line in lines]


def _scenario(number: int, line: str) -> Scenario:
    found = _SCENARIO.fullmatch(line[:2000])
    if not found or not math.isfinite(distance := float(found[9].replace(",", "."))):
        fields = "bucket, map, width, height, start x, start y, goal x, goal y, distance"
        raise InputError(f"line {number} is {shown(line)}, but a scenario is: {fields}.", "invalid_file")
    width, height, *ends = (int(field) for field in found.groups()[2:8])
    with within(f"line {number}"):
        start, goal = as_cell(ends[:2], width, height, "start"), as_cell(ends[2:], width, height, "goal")
    return Scenario(int(found[1]), found[2], width, height, start, goal, distance)
