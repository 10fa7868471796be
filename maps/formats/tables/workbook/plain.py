"""The fast way to a workbook's values, through calamine, for the workbooks that it reads as openpyxl does.

calamine shows an error or a formula without a result as an empty cell. It also allocates a sheet's whole rectangle at
once, and ends the process if that fails. So the XML is scanned first, and anything unusual is left to openpyxl.
"""

import io
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from manyways.maps.formats.options import Options
from manyways.maps.limits import MapLimits

_CELL_BYTES = 32  # of a cell in calamine
_CHUNK = 2**22
_UNUSUAL_CELL = re.compile(rb"""<c(?! r="[A-Z]{1,3}[1-9]\d{0,6}"(?: [st]="\w+")* ?/?>)[\s/>]""")
_NO_RESULT = re.compile(rb"</f>(?!<v>[^<])|<f [^<>]{0,200}/>(?!<v>[^<])")


def plain_sheets(
    content: bytes, members: Mapping[str, bytes], is_stale: bool, options: Options
) -> dict[str, Any] | None:
    """The rows of each visible sheet, from its first row and column. None if the workbook is not plain."""
    if not _is_plain(members, is_stale, options.limits):
        return None
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            about.name: book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        }
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # a panic in Rust is no Exception
        return None
    if any(map(_has_doubtful_rows, sheets.values())):
        return None
    return {name: (row if row.count("") < len(row) else () for row in rows) for name, rows in sheets.items()}


def _is_plain(members: Mapping[str, bytes], is_stale: bool, limits: MapLimits) -> bool:
    if "xl/workbook.xml" not in members or any(
        name.lower().endswith(("workbook.bin", "content.xml")) for name in members
    ):
        return False
    shared = b"".join(xml for name, xml in members.items() if name.lower().endswith("sharedstrings.xml"))
    if re.search(rb"""Count\s*=\s*(?!"\d{1,7}")""", shared):  # calamine reserves so many strings
        return False
    cells = strings = 0
    for xml in (xml for xml in members.values() if b"sheetData" in xml):
        has_formulas = b"</f>" in xml or b"<f " in xml
        if has_formulas and (is_stale or _NO_RESULT.search(xml)):
            return False
        if b't="e"' in xml or re.search(rb":c[\s/>]", xml) or _UNUSUAL_CELL.search(xml):
            return False
        cells, strings = cells + _extent(xml), strings + xml.count(b't="s"')
    longest = max(map(len, shared.split(b"</si>")[1:] or [b""])) + shared.find(b"</si>") + 1
    return cells * _CELL_BYTES + strings * longest <= limits.max_unpacked_bytes


def _extent(xml: bytes) -> int:
    """The cells of the rectangle from A1 to a sheet's last row and column."""
    columns: set[bytes] = set()
    rows: set[bytes] = set()
    for at in range(0, len(xml), _CHUNK):
        chunk = xml[at : at + _CHUNK + 20]
        columns.update(re.findall(rb'<c r="([A-Z]+)', chunk))
        rows.update(re.findall(rb'<c r="[A-Z]+(\d+)', chunk))
    last = max(columns, key=lambda name: (len(name), name), default=b"")
    width = sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(last)))
    return width * max(map(int, rows), default=0)


def _has_doubtful_rows(rows: list[list[Any]]) -> bool:
    """Whether the sheet has empty rows or margins that are not just space under a title.

    What those mean depends on whether the file stores them, which calamine does not tell.
    """
    filled = [len(row) - row.count("") for row in rows]
    if any(above > 1 and not below for above, below in pairwise(filled)):
        return True
    return bool(rows) and (not filled[0] or all(row[0] == "" for row in rows))
