"""A workbook as openpyxl reads it: slowly, but with its formulas, errors and fills."""

import io
from collections.abc import Iterator
from typing import Any

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.tables.workbook.fills import Fills, fill_colour, merged_ranges, theme_colours
from manyways.maps.limits import MAX_SIDE, check_unpacked


class DetailedWorkbook:
    """`is_stale`: whether its writer has marked it to be recalculated, as those do that compute no formulas."""

    def __init__(self, content: bytes, is_stale: bool, options: Options) -> None:
        self._content, self._is_stale, self._options = content, is_stale, options
        self._book = self._open(results=False)
        self.names: list[str] = [sheet.title for sheet in self._book.worksheets if sheet.sheet_state == "visible"]

    def rows(self, name: str) -> Iterator[tuple[object, ...]]:
        """Each row's values. A formula without a result looks like an empty cell, so formulas are read first."""
        results = None
        zeros: list[str] = []  # the places of formulas whose result is 0
        has_other_results = False
        for number, cells in self._numbered(self._book[name], values_only=True):
            formulas = [x for x, cell in enumerate(cells) if _is_formula(cell)]
            if formulas:
                results = results or self._numbered(self._open(results=True)[name], values_only=False)
                cells = tuple(map(self._result, next(saved for at, saved in results if at == number)))
            for x in formulas:
                if cells[x] is None:
                    raise _uncomputed(f"row {number}, column {x + 1}")
                if cells[x] != 0:
                    has_other_results = True
                elif not zeros:
                    zeros.append(f"row {number}, column {x + 1}")
            yield cells
        if self._is_stale and zeros:  # such a writer stores 0 for each formula, unless it is told the result
            if not has_other_results:
                raise _uncomputed(zeros[0])
            self._options.remark(
                f"The formula in {zeros[0]} is read as its stored 0, though the workbook asks to be recalculated. "
                "To be sure, open it in a spreadsheet program and save it."
            )

    def fills(self, name: str) -> Fills:
        """The colour of each painted cell."""
        sheet, theme = self._book[name], theme_colours(self._book.loaded_theme)
        colours: dict[int, str | None] = {}
        fills = Fills()
        for number, cells in self._numbered(sheet, values_only=False):
            for x, cell in enumerate(cells):
                if style := getattr(cell, "style_array", None):
                    if style.fillId not in colours:
                        colours[style.fillId] = fill_colour(cell.fill, theme)
                    if colour := colours[style.fillId]:
                        fills[number - 1, x] = colour
        painted = len(fills)
        with sheet._get_source() as source:  # openpyxl has no public way to merged cells when it reads as a stream
            for rows, columns in merged_ranges(source.read()):
                if colour := fills.get((rows[0], columns[0])):
                    check_unpacked(64 * (painted := painted + len(rows) * len(columns)), self._options.limits)
                    fills.update({(y, x): colour for y in rows for x in columns})
        return fills

    def _result(self, cell: Any) -> object:
        """None for a formula that was never computed, which is not the same as one whose result is empty text."""
        return "" if cell.value is None and cell.data_type == "str" and not self._is_stale else cell.value

    def _open(self, results: bool) -> Any:
        import openpyxl

        return openpyxl.load_workbook(io.BytesIO(self._content), read_only=True, data_only=results, keep_links=False)

    def _numbered(self, sheet: Any, values_only: bool) -> Iterator[tuple[int, tuple[Any, ...]]]:
        sheet.reset_dimensions()  # some programs state a wrong size, at which openpyxl would cut the table
        seen = 0
        for number, cells in enumerate(sheet.iter_rows(values_only=values_only), 1):
            check_unpacked(8 * (seen := seen + len(cells)), self._options.limits)
            if number > MAX_SIDE:
                raise InputError(f"it has more than {MAX_SIDE:,} rows.", "map_too_large")
            yield number, cells


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")  # an array formula has a range


def _uncomputed(place: str) -> InputError:
    message = f"{place} is a formula with no saved result. Open the workbook in a spreadsheet program and save it."
    return InputError(message, "invalid_grid")
