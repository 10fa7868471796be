"""From the rows of a text table or a worksheet to numbers. No row is dropped unless it is plainly a title."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown
from manyways.maps.limits import MapLimits, check_shape

NOT_A_VALUE = -math.inf
SAMPLE_ROWS = 50  # how many rows are examined to find the table's width and its titles
_WORDS = {"#": math.inf, "∞": math.inf, "true": 1.0, "false": 0.0}


class Row(NamedTuple):
    number: int
    fields: list[str]


@dataclass(frozen=True)
class Sheet:
    """A table whose first row and first column may be labels. Only they can hold NOT_A_VALUE."""

    values: NDArray[np.float64]
    first_rows: list[list[str]]  # the first rows as they were written
    first_column: list[str]  # the first column as it was written
    header: list[str]  # the row of words above the table, if there was one
    numbers: list[int]  # each row's number in the file
    margin: int  # empty columns to the left
    lacks_corner: bool  # whether the first row was one short, as a header over an index column may be
    noun: str  # "line" or "row"

    def place(self, y: int, x: int | None = None) -> str:
        return f"{self.noun} {self.numbers[y]}" + ("" if x is None else f", column {self.margin + x + 1}")

    def require_every_column(self) -> None:
        """Refuse empty last columns that the header has labels for. Without labels they are trailing separators."""
        width = self.values.shape[1]
        if len(self.header) > max(width, 2) and all(label.strip() for label in self.header[1:]):
            raise not_a_value(self.place(0, width), "")


@lru_cache(maxsize=1024)
def value_of(field: str) -> float:
    try:
        return _WORDS[word] if (word := field.strip().lower()) in _WORDS else float(word)
    except ValueError:
        return NOT_A_VALUE


def is_word(field: str) -> bool:
    return bool(field.strip()) and value_of(field) == NOT_A_VALUE and not field.strip().lower().startswith("-inf")


def not_a_value(place: str, field: str) -> InputError:
    if not field.strip():
        message = f"{place} is empty, which could mean open or blocked: write a number, or # or nan for a blocked cell."
    else:
        message = f"{place} has {shown(field.strip())}; a cell holds a number from 0, or inf, nan or # if blocked."
    return InputError(message, "invalid_grid")


def ragged(place: str, count: int, width: int) -> InputError:
    message = (
        f"{place} has {count} value{'s' * (count != 1)}, but the table is {width} wide: give every row the same length."
    )
    return InputError(message, "ragged_grid")


def read_rows(rows: Iterable[Row], noun: str, limits: MapLimits) -> Sheet | None:
    """The table in `rows`, without its titles and margins. None when the rows hold only text."""
    filled = _filled(rows)
    first_rows = list(islice(filled, SAMPLE_ROWS))
    if not first_rows:
        return None
    width, header = _usual_width(first_rows), []
    while first_rows and _is_text(first_rows[0][0].fields, width):
        header = first_rows.pop(0)[0].fields
        first_rows += islice(filled, 1)
    if not first_rows:
        return None
    width = _usual_width(first_rows)
    margin = min(next(x for x, field in enumerate(row.fields) if field.strip()) for row, _ in first_rows)
    _require_labelled_edges(header, first_rows[0], margin, width, noun)
    lacks_corner = len(first_rows[0][0].fields) == width - 1 and len(first_rows) > 1
    if lacks_corner:
        first_rows[0][0].fields.insert(margin, "")

    values, first_column, numbers = array("d"), [], list[int]()
    for (number, fields), gap in chain(first_rows, filled):
        if gap and numbers:
            raise _empty_row(f"{noun} {gap}")
        if len(fields) != width or "".join(fields[:margin]).strip():
            raise ragged(f"{noun} {number}", sum(bool(field.strip()) for field in fields), width - margin)
        check_shape(width - margin - 1, len(numbers), limits)  # a row and a column may be labels
        cells = _values(fields[margin:])
        if numbers and NOT_A_VALUE in cells[1:]:
            x = margin + 1 + int((cells[1:] == NOT_A_VALUE).argmax())
            raise not_a_value(f"{noun} {number}, column {x + 1}", fields[x])
        values.frombytes(cells.tobytes())
        first_column.append(fields[margin])
        numbers.append(number)
    table = np.frombuffer(values).reshape(len(numbers), width - margin)
    written = [row.fields[margin:] for row, _ in first_rows]
    return Sheet(table, written, first_column, header[margin:], numbers, margin, lacks_corner, noun)


def _require_labelled_edges(header: list[str], first: tuple[Row, int], margin: int, width: int, noun: str) -> None:
    """Refuse an empty first row or column under a full header: it is no margin, but cells of NaN written by pandas."""
    row, gap = first
    if len(header) == width > 2 and all(label.strip() for label in header[margin:]):
        if gap:
            raise _empty_row(f"{noun} {gap}")
        if margin and header[margin - 1].strip():
            raise not_a_value(f"{noun} {row.number}, column {margin}", "")


def _empty_row(place: str) -> InputError:
    return InputError(f"{place} is an empty row inside the table. Delete it, or fill its cells.", "invalid_grid")


def _usual_width(first_rows: list[tuple[Row, int]]) -> int:
    return Counter(len(row.fields) for row, _ in reversed(first_rows)).most_common(1)[0][0]


def _filled(rows: Iterable[Row]) -> Iterator[tuple[Row, int]]:
    """Each non-empty row without its trailing separators, and the number of the empty row before it, or 0."""
    gap = 0
    for row in rows:
        while row.fields and not row.fields[-1].strip():
            row.fields.pop()
        if row.fields:
            yield row, gap
        gap = 0 if row.fields else gap or row.number


def _is_text(fields: list[str], width: int) -> bool:
    """Whether a leading row is a title or a header of words, and cannot be a row of cells with mistakes."""
    filled = [field.strip() for field in fields if field.strip()]
    if filled[0] == "#":  # a comment, or the label of an index column
        del filled[0]
    words = [field for field in filled if is_word(field)]
    if not any(is_word(piece) for word in words for piece in re.split(r'[\s,;|"]+', word)):
        return False  # numbers with another separator
    if len(words) == len(filled):
        has_letters = any(letter.isalpha() for word in words for letter in word)
        return len(fields) != width or len(words) == 1 or (has_letters and len(set(words)) == len(words))
    return len(fields) != width and 2 * len(words) >= len(filled) and any(len(word) > 2 for word in words)


def _values(fields: list[str]) -> NDArray[np.float64]:
    try:
        return np.array(fields, np.float64)
    except ValueError:
        return np.fromiter(map(value_of, fields), np.float64, len(fields))
