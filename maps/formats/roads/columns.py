"""The columns of a text table with millions of rows."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from manyways.maps.errors import InputError, parsing
from manyways.maps.formats.decoding.edge_header import EdgeHeader
from manyways.maps.limits import MapLimits, check_network, check_unpacked

_CHARACTERS = 2**18  # split into lines at a time
_ROWS = 500  # few enough that they are freed before the garbage collector looks at them


class Columns:
    """The rows below `header`. A column is kept as pieces of text with a field a line, which takes little memory."""

    def __init__(self, text: str, header: EdgeHeader, limits: MapLimits) -> None:
        self._text, self._header = text.rstrip("\n"), header
        width = len(header.labels)
        with parsing("a table"):
            first = [row for _, row in islice(self._rows(), 20)]
            # R's write.table gives the column of row names no label.
            self._skipped = int(len(first) > 1 and all(_has_row_name(row, n, width) for n, row in enumerate(first, 1)))
            self._pieces: list[list[str]] = [[] for _ in range(width)]
            self.count = 0
            rows = (row for _, row in self._rows())
            while batch := list(islice(rows, _ROWS)):
                check_network(0, self.count + len(batch), limits)
                check_unpacked((self.count + len(batch)) * width, limits)
                if self._skipped or set(map(len, batch)) != {width}:
                    batch = [self._fitted(row, self.count + place) for place, row in enumerate(batch)]
                for pieces, fields in zip(self._pieces, zip(*batch, strict=True), strict=True):
                    pieces.append("\n".join(fields))
                self.count += len(batch)

    def text(self, column: int) -> str:
        return "\n".join(self._pieces[column])

    def batches(self, column: int) -> Iterator[list[str]]:
        return (piece.split("\n") for piece in self._pieces[column])

    def field(self, row: int, column: int) -> str:
        return self._pieces[column][row // _ROWS].split("\n")[row % _ROWS].strip()

    def line(self, row: int) -> int:
        """A row's line in an editor. It reads the text again, so it is for messages only."""
        return next(islice(self._rows(), row, None))[0]

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that holds something and is no comment, with its line."""
        header = self._header
        reader = csv.reader(chain.from_iterable(self._chunks()), delimiter=header.separator, skipinitialspace=True)
        last = 0
        for row in reader:
            if reader.line_num > last + 1:  # a value in quotes may go on in the next line, but not over a whole row
                if any(field.count(header.separator) >= len(header.labels) - 1 for field in row):
                    raise InputError(f"line {header.line + last + 1} has a quote that is not closed.", "invalid_file")
                row = [field.replace("\n", " ") for field in row]
            last = reader.line_num
            is_usual = row and row[0][:1] not in "# \t"
            if is_usual or ("".join(row).strip() and not (row[0].startswith("#") and _is_comment(row, header))):
                yield header.line + last, row

    def _chunks(self) -> Iterator[Iterable[str]]:
        """The lines, some thousands at a time."""
        text, start = self._text, self._header.end
        while start < len(text):
            end = text.find("\n", start + _CHARACTERS) + 1 or len(text)
            lines = io.StringIO(text[start:end])
            yield (" ".join(line.split()) for line in lines) if self._header.separator == " " else lines
            start = end

    def _fitted(self, fields: list[str], row: int) -> list[str]:
        width, fields = len(self._pieces), fields[self._skipped :]
        if "".join(fields[width:]).strip():
            message = f"line {self.line(row)} has {len(fields)} values, but the header has {width}."
            raise InputError(f"{message} Put quotes around a value that holds the separator.", "invalid_file")
        return fields[:width] + [""] * (width - len(fields))


def _has_row_name(row: list[str], number: int, width: int) -> bool:
    return len(row) == width + 1 and row[0] == str(number) and bool(row[-1].strip())


def _is_comment(row: list[str], header: EdgeHeader) -> bool:
    """A node may be called #1."""
    return row[0][:2].strip() == "#" or not "".join(row[1:]).strip() or len(row) != len(header.labels)
