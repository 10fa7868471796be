"""The `legend` option: what each value, range of values, symbol or colour of a file means."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.formats.values.colours import has_colour, is_colour, rgb_of
from manyways.maps.one_way import BITS
from manyways.maps.weights import MAX_WEIGHT

Meaning = str | float  # one of MEANINGS, or a cost

MEANINGS = ("wall", "open", "start", "goal", "waypoint", "congested", *BITS)
MAX_ENTRIES = 1000
OTHER = "other"  # the key for every value that no other key names
BLANK = ""  # the key for a space, or an empty cell

_SYNONYMS = {"blocked": "wall", "inf": "wall", "free": "open"}
_NUMBER_WORDS = {"true": 1.0, "false": 0.0, "nodata": math.nan}
_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?"


class Interval(NamedTuple):
    least: float
    most: float
    has_ends: bool = True

    def contains(self, numbers: NDArray[Any]) -> NDArray[np.bool_]:
        """Which of `numbers` lie in it. inf and nan never do: they stay blocked."""
        inside: NDArray[np.bool_] = (numbers >= self.least) & (numbers <= self.most) & np.isfinite(numbers)
        return inside if self.has_ends else inside & (numbers != self.least) & (numbers != self.most)


@dataclass(frozen=True)
class Legend:
    """A checked legend. A single value wins over a range, and of two ranges the first."""

    numbers: dict[float, Meaning] = field(default_factory=dict)
    ranges: dict[Interval, Meaning] = field(default_factory=dict)
    symbols: dict[str, Meaning] = field(default_factory=dict)  # colours too
    other: Meaning | None = None

    def __bool__(self) -> bool:
        return bool(self.meanings())

    def meanings(self) -> list[Meaning]:
        named = [*self.numbers.values(), *self.ranges.values(), *self.symbols.values()]
        return named if self.other is None else [*named, self.other]

    def has_costs(self) -> bool:
        return any(isinstance(meaning, float) for meaning in self.meanings())

    def colours(self) -> list[str]:
        """The keys that are colours, exact ones first."""
        return sorted(filter(is_colour, self.symbols), key=lambda key: not key.startswith("#"))

    def of_symbol(self, symbol: str) -> Meaning | None:
        """The meaning of a symbol: as it is written, else in another letter case, else as a colour."""
        symbol = symbol.strip()
        for spelling in (symbol, symbol.lower(), symbol.upper(), symbol.capitalize()):
            if spelling in self.symbols:
                return self.symbols[spelling]
        if (rgb := rgb_of(symbol)) is not None:
            return next((self.symbols[key] for key in self.colours() if has_colour(rgb, key)), None)
        return None


NO_LEGEND = Legend()


def make_legend(entries: Mapping[Any, Any] | Iterable[tuple[Any, Any]]) -> Legend:
    """The legend of pairs of a key and a meaning. Raises InputError."""
    pairs = list(entries.items() if isinstance(entries, Mapping) else entries)
    if len(pairs) > MAX_ENTRIES:
        raise _invalid(f"legend has {len(pairs):,} entries, and the limit is {MAX_ENTRIES:,}: name ranges, as in 1..9.")
    meanings: dict[Any, Meaning] = {}
    for key, given in pairs:
        meaning = parse_meaning(given)
        if meaning is None:
            cause = f"legend gives {shown(key)} the meaning {shown(given)}."
            raise _invalid(f"{cause} {suggest(given, MEANINGS)} Or give a cost from 0 to {MAX_WEIGHT:g}.")
        if meanings.setdefault(parse_key(key), meaning) != meaning:
            raise _invalid(f"legend gives {shown(key)} two meanings: keep one.")
    other = meanings.pop(OTHER, None)
    numbers, ranges, symbols = (
        {key: meaning for key, meaning in meanings.items() if isinstance(key, kind)} for kind in (float, Interval, str)
    )
    return Legend(numbers, ranges, symbols, other)  # type: ignore[arg-type]


def parse_meaning(given: object) -> Meaning | None:
    """None if `given` is neither a meaning nor a cost."""
    word = given.strip().lower() if isinstance(given, str) else ""
    if (word := _SYNONYMS.get(word, word)) in MEANINGS:
        return word
    if isinstance(given, bool) or not isinstance(given, str | Real):
        return None
    try:
        cost = float(given.replace(",", ".") if isinstance(given, str) and not re.search(r",\d{3}$", word) else given)
    except (ValueError, OverflowError):
        return None
    return "wall" if cost == math.inf else cost if 0 <= cost <= MAX_WEIGHT else None


def parse_key(key: object) -> float | Interval | str:
    """A number, a range of numbers, or a symbol."""
    if isinstance(key, str):
        return _parse_text_key(key.strip())
    try:
        if isinstance(key, Real | np.bool_):
            return math.nan if key != key else float(key)
        if isinstance(key, range) and key.step == 1:
            return _range(key.start, key.stop - 1, key)
        if isinstance(key, tuple) and len(key) == 2 and all(isinstance(end, Real) for end in key):
            return _range(key[0], key[1], key)
    except OverflowError:
        pass
    raise _invalid(f"legend has the key {shown(key)}. A key is a number, a range such as '1..9', a symbol or a colour.")


def _parse_text_key(key: str) -> float | Interval | str:
    word = key.lower()
    if word in (BLANK, "space", "empty", "blank"):
        return BLANK
    if word == OTHER:
        return OTHER
    if word in _NUMBER_WORDS or word == "nan":
        return _NUMBER_WORDS.get(word, math.nan)
    if word == "inf" or re.fullmatch(_NUMBER, word):
        return float(word)
    if found := re.fullmatch(rf"([<>])(=?) *({_NUMBER})", word):
        least, most = (float(found[3]), math.inf) if found[1] == ">" else (-math.inf, float(found[3]))
        return Interval(least, most, has_ends=bool(found[2]))
    found = re.fullmatch(rf"({_NUMBER})? *\.\. *({_NUMBER})?", word) or re.fullmatch(rf"({_NUMBER})-({_NUMBER})", word)
    if found and (found[1] or found[2]):
        return _range(float(found[1] or -math.inf), float(found[2] or math.inf), key)
    return key


def _range(least: float, most: float, key: object) -> Interval:
    if not least <= most:
        raise _invalid(f"legend has the empty range {shown(key)}: give its least value first.")
    return Interval(float(least), float(most))


def _invalid(message: str) -> InputError:
    return InputError(message, field="legend")
