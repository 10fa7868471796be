"""From the rows of a text table or a worksheet to a Sheet. Only what is plainly a title is dropped in silence."""

import math
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile
from typing import NamedTuple

import numpy as np

from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.sheet import SYMBOL, Margins, Row, Sheet, empty_cells, is_word, ragged, value_of
from manyways.maps.formats.sheets.titles import is_text, states_size, whole_numbers
from manyways.maps.formats.values.legend import BLANK
from manyways.maps.limits import MapLimits, check_shape

SAMPLE_ROWS = 50  # how many rows are examined to find the table's width and its titles
_MOST_SIZE_LINES = 6


class _Line(NamedTuple):
    """A row that holds something."""

    number: int
    fields: list[str]  # without the empty ones at its end
    written: int  # how many fields it had with those
    gap: int  # the number of the first written but empty row just before it, or 0
    skipped: int  # how many empty rows come just before it, written or not


class _Lines(Iterator[_Line]):
    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = iter(rows)
        self.empty_at_end = 0

    def __next__(self) -> _Line:
        gap = skipped = 0
        for number, fields in self._rows:
            written = len(fields)
            while fields and not fields[-1].strip():
                fields.pop()
            if fields:
                return _Line(number, fields, written, gap, skipped)
            gap, skipped = gap or (number if written else 0), skipped + 1
        self.empty_at_end += skipped
        raise StopIteration


class _Cells:
    """The table's numbers and symbols, gathered row by row."""

    def __init__(self, width: int, limits: MapLimits) -> None:
        self._width, self._limits = width, limits
        self._values = array("d")
        self._codes: array[int] | None = None
        self._code_of: dict[str, int] = {}
        self.first_rows: list[list[str]] = []
        self.first_column: list[str] = []
        self.numbers: list[int] = []

    def add(self, number: int, fields: list[str]) -> None:
        check_shape(self._width - 1, len(self.numbers), self._limits)  # a row and a column may be labels
        fields = fields + [""] * (self._width - len(fields))
        try:
            values = np.array(fields, np.float64)
            has_symbols = SYMBOL in values
        except ValueError:
            values, has_symbols = np.fromiter(map(value_of, fields), np.float64, len(fields)), True
        if has_symbols and self._codes is None:
            self._codes = array("i", bytes(4 * len(self._values)))
        if self._codes is not None:
            codes = np.zeros(self._width, np.int32)
            for x in np.flatnonzero(np.isinf(values)).tolist():
                if values[x] == SYMBOL or fields[x].strip() == "#":
                    codes[x] = self._code_of.setdefault(fields[x].strip(), len(self._code_of) + 1)
            self._codes.frombytes(codes.tobytes())
        self._values.frombytes(values.tobytes())
        if len(self.first_rows) < SAMPLE_ROWS:
            self.first_rows.append(fields)
        self.first_column.append(fields[0])
        self.numbers.append(number)

    def sheet(self, header: list[str], margin: int, margins: Margins, lacks_corner: bool, noun: str) -> Sheet:
        shape = len(self.numbers), self._width
        codes = None if self._codes is None else np.frombuffer(self._codes, np.int32).reshape(shape)
        cells = np.frombuffer(self._values).reshape(shape), list(self._code_of), codes
        return Sheet(
            *cells, self.first_rows, self.first_column, header, self.numbers, margin, margins, lacks_corner, noun
        )


def read_rows(rows: Iterable[Row], options: Options, in_worksheet: bool = False) -> Sheet | None:
    """The table in `rows`, without its titles and margins. None when the rows hold only text."""
    noun = "row" if in_worksheet else "line"
    lines = _Lines(rows)
    sample = list(islice(lines, SAMPLE_ROWS))
    header = _drop_titles(sample, lines, options, in_worksheet)
    if not sample:
        return None
    size_lines = _drop_size_lines(sample)
    width, margin = _usual_width(sample), _margin(sample)
    names_blank = options.legend.of_symbol(BLANK) is not None
    is_labelled = len(header) >= max(width, 3) and all(label.strip() for label in header[max(margin, 1) :])
    lacks_corner = len(sample) > 1 and _lacks_corner(sample[0], margin, width, in_worksheet)
    if lacks_corner:
        sample[0].fields.insert(margin, "")
    has_notes = _has_side_notes(sample, width)
    is_sparse = names_blank or _has_empty_cells(sample, margin, width, in_worksheet, has_notes)
    if is_sparse:  # empty cells and rows are part of the map, so its extent is known only at its end
        for line in lines:
            check_shape(width - margin - 1, len(sample), options.limits)
            sample.append(line)
        width, margin = max(len(line.fields) for line in sample), _margin(sample)
    first = sample[0]
    if is_labelled and names_blank:
        width, margin = max(width, len(header)), min(margin, next(x for x, label in enumerate(header) if label.strip()))
    elif is_labelled and len(header) == width and header[margin].strip():
        _require_labelled_edges(header, first, margin, noun)

    cells = _Cells(width - margin, options.limits)
    notes: list[int] = []
    empty_rows: list[int] = []
    for line in chain(sample, lines):
        number, fields, written, gap, skipped = line
        if skipped and (line is not first or (is_labelled and names_blank and gap)):
            if is_sparse:
                for empty in range(number - skipped, number):
                    cells.add(empty, [])
                    empty_rows.append(empty)
            elif gap:
                raise empty_cells(f"{noun} {gap} is an empty row inside the table")
        if has_notes and len(fields) > width and not fields[width].strip():
            notes.append(number)
            del fields[width:]
        is_short = not in_worksheet and max(written, len(fields)) < width
        if is_short or len(fields) > width or "".join(fields[:margin]).strip():
            raise ragged(f"{noun} {number}", sum(bool(field.strip()) for field in fields), width - margin)
        cells.add(number, fields[margin:])
    if notes:
        options.remark(f"The notes to the right of the table, from {noun} {notes[0]} on, are left out.")
    if empty_rows and not names_blank:
        options.remark(
            f"{noun.capitalize()} {empty_rows[0]} is empty, and is read as a row of cells. "
            "If it only parts the rows, delete it; if it is open, set legend to 'empty=open'."
        )
    if size_lines:
        _check_size(size_lines, width - margin, len(cells.numbers), noun, options)
    right = max(min(line.written for line in sample) - width, 0)
    margins = Margins() if header or size_lines else Margins(first.skipped, lines.empty_at_end, margin, right)
    return cells.sheet(header[margin:], margin, margins, lacks_corner, noun)


