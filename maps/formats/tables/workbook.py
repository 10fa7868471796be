"""Excel workbooks: a sheet a table."""

import io
from collections.abc import Iterator
from typing import Any

from manyways.maps.errors import InputError, parsing, shown, within
from manyways.maps.formats.decoding.archive import check_archive
from manyways.maps.formats.sheets.decimals import with_decimal_points
from manyways.maps.formats.sheets.rows import Row, Sheet, read_rows
from manyways.maps.limits import MAX_SIDE, MapLimits, check_unpacked


def read_workbook(content: bytes, limits: MapLimits) -> dict[str, Sheet]:
    """The visible sheets that hold numbers, by name."""
    check_archive(content, limits)
    sheets: dict[str, Sheet] = {}
    with parsing("an .xlsx workbook"):
        for worksheet in _open(content, results=False).worksheets:
            if worksheet.sheet_state != "visible":
                continue
            with within(f"sheet {shown(worksheet.title)}"):
                rows = with_decimal_points(_rows(content, worksheet, limits), ".", "row")
                if sheet := read_rows(rows, "row", limits):
                    sheet.require_every_column()
                    sheets[worksheet.title] = sheet
            check_unpacked(sum(sheet.values.nbytes for sheet in sheets.values()), limits)
    if not sheets:
        raise InputError("none of its sheets has a table of numbers.", "invalid_grid")
    return sheets


def _open(content: bytes, results: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)


def _numbered(worksheet: Any) -> Iterator[tuple[int, tuple[object, ...]]]:
    worksheet.reset_dimensions()  # some programs state a wrong size, at which openpyxl would cut the table
    return enumerate(worksheet.iter_rows(values_only=True), 1)


def _rows(content: bytes, worksheet: Any, limits: MapLimits) -> Iterator[Row]:
    """A formula without a saved result looks like an empty cell, so formulas are read first, then their results."""
    results = None
    seen = 0
    for number, cells in _numbered(worksheet):
        seen += len(cells)
        check_unpacked(8 * seen, limits)
        if number > MAX_SIDE:
            raise InputError(f"it has more than {MAX_SIDE:,} rows.", "map_too_large")
        formulas = [x for x, cell in enumerate(cells) if _is_formula(cell)]
        if formulas:
            results = results or _numbered(_open(content, results=True)[worksheet.title])
            cells = next(saved for at, saved in results if at == number)
        for x in formulas:
            if cells[x] is None:
                message = f"row {number}, column {x + 1} is a formula with no saved result."
                raise InputError(f"{message} Open the workbook in a spreadsheet program and save it.", "invalid_grid")
        if cells:  # a row that was never written is a blank line
            yield Row(number, ["" if cell is None else _written(cell) for cell in cells])


def _written(cell: object) -> str:
    """A cell as text. A number such as 1.125 gets an exponent, so that its point cannot pass for a thousands mark."""
    text = str(cell)
    return f"{text}e0" if isinstance(cell, float) and text[-4:-3] == "." and "e" not in text else text


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")  # an array formula has a range
