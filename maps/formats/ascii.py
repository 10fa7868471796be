"""ASCII maps: a line a row, a character a cell."""

from manyways.maps.errors import InputError
from manyways.maps.formats.decoding.text import numbered_lines
from manyways.maps.limits import MapLimits
from manyways.maps.map import Map
from manyways.maps.serialization.ascii_rows import MARKS, read_ascii_rows


def read_ascii(text: str, limits: MapLimits) -> Map:
    """A file of rows, perhaps indented, and perhaps under a title."""
    lines = [(number, line.rstrip().rstrip(",;")) for number, line in numbered_lines(text)]
    lines = [(number, line) for number, line in lines if line]
    if not lines:
        raise InputError("it has no rows of cells.", "invalid_grid")
    width = len(lines[-1][1].strip())
    del lines[: next(i for i, (_, line) in enumerate(lines) if not _is_title(line.strip(), width))]
    indent = min(len(line) - len(line.lstrip()) for _, line in lines)
    return Map(**read_ascii_rows([line[indent:] for _, line in lines], lambda y: f"line {lines[y][0]}", limits))


def _is_title(line: str, width: int) -> bool:
    """Whether a leading line is a title. One as long as the rows never is: it may be a row with mistakes."""
    unknown = len(line.upper().translate(dict.fromkeys(MARKS.encode())))
    return len(line) != width and unknown > line.count(".") + line.count("#")
