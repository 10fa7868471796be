"""Maps that are painted into a worksheet: a cell's fill stands for its symbol, written `#rrggbb`."""

import math
import re
from collections import Counter
from collections.abc import Mapping

from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.sheet import Row, value_of
from manyways.maps.formats.sheets.titles import is_cell_symbol
from manyways.maps.formats.tables.workbook.fills import Fills
from manyways.maps.formats.values.colours import has_colour, rgb_of
from manyways.maps.formats.values.legend import Legend
from manyways.maps.limits import check_shape

_SMALL = 2**16  # in a larger table that is full of values, fills are not looked at


def may_matter(members: Mapping[str, bytes], legend: Legend) -> bool:
    """Whether a workbook's fills could change how it is read."""
    if not re.search(rb"""patternType=["'](?!none|gray125)""", members.get("xl/styles.xml", b"")):
        return False
    sheets = [xml for name, xml in members.items() if name.startswith("xl/worksheets/")]
    cells, values = (sum(xml.count(tag) for xml in sheets) for tag in (b"<c ", b"<v>"))
    return bool(legend.colours()) or cells <= _SMALL or values < 0.9 * cells


def with_fills(rows: list[Row], fills: Fills, options: Options) -> tuple[list[Row], bool]:
    """The rows with colours in place of painted cells, and whether the sheet is a table rather than a painting.

    A table is mostly values: only its empty painted cells count. In a painting, so does every painted cell that holds
    neither a number nor a mark, such as a rack with its name. A colour that the legend names counts in both.
    """
    legend = options.legend
    texts = {(number - 1, x): text for number, fields in rows for x, text in enumerate(fields) if text.strip()}
    numbers = {cell for cell, text in texts.items() if math.isfinite(value_of(text))}
    repeats = Counter(texts.values())
    table = numbers or {cell for cell, text in texts.items() if len(text.strip()) == 1 and repeats[text] > 1}
    is_table = 2 * len(table) > len(fills.keys() - texts.keys())
    inside = _within(fills, table) if is_table else fills
    empty = inside.keys() - texts.keys()
    named = {colour for colour in set(fills.values()) if legend.of_symbol(colour) is not None}
    painted = {
        cell: colour for cell, colour in fills.items() if colour in named and not _is_mark(texts.get(cell), legend)
    }
    if len(empty) > (1 if is_table else 0):  # in a table, the empty corner above an index may be painted
        is_painting = not is_table
        painted |= {
            cell: colour
            for cell, colour in inside.items()
            if cell in empty or (is_painting and cell not in numbers and not _is_mark(texts[cell], legend))
        }
    elif not named and not options.legend and options.read_as == "auto":
        _remark_on_painted_numbers(inside, texts, numbers, options)
    if painted:
        height, width = (max(cell[axis] for cell in painted) + 1 for axis in (0, 1))
        check_shape(width - 1, height - 1, options.limits)
        rows += [Row(number, []) for number in range(len(rows) + 1, height + 1)]
    for (y, x), colour in painted.items():
        fields = rows[y].fields
        fields += [""] * (x + 1 - len(fields))
        fields[x] = colour
    return rows, is_table or not painted


def is_large_enough(rows: list[Row]) -> bool:
    """Whether more is painted than the banner of a title."""
    return sum(any(rgb_of(field) is not None for field in row.fields) for row in rows) > 1 or any(
        field.strip().upper() == "S" for row in rows for field in row.fields
    )


def _is_mark(text: str | None, legend: Legend) -> bool:
    return text is not None and ((len(text.strip()) == 1 and text.strip().isalpha()) or is_cell_symbol(text, legend))


def _within(fills: Fills, cells: set[tuple[int, int]]) -> Fills:
    """The fills inside the rectangle around `cells`."""
    rows, columns = (range(min(places), max(places) + 1) for places in zip(*cells, strict=True))
    return {cell: colour for cell, colour in fills.items() if cell[0] in rows and cell[1] in columns}


def _remark_on_painted_numbers(
    fills: Fills, texts: Mapping[tuple[int, int], str], numbers: set[tuple[int, int]], options: Options
) -> None:
    """Paint that repeats what the numbers say is decoration. Where equal numbers differ in paint, it may be walls."""
    top, left = (min(places) for places in zip(*numbers, strict=True)) if numbers else (0, 0)
    unpainted = {texts[cell] for cell in numbers if cell not in fills}
    for (y, x), colour in fills.items():
        is_dark = has_colour(rgb_of(colour), "black")  # type: ignore[arg-type]
        if (
            (y, x) in numbers
            and y > top
            and x > left
            and (texts[y, x] in unpainted or (is_dark and len(unpainted) > 1))
        ):
            options.remark(
                f"Painted cells, such as row {y + 1}, column {x + 1}, are read by their numbers. "
                f"If they are walls, set legend to '{colour}=wall'."
            )
            return
