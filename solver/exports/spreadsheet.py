"""CSV (RFC 4180): a row for each cell of each route."""

import re
from collections.abc import Iterator

import numpy as np

from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import apart_from, decimal
from manyways.solver.query.places import centres

_POSITIONS = {"cells": (), "metres": ("x_metres", "y_metres"), "lonlat": ("longitude", "latitude")}
# Where a spreadsheet would see a formula begin: also after a semicolon, at which it splits in much of the world.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@\uff0b\uff0d\uff1d\uff20])")


def csv(selection: Selection) -> Iterator[bytes]:
    result = selection.result
    columns = ["kind", "route", "point", "step", "x", "y", *_POSITIONS[result.units]]
    header = ",".join(columns + [_as_text(name) for name in apart_from(columns, result.objectives)])
    yield f"{header}\r\n".encode("utf-8" if header.isascii() else "utf-8-sig")  # without the mark, Excel guesses
    for kind, number, point, costs, cells in selection.entries():
        values = np.column_stack((np.arange(len(cells)), cells))
        place = "%d,%d,%d"
        if result.units != "cells":
            values, place = np.hstack((values, centres(result.map, result.units, cells))), place + ",%r,%r"
        row = f"{kind},{number},{'' if point is None else point},{place},{','.join(map(decimal, costs))}\r\n"
        yield (row * len(cells) % tuple(values.ravel().tolist())).encode()


def _as_text(name: str) -> str:
    text = _FORMULA.sub(r"\1'", name)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text
