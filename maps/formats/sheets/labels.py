"""Telling a table's header row and index column from its cells.

Words are labels. Numbers that count 0, 1, 2, ... are labels only where something else shows it: an empty corner, a
grid of 0 and 1 beside them, the way that they are written, or the shape that the table must have.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.records import check_not_records
from manyways.maps.formats.sheets.sheet import SYMBOL, Sheet, is_word, value_of
from manyways.maps.formats.sheets.titles import is_cell_symbol
from manyways.maps.formats.values.legend import Legend

Shape = tuple[int, ...]

_INDEX_NAMES = ("#", "id", "index", "row", "y", "unnamed: 0")


def count_labels(sheet: Sheet, shape: Shape | None, options: Options) -> tuple[int, int]:
    """How many rows and columns are labels: 0 or 1 of each. `shape` is the grid's, when the table is a layer."""
    if options.labels == "auto" or shape:
        return _guess(sheet, shape, options)
    left = int(options.labels in ("index", "both"))
    is_dropped = _has_word_header(sheet) and not _counts_up(sheet.values[0, left:])  # words are dropped as a title
    return int(options.labels in ("header", "both") and not is_dropped), left


def _has_word_header(sheet: Sheet) -> bool:
    """Whether the text above the table is a label for each column, not just a title."""
    labels = [label for label in sheet.header if label.strip()]
    width = sheet.values.shape[1]
    return len(sheet.header) in (width, width - 1) and len(labels) >= max(width - 1, min(width, 2))


def _guess(sheet: Sheet, shape: Shape | None, options: Options) -> tuple[int, int]:
    check_not_records(sheet, options)
    values, corner = sheet.values, sheet.first_column[0].strip()
    if (corner.lower() in _INDEX_NAMES or not is_cell_symbol(corner, options.legend)) and _has_corner_label(sheet):
        _require_even(values[0, 1:], lambda i: sheet.place(0, i + 1))
        _require_even(values[1:, 0], lambda i: sheet.place(i + 1))
        return 1, 1
    if values.shape[1] > 1 and _has_evident_index(sheet, options.legend):
        _require_even(values[:, 0], sheet.place)
        return 0, 1
    for top, left in ((1, 1), (1, 0), (0, 1)):
        if _are_labels(sheet, top, left, shape):
            if not shape and min(sheet.values.shape[axis] for axis in (1,) * top + (0,) * left) <= 4:
                where = " and ".join([sheet.place(0)] * top + [f"column {sheet.margin + 1}"] * left)
                options.remark(
                    f"The numbers in {where} count up, and are dropped as labels. "
                    "If they are cells, set labels to 'none'."
                )
            return top, left
    return 0, 0


def _has_evident_index(sheet: Sheet, legend: Legend) -> bool:
    """Whether the first column is words, or the header says that it is an index."""
    are_cells = all(is_cell_symbol(field, legend) for field in sheet.first_column) or _recur(sheet)
    if not _has_word_header(sheet):
        return not are_cells and _are_names(sheet.first_column, 2)
    name = sheet.header[0].strip().lower()
    is_hinted = name in _INDEX_NAMES or (len(sheet.header) < sheet.values.shape[1] and len(sheet.first_column) > 2)
    return (
        not name
        or (not are_cells and _are_names(sheet.first_column, 1))
        or (is_hinted and _counts_up(sheet.values[:, 0]))
    )


def _recur(sheet: Sheet) -> bool:
    """Whether a symbol of the first column is also found beside it."""
    return sheet.codes is not None and bool(np.isin(sheet.codes[:, 1:], sheet.codes[sheet.codes[:, 0] > 0, 0]).any())


