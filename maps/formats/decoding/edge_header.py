"""The header that shows a text table to be a list of edges."""

import csv
import re
from typing import NamedTuple

_ENDS = (
    ("from", "to"),
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("tail", "head"),
    ("u", "v"),
    ("startnode", "endnode"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
)
_LETTERS = ("uv", "uvw", "uvc", "uvd", "uvt")
_MOST_TITLES = 50


class EdgeHeader(NamedTuple):
    line: int  # from 1
    end: int  # where the next line begins in the text
    separator: str
    labels: list[str]
    tail: int  # the column of each edge's first node
    head: int


def plain_label(label: str) -> str:
    """In lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", label.lower())


def find_edge_header(text: str) -> EdgeHeader | None:
    lines, end = text[:20_000].split("\n"), 0
    for number, line in enumerate(lines[:_MOST_TITLES], 1):
        end += len(line) + 1
        for separator in (separator for separator in ",;\t| " if separator in line):
            labels = _fields(line.lstrip("#%"), separator)
            ends = _ends(labels)
            # Between spaces, a title such as "from door to desk" has both words too.
            if not ends or (separator == " " and ends[1] != ends[0] + 1):
                continue
            below = next((row for row in lines[number:] if row.strip() and not row.startswith("#")), "")
            if not any(_fields(below, separator)[len(labels) + 1 :]):  # else it is the title of a wider grid
                return EdgeHeader(number, end, separator, labels, *ends)
    return None


def _fields(line: str, separator: str) -> list[str]:
    line = " ".join(line.split()) if separator == " " else line
    return [field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _ends(labels: list[str]) -> tuple[int, int] | None:
    plain = [plain_label(label) for label in labels]
    are_symbols = all(len(label) <= 1 for label in labels) and "".join(labels).lower() not in _LETTERS
    if are_symbols or {"t", "u", "v", "w"} <= set(plain) or any(label.isdigit() for label in plain):
        return None  # a grid's cells or the labels of its columns, or a title with numbers
    for ends in _ENDS:
        for suffix in ("", "id", "node", "nodeid"):
            if ends[0] + suffix in plain and ends[1] + suffix in plain:
                return plain.index(ends[0] + suffix), plain.index(ends[1] + suffix)
    return None
