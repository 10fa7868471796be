"""CSV (RFC 4180): a row for each cell or node of each route."""

from collections.abc import Iterator

from manyways.solver.exports.selection import Selection
from manyways.solver.exports.wording import apart_from, as_csv_text, decimal


def csv(selection: Selection) -> Iterator[bytes]:
    kind = selection.kind
    first = ["kind", "route", "point", *kind.columns]
    last, credit = (["credit"], "," + as_csv_text(kind.credit)) if kind.credit else ([], "")
    header = ",".join([*first, *map(as_csv_text, apart_from(first + last, selection.result.objectives)), *last])
    is_ascii = (header + credit).isascii() and kind.is_ascii()
    yield f"{header}\r\n".encode("utf-8" if is_ascii else "utf-8-sig")  # without the mark, Excel guesses
    for role, number, point, route in selection.entries():
        before = f"{role},{number},{'' if point is None else point},"
        yield kind.rows(route, before, f",{','.join(map(decimal, route.costs))}{credit}\r\n").encode()
