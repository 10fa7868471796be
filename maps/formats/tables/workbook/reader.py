"""The tables of a workbook. openpyxl reads every detail of a sheet; calamine reads a plain one many times faster."""

import re
from collections.abc import Iterable, Iterator

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.formats.decoding.archive import unpack
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.decimals import with_decimal_points
from manyways.maps.formats.sheets.rows import read_rows
from manyways.maps.formats.sheets.sheet import Row, Sheet
from manyways.maps.formats.tables.to_map import is_grid_name
from manyways.maps.formats.tables.workbook import paint
from manyways.maps.formats.tables.workbook.detailed import DetailedWorkbook
from manyways.maps.formats.tables.workbook.plain import plain_sheets
from manyways.maps.limits import check_unpacked


def read_workbook(content: bytes, options: Options) -> dict[str, Sheet]:
    """The visible sheets that hold cells, by name."""
    members = unpack(content, options.limits)
    is_stale = bool(re.search(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""", members.get("xl/workbook.xml", b"")))
    sheets: dict[str, Sheet] = {}
    paintings: dict[str, list[Row]] = {}  # the sheets that have painted cells and no numbers
    with parsing("an .xlsx workbook"):
        may_be_painted = paint.may_matter(members, options.legend)
        plain = None if may_be_painted else plain_sheets(content, members, is_stale, options)
        book = None if plain else DetailedWorkbook(content, is_stale, options)
        by_name = {name: book.rows(name) for name in book.names} if book else plain or {}
        for name, cells in by_name.items():
            with options.about(f"sheet {shown(name)}"):
                rows: Iterable[Row] = _written(cells)
                if book and may_be_painted and (fills := book.fills(name)):
                    rows, is_table = paint.with_fills(list(rows), fills, options)
                    if not is_table:
                        paintings[name] = rows
                        continue
                if sheet := _read_sheet(rows, options):
                    sheets[name] = sheet
            check_unpacked(sum(sheet.values.nbytes for sheet in sheets.values()), options.limits)
        sheets = _with_painting(sheets, paintings, options)
    if not sheets:
        raise InputError("none of its sheets has a table of numbers, symbols or painted cells.", "invalid_grid")
    return sheets


def _read_sheet(rows: Iterable[Row], options: Options) -> Sheet | None:
    sheet = read_rows(with_decimal_points(rows, ".", "row"), options, in_worksheet=True)
    if sheet:
        sheet.require_every_column()
        numbers = sheet.numbers
        if skipped := next((numbers[y - 1] + 1 for y in range(2, len(numbers)) if numbers[y] > numbers[y - 1] + 1), 0):
            options.remark(
                f"Row {skipped} is empty, and is left out. If it is a row of walls, set legend to 'empty=wall'."
            )
    return sheet


def _with_painting(sheets: dict[str, Sheet], paintings: dict[str, list[Row]], options: Options) -> dict[str, Sheet]:
    """Beside sheets of numbers, a painted sheet is more often a decorated note: it is the grid only if named so."""
    names = [name for name in paintings if paint.is_large_enough(paintings[name])]
    chosen = next(filter(is_grid_name, names), None if sheets or not names else names[0])
    for name in names:
        if name == chosen:
            with options.about(f"sheet {shown(name)}"):
                sheet = _read_sheet(paintings[name], options)
            sheets = {name: sheet} | sheets if sheet else sheets
        else:
            options.remark(f"The painted sheet {shown(name)} is passed over. If it is the map, name it 'grid'.")
    return sheets


def _written(rows: Iterable[Iterable[object]]) -> Iterator[Row]:
    for number, cells in enumerate(rows, 1):
        yield Row(number, [_text(cell) for cell in cells])


def _text(cell: object) -> str:
    """A cell as text. A number such as 1.125 gets an exponent, so that its point cannot pass for a thousands mark."""
    if type(cell) is not float:
        return "" if cell is None else str(cell)
    text = repr(cell)
    return f"{text}e0" if text[-4:-3] == "." and "e" not in text else text.removesuffix(".0")
