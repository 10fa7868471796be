"""The cells of a Sheet: without its labels, and with its empty margins where those are cells."""

import numpy as np

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.sheets.labels import Shape, count_labels
from manyways.maps.formats.sheets.sheet import Margins, Sheet, ragged
from manyways.maps.formats.values.grid import Values, with_symbols
from manyways.maps.formats.values.legend import BLANK
from manyways.maps.limits import check_shape


def cells_of_sheet(sheet: Sheet, shape: Shape | None, options: Options) -> Values:
    """`shape` is the grid's, when the table is a layer."""
    top, left = count_labels(sheet, shape, options)
    numbers = sheet.values[top:, left:]
    if not numbers.size:
        raise InputError("it has labels, but no cells.", "invalid_grid")
    if sheet.lacks_corner and not top:
        raise ragged(sheet.place(0), sheet.values.shape[1] - 1, sheet.values.shape[1])
    kept = Margins() if top or left else _margins_kept(sheet, shape, options)
    height, width = numbers.shape
    check_shape(width + kept.left + kept.right, height + kept.top + kept.bottom, options.limits)

    def place(x: int, y: int) -> str:
        y += top - kept.top
        return sheet.place(y, x + left - kept.left) if 0 <= y < len(sheet.numbers) else "its margin"

    padding = (kept.top, kept.bottom), (kept.left, kept.right)
    if any(kept):
        is_mask = not (shape or options.legend) and options.read_as == "auto" and np.isin(numbers, (0, 1)).all()
        numbers = np.pad(numbers, padding, constant_values=float(not options.invert) if is_mask else np.nan)
    if sheet.codes is None:
        return Values(numbers, place=place)
    blank = sheet.symbols.index(BLANK) + 1 if BLANK in sheet.symbols else 0  # margins are like its other empty cells
    return with_symbols(numbers, sheet.symbols, np.pad(sheet.codes[top:, left:], padding, constant_values=blank), place)


def _margins_kept(sheet: Sheet, shape: Shape | None, options: Options) -> Margins:
    """Empty edges may be layout, or cells without data. Dropping those at the top and the left moves every cell."""
    top, bottom, left, right = margins = sheet.margins
    height, width = sheet.values.shape
    if shape:
        missing_rows, missing_columns = shape[0] - height - top, shape[1] - width - left
        fits = 0 <= missing_rows <= bottom and 0 <= missing_columns <= right
        return Margins(top, missing_rows, left, missing_columns) if fits else Margins()
    if not (top or left):
        return Margins()
    if options.labels == "none" or options.legend.of_symbol(BLANK) == "wall":
        return margins
    edges = [f"empty {sheet.noun}{'s' * (top > 1)} above"] * bool(top)
    edges += [f"empty column{'s' * (left > 1)} to the left of"] * bool(left)
    options.remark(
        f"The {' and the '.join(edges)} the table {'are' if top + left > 1 else 'is'} dropped, so cell [0, 0] is "
        f"{sheet.place(0, 0)}. To keep the empty edges as cells, set labels to 'none'."
    )
    return Margins()
