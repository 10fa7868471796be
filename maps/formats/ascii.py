"""ASCII maps: a line a row, a character a cell."""

from collections import Counter
from typing import NamedTuple

from manyways.maps.errors import InputError
from manyways.maps.formats.decoding.text import split_lines
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.titles import states_size, whole_numbers
from manyways.maps.formats.values.characters import character_values
from manyways.maps.formats.values.grid import Values
from manyways.maps.formats.values.legend import BLANK
from manyways.maps.limits import check_shape
from manyways.maps.serialization.ascii_rows import MARKS

_SAMPLE = 2**16  # characters from which the map's symbols are learnt


class _Line(NamedTuple):
    number: int
    text: str  # without spaces and separators at its end
    length: int  # with them


def read_ascii(text: str, options: Options) -> Values:
    """The cells of a file of rows: perhaps indented, spaced out, or between lines of other text."""
    every = [_Line(number, line.rstrip().rstrip(",;"), len(line)) for number, line in enumerate(split_lines(text), 1)]
    lines = [line for line in every if line.text]
    if not lines:
        raise InputError("it has no rows of cells.", "invalid_grid")
    lines = _body(lines, options)
    indent = min(len(line.text) - len(line.text.lstrip()) for line in lines)
    width = max(len(line.text) for line in lines)
    check_shape((width - indent + 1) // 2, len(lines), options.limits)
    is_spaced = width - indent > 2 and not any(line.text[indent + 1 :: 2].strip() for line in lines)
    step = 2 if is_spaced else 1
    rows = [line.text[indent::step] for line in lines]
    has_spaces = any(" " in row for row in rows) and not any("." in row for row in rows)
    if has_spaces or options.legend.of_symbol(BLANK) is not None:  # spaces are cells, also at the end of a line
        lines = [line for line in every[lines[0].number - 1 : lines[-1].number] if line.text or line.length >= width]
        check_shape((width - indent) // step, len(lines), options.limits)
        rows = [line.text.ljust(width)[indent::step] for line in lines]
        if short := next((line for line in lines if line.length < width), None):
            options.remark(
                f"Line {short.number} is shorter than the others, and is filled up with spaces. "
                "If those cells are walls, write them out."
            )
    return character_values(rows, lambda y: f"line {lines[y].number}", options.limits)


def _body(lines: list[_Line], options: Options) -> list[_Line]:
    """`lines` without the text above and below the rows. A line as long as the rows stays: it may have mistakes."""
    width = _usual_length([line.text.strip() for line in lines])
    rows = [line.text for line in lines if len(line.text.strip()) == width]
    symbols = set(MARKS) | set("".join(rows[-(_SAMPLE // width + 1) :]).upper())

    def is_text(line: _Line) -> bool:
        text = line.text.strip().upper()
        known = symbols - set("0123456789 ") if whole_numbers(text) and len(text) < width / 2 else symbols
        unknown = sum(count for symbol, count in Counter(text).items() if symbol not in known)
        return len(text) != width and unknown > text.count(".") + text.count("#")

    first = next(i for i, line in enumerate(lines) if not is_text(line))
    last = next(i for i in range(len(lines), 0, -1) if not is_text(lines[i - 1]))
    if last - first > 1 and states_size(whole_numbers(lines[first].text), width, last - first - 1):
        first += 1
    if last < len(lines):
        options.remark(f"The text below the map, from line {lines[last].number} on, is left out.")
    return lines[first:last]


def _usual_length(texts: list[str]) -> int:
    """The length of the map's rows: that of the last line if it is plainly a row, else the commonest."""
    if not texts[-1].upper().strip(MARKS):
        return len(texts[-1])
    rows = [text for text in texts if " " not in text or not whole_numbers(text)] or texts
    lengths = Counter(map(len, reversed(rows)))
    return max(lengths, key=lambda length: lengths[length] ** 2 * length)
