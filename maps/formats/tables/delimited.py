"""Text tables: values between commas, tabs, semicolons, bars or spaces."""

import csv
import re
from collections.abc import Iterator

from manyways.maps.errors import InputError, parsing
from manyways.maps.formats.decoding.text import last_lines, split_lines
from manyways.maps.formats.sheets.decimals import with_decimal_points
from manyways.maps.formats.sheets.rows import SAMPLE_ROWS, Row, Sheet, read_rows
from manyways.maps.limits import MAX_SIDE, MapLimits, check_shape

_SPACES = " "
_NO_SEPARATOR = ""  # rows such as 0010


def read_delimited(text: str, limits: MapLimits) -> Sheet:
    separator = _separator(last_lines(text))
    lines = split_lines(text)
    filled = [line for line in lines if line.strip(",; \t")]
    if filled:  # check the size before parsing, less the rows and the column that may be titles or labels
        width = len(next(_rows([filled[-1].rstrip(",; \t")], separator), Row(0, [])).fields)
        check_shape(width - 1, max(len(filled) - SAMPLE_ROWS, 1), limits)
    rows = _rows(lines, separator)
    if separator == ";" or ('"' if separator == "," else ",") in text or "'" in text or not text.isascii():
        rows = with_decimal_points(rows, "," if separator == ";" else ".", "line")
    sheet = read_rows(rows, "line", limits)
    if not sheet:
        raise InputError("it has no row of numbers.", "invalid_grid")
    if separator != _SPACES:  # between spaces, the words of a title would count as column labels
        sheet.require_every_column()
    return sheet


def _separator(sample: list[str]) -> str:
    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) >= len(sample)

    sample = [re.sub(r'"[^"]*"', "0", line.strip()) for line in sample if re.search(r"[\d#]", line)] or sample
    for separator, pattern in (("|", r"\|"), (";", r";\s*[^\s;]"), ("\t", r"[^,\s] *\t")):
        if most(pattern):
            return separator
    has_decimal_commas = most(r"\d,\d+ +[\d#in]|[\d#fn] +\d+,\d") and not most(r", |,[^ ]*,")
    if most(r",\s*[^\s,]") and not has_decimal_commas:
        return ","
    if most(r"^\d{2,}$"):
        if most(r"^[01]+$"):
            return _NO_SEPARATOR
        if len({len(line) for line in sample}) == 1:
            message = f"its rows, such as {sample[0][:20]}, could each be one number or many: put commas between cells."
            raise InputError(message, "ambiguous_table")
    return next((separator for separator in ",;" if most(separator) and not most(r"\S\s+\S")), _SPACES)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    """Blank lines are left out; a line of separators alone is an empty row."""
    for number, line in enumerate(lines, 1):
        if not line.strip(" " if separator == "\t" else None):
            continue
        if separator == _SPACES:
            fields = line.replace('"', "").rstrip(",; ").split(maxsplit=MAX_SIDE + 1)
        elif separator == _NO_SEPARATOR:
            fields = [line] if re.search(r"[^\W\d]{2}", line) else list(line.strip()[: MAX_SIDE + 2])
        elif '"' in line and line.count(separator) <= MAX_SIDE:
            with parsing(f"a table at line {number}"):
                fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            fields = line.split(separator, MAX_SIDE + 1)
        yield Row(number, fields)
