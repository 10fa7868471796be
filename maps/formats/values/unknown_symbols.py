"""The refusal of symbols that have no meaning, with a guess at the legend that they need."""

import numpy as np

from manyways.maps.errors import InputError, shown
from manyways.maps.formats.values.colours import has_colour, rgb_of
from manyways.maps.formats.values.grid import Mask, first_cell, listed, number_text
from manyways.maps.formats.values.legend import OTHER, Meaning
from manyways.maps.formats.values.legend_text import key_text, legend_needed
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.formats.values.symbols import ENDS, FLOORS, WALLS, normalised

_LIKELY_WALLS = (*WALLS, *"XW*@%+|=1BHT", "WALL", "RACK", "SHELF", "OBSTACLE")
_LIKELY_ENDS = {"start": (*ENDS["start"], *"APIM@2"), "goal": (*ENDS["goal"], *"BTDX$*3")}
_MOST_SUGGESTED = 10
_MOST_CODES = 64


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
    likely_walls = [symbol for symbol in commonest if normalised(symbol) in _LIKELY_WALLS]
    for end, colour in (("start", "green"), ("goal", "red")):
        single = [symbol for symbol in commonest if counts[symbol] == 1 and symbol not in guess]
        likely = [symbol for symbol in single if normalised(symbol) in _LIKELY_ENDS[end] or _is_painted(symbol, colour)]
        if likely and not meanings.where(end).any() and (has_walls or likely_walls != likely[:1]):
            guess[likely[0]] = end
    rest = [symbol for symbol in commonest if symbol not in guess]
    walls = [
        symbol
        for symbol in rest
        if (are_costs and symbol != ".") or normalised(symbol) in _LIKELY_WALLS or _is_painted(symbol, "black")
    ]
    if "0" in rest and "" in rest:  # 0 is the floor, so an empty cell is one with no data
        walls.append("")
    if not walls and not has_walls:
        walls = [symbol for symbol in rest if normalised(symbol) not in (*FLOORS, "O", "0")][:1]
    guess = dict.fromkeys(walls, "wall") | {symbol: "open" for symbol in rest if symbol not in walls} | guess
    for symbol, count in all_counts.items():  # among other unknown symbols, S may be sand and G grass
        if normalised(symbol) in ("S", "G") and count > 1 and len(symbols) > 1:
            guess.setdefault(symbol, "open")
    if not (are_costs or guess.keys() >= set(symbols)):
        guess[OTHER] = "wall"
    return {key_text(symbol): meaning for symbol, meaning in guess.items()}


def _is_painted(symbol: str, colour: str) -> bool:
    rgb = rgb_of(symbol)
    return rgb is not None and bool(has_colour(rgb, colour))