def _drop_titles(sample: list[_Line], lines: _Lines, options: Options, in_worksheet: bool) -> list[str]:
    """Remove the leading rows of text from `sample`, and refill it. Returns the last of them."""
    header: list[str] = []
    width = _usual_width(sample) if sample else 0
    while sample:
        legend = options.legend if in_worksheet or sample[0].written >= width else None
        if not is_text(sample[0].fields, width, (line.fields for line in sample[1:]), legend):
            break
        header = sample.pop(0).fields
        sample += islice(lines, 1)
    return header


def _drop_size_lines(sample: list[_Line]) -> list[_Line]:
    """Remove the short leading rows of whole numbers from `sample`, if they begin with the table's width or height."""

    def is_short_numbers(line: _Line) -> bool:
        is_short = len(line.fields) < len(sample[-1].fields) and (line.written < sample[-1].written or len(sample) > 2)
        return is_short and bool(_numbers([line]))

    leading = list(takewhile(is_short_numbers, sample[:_MOST_SIZE_LINES]))
    body = sample[len(leading) :]
    width = _usual_width(body) - _margin(body)
    if width < 2 or width not in _numbers(leading)[:2] or not all(len(line.fields) >= width for line in body):
        return []
    del sample[: len(leading)]
    return leading


def _check_size(size_lines: list[_Line], width: int, height: int, noun: str, options: Options) -> None:
    numbers, place = _numbers(size_lines), f"{noun} {size_lines[0].number}"
    if not states_size(numbers, width, height):
        error = ragged(place, len(size_lines[0].fields), width)
        error.args = (f"{error} If it gives the size, that is wrong: {height} rows follow.",)
        raise error
    if rest := numbers[2 if sorted(numbers[:2]) == sorted((width, height)) else 1 :]:
        options.remark(
            f"{place.capitalize()} gives the size, and the numbers after it ({', '.join(map(str, rest[:8]))}) are left "
            "out. If they are the start and the goal, give those with the query, as [x, y] from 0."
        )


def _numbers(lines: list[_Line]) -> list[int]:
    texts = (" ".join(line.fields[:20]).replace(".", ",") for line in lines)  # 4,5 may have passed for a decimal
    return [number for text in texts for number in whole_numbers(text)]


def _lacks_corner(first: _Line, margin: int, width: int, in_worksheet: bool) -> bool:
    """Whether the first row is one short, and not just empty at its end."""
    if len(first.fields) != width - 1:
        return False
    values = [value_of(field) for field in first.fields[margin:]]
    are_labels = len(values) >= 3 and all(map(math.isfinite, values)) and len(set(values)) == len(values)
    return are_labels or (not in_worksheet and first.written < width)


def _has_empty_cells(sample: list[_Line], margin: int, width: int, in_worksheet: bool, has_notes: bool) -> bool:
    """Whether rows have empty fields where others have cells. The corner above an index does not count."""
    for line in sample:
        fields = line.fields[margin + (line is sample[0]) : width]
        if not all(map(str.strip, fields)) or (len(line.fields) < width and (in_worksheet or line.written >= width)):
            return True
    longest = max(len(line.fields) for line in sample)
    is_rectangle = in_worksheet or all(line.written >= longest for line in sample)
    return longest > width and is_rectangle and not has_notes


def _has_side_notes(sample: list[_Line], width: int) -> bool:
    """Whether there are words to the right of the table, with an empty column between."""
    beside = [line.fields[width:] for line in sample if len(line.fields) > width]
    words = (field.strip() for fields in beside for field in fields if is_word(field))
    return not any(fields[0].strip() for fields in beside) and any(len(word) > 2 and word[0] != "#" for word in words)


def _require_labelled_edges(header: list[str], first: _Line, margin: int, noun: str) -> None:
    """Refuse an empty first row or column under a full header: it is no margin, but cells of NaN written by pandas."""
    if first.gap:
        raise empty_cells(f"{noun} {first.gap} is an empty row inside the table")
    if margin and header[margin - 1].strip():
        raise empty_cells(f"{noun} {first.number}, column {margin} is empty")


def _usual_width(sample: list[_Line]) -> int:
    return Counter(len(line.fields) for line in reversed(sample)).most_common(1)[0][0]


def _margin(sample: list[_Line]) -> int:
    return min(next(x for x, field in enumerate(line.fields) if field.strip()) for line in sample)
