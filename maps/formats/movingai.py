"""The maps and scenarios of Sturtevant's MovingAI benchmarks."""

import math
import re
from typing import NamedTuple

import numpy as np

from manyways.maps.cells import Cell, as_cell
from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.decoding.text import numbered_lines
from manyways.maps.limits import MapLimits, check_shape
from manyways.maps.map import Map
from manyways.maps.serialization.ascii_rows import characters

_OPEN, _BLOCKED = ".GS", "@OTW"  # swamp can be entered from land; water cannot
_LEGEND = "'.', 'G' or 'S' (open), or '@', 'O', 'T' or 'W' (blocked)"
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


def read_movingai(text: str, limits: MapLimits) -> Map:
    lines = [(number, line.strip()) for number, line in numbered_lines(text)]
    body = next((i + 1 for i, (_, line) in enumerate(lines[:20]) if line.lower() == "map"), None)
    if body is None:
        raise InputError("a MovingAI map needs a line 'map' above its rows.", "invalid_file")
    header, rows = lines[:body], lines[body:]
    width, height = _size(header, "width"), _size(header, "height")
    check_shape(width, height, limits)
    if len(rows) != height:
        message = f"its height is {height}, but {len(rows)} rows follow line {header[-1][0]}."
        raise InputError(f"{message} Restore the rows, or mend the height.", "ragged_grid")
    for number, row in rows:
        if len(row) != width:
            raise InputError(f"line {number} has {len(row)} cells, but the map's width is {width}.", "ragged_grid")
    marks = characters([row for _, row in rows], _OPEN + _BLOCKED, _LEGEND, lambda y: f"line {rows[y][0]}", limits)
    is_blocked = np.zeros(256, np.bool_)
    is_blocked[list(_BLOCKED.encode())] = True
    return Map(is_blocked[marks])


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
