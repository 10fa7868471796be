"""Symbols that need no legend, and a guess at the legend for those that do."""

from collections.abc import Collection, Mapping

import numpy as np

from manyways.maps.errors import InputError, shown
from manyways.maps.formats.values.colours import has_colour, rgb_of
from manyways.maps.formats.values.grid import Mask, first_cell, listed, number_text
from manyways.maps.formats.values.legend import OTHER, Meaning
from manyways.maps.formats.values.legend_text import key_text, legend_needed
from manyways.maps.formats.values.meanings import Meanings

MARKS = frozenset(".#SGERY")  # never taken for a title or a label

_WALLS = ("#", "NA", "#N/A", "█", "▓", "■", "⬛")
_ALWAYS = {"S": "start", "G": "goal", "R": "congested", "Y": "waypoint"} | dict.fromkeys(_WALLS, "wall")
_FLOORS = (".", "", "-", "_", "·", "░", "□", "⬜")
_WORDS = dict.fromkeys(("WALL", "BLOCKED", "OBSTACLE"), "wall") | dict.fromkeys(("OPEN", "FREE", "FLOOR"), "open")
_ENDS = {"start": ("S", "START"), "goal": ("G", "GOAL", "E", "END", "EXIT", "F", "FINISH")}

# These only shape a suggestion.
_LIKELY_WALLS = (*_WALLS, *"XW*@%+|=1BHT", "WALL", "RACK", "SHELF", "OBSTACLE")
_LIKELY_ENDS = {"start": (*_ENDS["start"], *"APIM@2"), "goal": (*_ENDS["goal"], *"BTDX$*3")}
_MOST_SUGGESTED = 10
_MOST_CODES = 64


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
            counts[_normal(symbol)] = counts.get(_normal(symbol), 0) + count
    named = [meaning for meaning in ("wall", "start", "goal") if meanings.where(meaning).any()]
    usual = _customary(counts, left[0] > 0, named)
    meanings.assign_symbols({symbol: usual[_normal(symbol)] for symbol in values.symbols if _normal(symbol) in usual})


def _customary(counts: Mapping[str, int], has_numbers: bool, named: Collection[str]) -> dict[str, Meaning]:
    """`counts` has the upper-case symbols without a meaning; `named` says what the legend has marked already."""
    usual: dict[str, Meaning] = {symbol: _ALWAYS[symbol] for symbol in counts if symbol in _ALWAYS}
    start = next((symbol for symbol in _ENDS["start"] if symbol in counts), None)
    goal = next((symbol for symbol in _ENDS["goal"] if symbol in counts), None)
    if start and counts[start] == 1:
        usual[start] = "start"
    if goal and counts[goal] == 1 and "goal" not in named and (start or "start" in named):
        usual[goal] = "goal"
    if counts.get("A") == counts.get("B") == 1 and not (
        has_numbers or start or goal or "start" in named or "goal" in named
    ):
        usual |= {"A": "start", "B": "goal"}
    colours = [symbol for symbol in counts if rgb_of(symbol) is not None]
    if len(colours) == 1 and "wall" not in named:
        usual[colours[0]] = "wall"
    if has_numbers:  # among numbers, an empty cell or a dot could stand for 0 or for a wall
        return usual
    usual |= {symbol: _WORDS[symbol] for symbol in counts if symbol in _WORDS}
    usual |= {symbol: "wall" for symbol in counts if _is_line(symbol, counts)}
    floors = [symbol for symbol in _FLOORS if symbol in counts and symbol not in usual]
    has_walls = "wall" in named or "wall" in usual.values()
    if "." in floors or (len(floors) == 1 and has_walls):
        usual[floors[0]] = "open"
    return usual


def _is_line(symbol: str, present: Collection[str]) -> bool:
    """Whether `symbol` is part of a wall that is drawn with lines: +--+ and |, or box-drawing characters."""
    is_box_drawing = len(symbol) == 1 and "\u2500" <= symbol <= "\u257f"
    return is_box_drawing or (symbol in ("+", "-", "|") and "-" in present and "|" in present)