def _has_corner_label(sheet: Sheet) -> bool:
    """Whether the first row is numbers after an empty or named corner, over an index: what pandas writes."""
    values, top = sheet.values, sheet.values[0, 1:]
    if min(values.shape) < 2 or values[0, 0] != SYMBOL:
        return False
    if len(top) < 3 and (_has_word_header(sheet) or sheet.lacks_corner):  # more likely a short row
        return False
    if not (_counts_up(top) or (len(top) >= 4 and _is_monotonic(top))):  # a few costs may well rise by chance
        return False
    is_empty = not sheet.first_column[0].strip()
    if _are_names(sheet.first_column[1:], 1):
        return is_empty
    return _is_monotonic(values[1:, 0]) and (is_empty or _counts_up(top))


def _are_labels(sheet: Sheet, top: int, left: int, shape: Shape | None) -> bool:
    """Whether `top` rows and `left` columns of numbers are labels. Raises InputError when that cannot be told."""
    cells = sheet.values[top:, left:]
    lines = [sheet.values[0, left:]] * top + [sheet.values[top:, 0]] * left
    if not cells.size or not all(_rises_from_start(line) for line in lines):
        return False
    counts = all(_counts_up(line) for line in lines)
    if shape:
        return counts and cells.shape == shape
    written = sheet.first_rows[0][left:] * top + sheet.first_column[top:] * left
    are_whole = all(label.strip().isdigit() for label in written)
    highest = min(line[-1] for line in lines)
    numbers = cells[cells != SYMBOL]
    is_drawn = numbers.size < cells.size and not np.isfinite(numbers).any()
    beside_grid = highest > 1 and (is_drawn or (numbers.min() == 0 and bool(((numbers == 0) | (numbers == 1)).all())))
    if counts and (beside_grid or (are_whole and _are_decimals([row[left:] for row in sheet.first_rows[top:]]))):
        return True
    # 1, 2, 3 is a likelier row of costs than a header; 0, 1, 2 is not.
    is_long = all(len(line) >= 3 + line[0] for line in lines)
    if is_long and (beside_grid or (counts and are_whole)):
        suspects = [sheet.place(0)] * top + [f"column {sheet.margin + 1}"] * left
        option = "both" if top and left else "header" if top else "index"
        raise InputError(
            f"{' and '.join(suspects)} could be labels or costs, as the numbers there count up from {lines[0][0]:g}. "
            f"Set labels to {option!r} to drop them, or to 'none' to keep them.",
            "ambiguous_table",
            "labels",
        )
    return False


def _are_names(fields: list[str], least: int) -> bool:
    return len(fields) >= least and all(map(is_word, fields)) and len(set(fields)) == len(fields)


def _are_decimals(rows: list[list[str]]) -> bool:
    """Whether every number is written with a decimal point, as programs write floats."""
    numbers = [field for row in rows for field in row[:100] if np.isfinite(value_of(field))]
    return bool(numbers) and all("." in field or "e" in field for field in numbers)


def _rises_from_start(line: NDArray[np.float64]) -> bool:
    return len(line) > 1 and line[0] in (0, 1) and _is_monotonic(line) and line[1] > line[0]


def _counts_up(line: NDArray[np.float64]) -> bool:
    return len(line) > 0 and line[0] in (0, 1) and np.array_equal(line, line[0] + np.arange(len(line)))


def _is_monotonic(line: NDArray[np.float64]) -> bool:
    return bool(np.isfinite(line).all() and ((line[1:] > line[:-1]).all() or (line[1:] < line[:-1]).all()))


def _require_even(line: NDArray[np.float64], place: Callable[[int], str]) -> None:
    """Refuse labels that skip a number: a row or column is missing, which would shift every cell after it."""
    if len(line) < 2 or not np.isfinite(line).all():
        return
    steps = np.diff(line)
    usual = steps[np.abs(steps).argmin()]
    uneven = (np.abs(steps - usual) > abs(usual) / 4) | (steps == 0)
    if uneven.any():
        i = int(uneven.argmax())
        raise InputError(
            f"at {place(i + 1)} the labels go from {line[i]:g} to {line[i + 1]:g}, so cells are missing or out of "
            "order. Mend the table, or set labels to say what its first row and column are.",
            "ambiguous_table",
            "labels",
        )
