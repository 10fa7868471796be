"""Maps that are painted into a worksheet: a cell's fill stands for its symbol, written `#rrggbb`."""

import colorsys
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.sheet import Row, value_of
from manyways.maps.formats.sheets.titles import is_cell_symbol
from manyways.maps.formats.values.colours import has_colour, rgb_of
from manyways.maps.formats.values.legend import Legend
from manyways.maps.limits import check_shape

Fills = dict[tuple[int, int], str]  # by row and column, from 0

_SMALL = 2**16  # in a larger table that is full of values, fills are not looked at
# A fill refers to the theme's colours in this order, which is not the order in which the theme lists them.
_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)), "hlink", "folHlink")


def may_matter(members: Mapping[str, bytes], legend: Legend) -> bool:
    """Whether a workbook's fills could change how it is read."""
    if not re.search(rb"""patternType=["'](?!none|gray125)""", members.get("xl/styles.xml", b"")):
        return False
    sheets = [xml for name, xml in members.items() if name.startswith("xl/worksheets/")]
    cells, values = (sum(xml.count(tag) for xml in sheets) for tag in (b"<c ", b"<v>"))
    return bool(legend.colours()) or cells <= _SMALL or values < 0.9 * cells


def with_fills(rows: list[Row], fills: Fills, options: Options) -> tuple[list[Row], bool]:
    """The rows with a colour in each cell whose fill says what it is, and whether they hold more than a painting.

    That is a cell of a colour that the legend names; or, where empty cells within the table are painted, any painted
    cell that holds neither a number nor a mark.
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
    if len(empty) > is_table:  # the corner above an index may be painted like the labels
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


def theme_colours(theme: bytes | None) -> list[str]:
    """The `rrggbb` of each colour of a workbook's theme."""
    pattern = r"""<(?:\w+:)?{}>\s*<[^<>]{{0,200}}?(?:val|lastClr)="([0-9A-Fa-f]{{6}})\""""
    found = (re.search(pattern.format(name), (theme or b"").decode("latin-1")) for name in _THEME_ORDER)
    return [match[1] if match else "000000" if i else "ffffff" for i, match in enumerate(found)]


def fill_colour(fill: Any, theme: list[str]) -> str | None:
    """The `#rrggbb` of an openpyxl fill. None for no fill, and for white, which looks the same."""
    from openpyxl.styles.colors import COLOR_INDEX

    if not getattr(fill, "patternType", None):
        return None
    colour = fill.fgColor
    palette = {"theme": theme, "indexed": COLOR_INDEX}.get(colour.type, ())
    digits = colour.rgb if colour.type == "rgb" else palette[colour.value] if colour.value < len(palette) else "000000"
    hue, lightness, saturation = colorsys.rgb_to_hls(*(channel / 255 for channel in bytes.fromhex(digits[-6:])))
    lightness += colour.tint * (lightness if colour.tint < 0 else 1 - lightness)  # as ECMA-376 defines a tint
    text = "#" + bytes(round(255 * channel) for channel in colorsys.hls_to_rgb(hue, lightness, saturation)).hex()
    return None if text == "#ffffff" else text


def merged_ranges(xml: bytes) -> Iterator[tuple[range, range]]:
    """The rows and the columns, from 0, of each merged range of a worksheet."""
    from openpyxl.utils import range_boundaries

    for reference in re.findall(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"', xml):
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference.decode()))
        if left <= right and top <= bottom:
            yield range(top - 1, bottom), range(left - 1, right)