def _normal(symbol: str) -> str:
    return symbol.strip().upper()


def unknown_symbols(meanings: Meanings, unknown: Mask) -> InputError:
    """The refusal of the cells `unknown`, which have no meaning yet."""
    values = meanings.values
    codes = [] if values.codes is None else np.unique(values.codes[unknown]).tolist()
    symbols = [values.symbols[code - 1] for code in codes if code]
    if len(symbols) > _MOST_CODES:
        cause = (
            f"{values.describe(unknown)}, and it has {len(symbols):,} such values: too many to be the cells of a map."
        )
        return InputError(
            f"{cause} Give a number or a symbol for each cell.", "invalid_grid", "grid", first_cell(unknown)
        )
    names = [shown(symbol[:12]) if symbol else "empty cells" for symbol in symbols] or ["digits"]
    numbers = meanings.undecided() & values.is_number()
    if symbols == ["."] and 0 < np.count_nonzero(numbers) < np.count_nonzero(unknown):
        cause = f"{values.describe(numbers)}, and among dots a number could be a cost or a mark."
    elif symbols == [""]:
        cause = f"{values.describe(unknown)}, which could mean open or blocked."
    else:
        cause = f"{values.describe(unknown)}, and no meaning is known for {listed(names, 6)}."
    return legend_needed(cause, _suggestion(meanings, symbols), "invalid_grid", first_cell(unknown))


def _suggestion(meanings: Meanings, symbols: list[str]) -> dict[str, Meaning]:
    """A likely meaning for the commonest of `symbols`, and for the numbers beside them if those are few."""
    values, all_counts = meanings.values, meanings.values.symbol_counts()
    counts = {symbol: all_counts[symbol] for symbol in symbols if len(symbol.encode(errors="replace")) <= 12}
    numbers, amounts = np.unique(values.numbers[meanings.undecided() & values.is_number()], return_counts=True)
    are_costs = not np.isin(numbers, (0, 1, 2, 3)).all() or (len(numbers) > 1 and 0 not in numbers)
    if not are_costs:
        counts |= dict(zip(map(number_text, numbers), amounts.tolist(), strict=True))
    commonest = sorted(counts, key=lambda symbol: -counts[symbol])[:_MOST_SUGGESTED]
    guess: dict[str, Meaning] = {}
    has_walls = meanings.where("wall").any()
    likely_walls = [symbol for symbol in commonest if _normal(symbol) in _LIKELY_WALLS]
    for end, colour in (("start", "green"), ("goal", "red")):
        single = [symbol for symbol in commonest if counts[symbol] == 1 and symbol not in guess]
        likely = [symbol for symbol in single if _normal(symbol) in _LIKELY_ENDS[end] or _is_painted(symbol, colour)]
        if likely and not meanings.where(end).any() and (has_walls or likely_walls != likely[:1]):
            guess[likely[0]] = end
    rest = [symbol for symbol in commonest if symbol not in guess]
    walls = [
        symbol
        for symbol in rest
        if (are_costs and symbol != ".") or _normal(symbol) in _LIKELY_WALLS or _is_painted(symbol, "black")
    ]
    if "0" in rest and "" in rest:  # 0 is the floor, so an empty cell is one with no data
        walls.append("")
    if not walls and not has_walls:
        walls = [symbol for symbol in rest if _normal(symbol) not in (*_FLOORS, "O", "0")][:1]
    guess = dict.fromkeys(walls, "wall") | {symbol: "open" for symbol in rest if symbol not in walls} | guess
    for symbol, count in all_counts.items():  # among foreign symbols, S may be sand and R a road
        if _normal(symbol) in ("S", "G", "R", "Y") and count > 1 and len(symbols) > 1:
            guess.setdefault(symbol, "open")
    if not guess.keys() >= set(symbols):
        guess[OTHER] = "wall"
    return {key_text(symbol): meaning for symbol, meaning in guess.items()}


def _is_painted(symbol: str, colour: str) -> bool:
    rgb = rgb_of(symbol)
    return rgb is not None and bool(has_colour(rgb, colour))
