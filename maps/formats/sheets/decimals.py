"""Numbers as spreadsheets write them in other countries: 0,5 and 1.500,5 and 1 500.5."""

import re
from collections.abc import Iterable, Iterator

from manyways.maps.errors import InputError
from manyways.maps.formats.sheets.sheet import Row

_GROUPED = re.compile(r"\s*([1-9]\d{0,2}([,.'\u00a0\u202f])\d{3}(?:\2\d{3})*)(?!\2)([,.]\d+)?\s*")
_MAY_BE_THOUSANDS = {mark: rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}" for mark in ",."}
_WITH_DECIMALS = {mark: rf"[^\n{mark}A-Za-z]*[{mark}]\d+([eE][-+]?\d+)?" for mark in ",."}


def with_decimal_points(rows: Iterable[Row], usual: str, noun: str) -> Iterator[Row]:
    """The rows with plain numbers. `usual` is the decimal mark that goes with the file's separator.

    1,250 and 1.250 may be thousands. They are read as decimals only if their mark is the file's one decimal mark.
    """
    decimals: set[str] = set()
    ambiguous: dict[str, tuple[int, str]] = {}
    for number, fields in rows:
        joined = "\n".join(["", *fields, ""]).replace(" ", "")
        for mark, thousands in _MAY_BE_THOUSANDS.items():
            if mark not in joined:
                continue
            if mark not in ambiguous and (found := re.search(rf"\n({thousands})\n", joined)):
                ambiguous[mark] = number, found[1]
            if mark not in decimals and re.search(rf"\n(?!{thousands}\n){_WITH_DECIMALS[mark]}\n", joined):
                decimals.add(mark)
        if "'" in joined or not joined.isascii() or ("," in joined and "." in joined):
            fields = [_ungrouped(field) for field in fields]
        if "," in joined:
            fields = [f.replace(",", ".") if f.count(",") == 1 and "." not in f else f for f in fields]
        yield Row(number, fields)
    for mark, (number, field) in ambiguous.items():
        if (decimals | set(ambiguous)) != {mark} or (mark != usual and mark not in decimals):
            raise InputError(
                f"{noun} {number} has {field}, which could be {field.replace(mark, '.')} or {field.replace(mark, '')}. "
                "Save the table with commas between cells, decimal points, and no thousands separators.",
                "ambiguous_table",
            )


def _ungrouped(field: str) -> str:
    """Without thousands separators, where they cannot be a decimal mark."""
    found = _GROUPED.fullmatch(field)
    if not found or (found[2] in ",." and not found[3]):
        return field
    return found[1].replace(found[2], "") + (found[3] or "")
