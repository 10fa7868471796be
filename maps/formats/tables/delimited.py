"""Text tables: values between commas, tabs, semicolons, bars or spaces."""

import csv
import re
from collections.abc import Iterator
from itertools import dropwhile

from manyways.maps.errors import InputError, parsing
from manyways.maps.formats.decoding.text import last_lines, split_lines
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.decimals import with_decimal_points
from manyways.maps.formats.sheets.rows import SAMPLE_ROWS, read_rows
from manyways.maps.formats.sheets.sheet import Row, Sheet
from manyways.maps.formats.sheets.titles import whole_numbers
from manyways.maps.limits import MAX_SIDE, check_shape

_SPACES = " "
_NO_SEPARATOR = ""  # rows such as 0010


def read_delimited(text: str, options: Options) -> Sheet:
    separator = _separator(last_lines(text))
    lines = split_lines(text)
    filled = [line for line in lines if line.strip(",; \t")]
    width = 0
    if filled:  # check the size before parsing, less the rows and the column that may be titles or labels
        width = len(next(_rows([filled[-1].rstrip(",; \t")], separator, 0), Row(0, [])).fields)
        check_shape(width - 1, max(len(filled) - SAMPLE_ROWS, 1), options.limits)
    rows = _rows(lines, separator, width)
    if separator == ";" or ('"' if separator == "," else ",") in text or "'" in text or not text.isascii():
        rows = with_decimal_points(rows, "," if separator == ";" else ".", "line")
    sheet = read_rows(rows, options)
    if not sheet:
        raise InputError("it has no row of numbers.", "invalid_grid")
    if separator != _SPACES:  # between spaces, the words of a title would count as column labels
        sheet.require_every_column()
    return sheet


def _separator(sample: list[str]) -> str:
    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) >= len(sample)

    if re.search(r"[\d#]", sample[0] if sample else ""):  # the last row has numbers: lines without any are titles
        sample = [line for line in sample if re.search(r"[\d#]", line)]
    sample = [re.sub(r'"[^"]*"', "0", line.strip()) for line in sample] or [""]
    for separator, pattern in (("|", r"\|"), (";", r";\s*[^\s;]"), ("\t", r"[^,\s] *\t")):
        if most(pattern):
            return separator
    has_decimal_commas = most(r"\d,\d+ +[\d#in]|[\d#fn] +\d+,\d") and not most(r", |,[^ ]*,")
    if most(r",\s*[^\s,]") and not has_decimal_commas:
        return ","
    if most(r"^\d{2,}$") and (most(r"^[01]+$") or _are_rows_of_digits(sample)):
        return _NO_SEPARATOR
    return next((separator for separator in ",;" if most(separator) and not most(r"\S\s+\S")), _SPACES)


def _are_rows_of_digits(sample: list[str]) -> bool:
    """Whether lines, the last first, are of one length and so no column of numbers. Those at the top may be titles."""
    width = len(sample[0])
    others = list(dropwhile(lambda line: len(line) == width, sample))
    is_long = width >= 8  # too long for a cost, so that a row of another length is a mistake
    is_size = len(others) <= 2 and len(sample) - len(others) > 1 and width in whole_numbers(" ".join(others))
    return is_long or is_size or not any(line.isdigit() for line in others)


def _rows(lines: list[str], separator: str, width: int) -> Iterator[Row]:
    """Blank lines are left out; a line of separators alone is an empty row. `width` is that of the last row."""
    for number, line in enumerate(lines, 1):
        if not line.strip(" " if separator == "\t" else None):
            continue
        if separator == _SPACES:
            fields = line.replace('"', "").rstrip(",; ").split(maxsplit=MAX_SIDE + 1) or [""]
        elif separator == _NO_SEPARATOR:
            is_short = len(line.strip()) < min(width, 5) and not line.strip().startswith("0")
            is_size = whole_numbers(line) and (is_short or not line.strip(",; \t").isdigit())
            is_title = re.search(r"[^\W\d]{2}", line)
            fields = [line] if is_size or is_title else list(line.rstrip(",; \t").strip()[: MAX_SIDE + 2])
        elif '"' in line and line.count(separator) <= MAX_SIDE:
            with parsing(f"a table at line {number}"):
                fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            fields = line.split(separator, MAX_SIDE + 1)
        yield Row(number, fields)
