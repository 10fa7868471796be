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
    end = 0
    for number, line in enumerate(text[:20_000].split("\n")[:_MOST_TITLES], 1):
        end += len(line) + 1
        for separator in ",;\t| ":
            if separator not in line:
                continue
            row = line.lstrip("#%") if separator != " " else " ".join(line.lstrip("#%").split())
            labels = [
                label.strip() for label in next(csv.reader([row], delimiter=separator, skipinitialspace=True), [])
            ]
            ends = _ends(labels)
            # Between spaces, a title such as "from door to desk" has both words too.
            if ends and (separator != " " or ends[1] == ends[0] + 1):
                return EdgeHeader(number, end, separator, labels, *ends)
    return None


def _ends(labels: list[str]) -> tuple[int, int] | None:
    plain = [plain_label(label) for label in labels]
    is_alphabet = all(len(label) <= 1 for label in plain) and not set(plain) <= {"", "u", "v", "w", "c", "d"}
    if is_alphabet or {"t", "u", "v", "w"} <= set(plain) or any(label.isdigit() for label in plain):
        return None  # the labels of a grid's columns, or a title with numbers
    for ends in _ENDS:
        for suffix in ("", "id", "node", "nodeid"):
            if ends[0] + suffix in plain and ends[1] + suffix in plain:
                return plain.index(ends[0] + suffix), plain.index(ends[1] + suffix)
    return None
