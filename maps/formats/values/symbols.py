"""The symbols that need no legend."""

from collections.abc import Collection, Mapping

import numpy as np

from manyways.maps.formats.values.colours import rgb_of
from manyways.maps.formats.values.legend import Meaning
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.one_way import ARROWS

MARKS = frozenset(".#SGERY<>^V")  # never taken for a title or a label

WALLS = ("#", "NA", "#N/A", "█", "▓", "■", "⬛")
_ALWAYS = {"S": "start", "G": "goal"} | dict.fromkeys(WALLS, "wall")
_OURS = {"R": "congested", "Y": "waypoint"} | ARROWS
FLOORS = (".", "", "-", "_", "·", "░", "□", "⬜")
_WORDS = dict.fromkeys(("WALL", "BLOCKED", "OBSTACLE"), "wall") | dict.fromkeys(("OPEN", "FREE", "FLOOR"), "open")
ENDS = {"start": ("S", "START"), "goal": ("G", "GOAL", "E", "END", "EXIT", "F", "FINISH")}


def assign_customary(meanings: Meanings) -> None:
    """Give the symbols that the legend left out their usual meaning, where they have only one."""
    values, undecided = meanings.values, meanings.undecided()
    if values.codes is None:
        return
    codes = values.codes.ravel() if undecided.all() else values.codes[undecided]
    left = np.bincount(codes, minlength=len(values.symbols) + 1).tolist()
    counts: dict[str, int] = {}
    for symbol, count in zip(values.symbols, left[1:], strict=True):
        if count:
            counts[normalised(symbol)] = counts.get(normalised(symbol), 0) + count
    named = [meaning for meaning in ("wall", "start", "goal") if meanings.where(meaning).any()]
    usual = _customary(counts, left[0] > 0, named)
    meanings.assign_symbols(
        {symbol: usual[normalised(symbol)] for symbol in values.symbols if normalised(symbol) in usual}
    )


def _customary(counts: Mapping[str, int], has_numbers: bool, named: Collection[str]) -> dict[str, Meaning]:
    """`counts` has the upper-case symbols without a meaning; `named` says what the legend has marked already."""
    usual: dict[str, Meaning] = {symbol: _ALWAYS[symbol] for symbol in counts if symbol in _ALWAYS}
    start = next((symbol for symbol in ENDS["start"] if symbol in counts), None)
    goal = next((symbol for symbol in ENDS["goal"] if symbol in counts), None)
    if start and counts[start] == 1:
        usual[start] = "start"
    if goal and counts[goal] == 1 and "goal" not in named and (start or "start" in named):
        usual[goal] = "goal"
    has_ends = start or goal or "start" in named or "goal" in named
    if counts.get("A") == counts.get("B") == 1 and not (has_numbers or has_ends):
        usual |= {"A": "start", "B": "goal"}
    colours = [symbol for symbol in counts if rgb_of(symbol) is not None]
    if len(colours) == 1 and "wall" not in named:
        usual[colours[0]] = "wall"
    if has_numbers:  # among numbers, an empty cell or a dot could stand for 0 or for a wall
        return usual
    if "." in counts or counts.keys() <= MARKS:  # in maps of another style, R may well be a rack or a road
        usual |= {symbol: meaning for symbol, meaning in _OURS.items() if symbol in counts}
    usual |= {symbol: _WORDS[symbol] for symbol in counts if symbol in _WORDS}
    usual |= {symbol: "wall" for symbol in counts if _is_line(symbol, counts)}
    floors = [symbol for symbol in FLOORS if symbol in counts and symbol not in usual]
    has_walls = "wall" in named or "wall" in usual.values()
    if "." in floors or (len(floors) == 1 and has_walls):
        usual[floors[0]] = "open"
    return usual


def _is_line(symbol: str, present: Collection[str]) -> bool:
    """Whether `symbol` is part of a wall that is drawn with lines: +--+ and |, or box-drawing characters."""
    is_box_drawing = len(symbol) == 1 and "\u2500" <= symbol <= "\u257f"
    return is_box_drawing or (symbol in ("+", "-", "|") and "-" in present and "|" in present)


def normalised(symbol: str) -> str:
    return symbol.strip().upper()
