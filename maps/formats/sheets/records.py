"""Tables that list things, a row each, and are no grid of cells."""

import re

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.sheet import Sheet, is_word

_COORDINATES = ({"x", "y"}, {"row", "col"}, {"row", "column"})
_COMPASS = {"e", "w", "n", "s"}
_FIX = "Give a table with a row for each row of the map; if it is one, set labels to 'header'."


def check_not_records(sheet: Sheet, options: Options) -> None:
    """Refuse a table whose header shows it to be a list, or remark on it where it may yet be a grid."""
    height, width = sheet.values.shape
    header = [label.strip().lower() for label in sheet.header]
    if 2 <= width <= len(header) and set(header[:2]) in _COORDINATES:
        message = f"its columns {header[0]} and {header[1]} make it a list of cells."
        raise InputError(f"{message} {_FIX}", "ambiguous_table", "labels")
    if set(header[1:]) == _COMPASS:
        message = "its columns E, W, N and S make it a list of each cell's walls, as pyamaze saves a maze."
        raise InputError(f"{message} Give a table in which the walls are cells too.", "unknown_format")
    names = [label for label in header if len(label) > 3 and not re.search(r"\d", label)]
    if len(header) == width > 1 and height > width and 2 * len(names) >= width:
        cause = "its header names fields, as in a list of records."
        has_words = any(len(field) > 2 and is_word(field) for row in sheet.first_rows for field in row[1:])
        if has_words and not options.legend:
            raise InputError(f"{cause} {_FIX}", "ambiguous_table", "labels")
        options.remark(f"Each {sheet.noun} is read as a row of the map, but {cause} {_FIX}")
