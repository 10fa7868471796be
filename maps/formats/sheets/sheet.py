"""A table of a text file or a worksheet, with what is known of its layout."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.values.legend_text import legend_needed

SYMBOL = -math.inf  # stands for any field that is no number
_WORDS = {"#": math.inf, "∞": math.inf, "true": 1.0, "false": 0.0}
_SIGNS = str.maketrans("\N{MINUS SIGN}\N{FULLWIDTH HYPHEN-MINUS}\N{FULLWIDTH FULL STOP}", "--.")


class Row(NamedTuple):
    number: int
    fields: list[str]  # none for a row that a worksheet does not store


class Margins(NamedTuple):
    """How many empty rows and columns lie around a table."""

    top: int = 0
    bottom: int = 0
    left: int = 0
    right: int = 0


@dataclass(frozen=True)
class Sheet:
    """A table whose first row and first column may be labels."""

    values: NDArray[np.float64]
    symbols: list[str]
    codes: NDArray[np.int32] | None  # as in `Values`
    first_rows: list[list[str]]  # as they were written
    first_column: list[str]  # as it was written
    header: list[str]  # the last row of words above the table, if there was one
    numbers: list[int]  # each row's number in the file
    margin: int  # empty columns to the left
    margins: Margins  # those that could be cells: none if there is a title
    lacks_corner: bool  # whether the first row was one short, as a header over an index column may be
    noun: str  # "line" or "row"

    def place(self, y: int, x: int | None = None) -> str:
        return f"{self.noun} {self.numbers[y]}" + ("" if x is None else f", column {self.margin + x + 1}")

    def require_every_column(self) -> None:
        """Refuse empty last columns that the header has labels for. Without labels they are trailing separators."""
        width = self.values.shape[1]
        if len(self.header) > max(width, 2) and all(label.strip() for label in self.header[1:]):
            raise empty_cells(f"{self.place(0, width)} is empty")


@lru_cache(maxsize=1024)
def value_of(field: str) -> float:
    try:
        return _WORDS[word] if (word := field.strip().lower()) in _WORDS else float(word.translate(_SIGNS))
    except ValueError:
        return SYMBOL


def is_word(field: str) -> bool:
    return bool(field.strip()) and value_of(field) == SYMBOL and not field.strip().lower().startswith("-inf")


def empty_cells(cause: str) -> InputError:
    return legend_needed(f"{cause}, which could mean open or blocked.", {"empty": "wall"}, "invalid_grid")


def ragged(place: str, count: int, width: int) -> InputError:
    message = (
        f"{place} has {count} value{'s' * (count != 1)}, but the table is {width} wide: give every row the same length."
    )
    return InputError(message, "ragged_grid")
