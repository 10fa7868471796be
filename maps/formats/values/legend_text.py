"""A legend as text: entries such as `1=wall,2=start`, a JSON object, or a table of two columns."""

import csv
import json
import math
import re
from collections.abc import Mapping
from typing import Any

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.formats.decoding.text import numbered_lines
from manyways.maps.formats.values.colours import is_colour
from manyways.maps.formats.values.legend import BLANK, MEANINGS, OTHER, Legend, Meaning, parse_key, parse_meaning

Entries = list[tuple[Any, Any]]

_MAX_CHARACTERS = 100_000
# The key may itself be "=", "," or a space.
_ENTRY = re.compile(r" ?([^\n]{1,80}?) ?= ?([\w.+-]{1,40})(?: ?[,;]|\s|$)\n*")


class LegendNeeded(InputError):
    """A refusal that a legend would settle. `suggestion` is a likely one, and ends the message."""

    suggestion: dict[str, Meaning]


def legend_needed(
    cause: str, suggestion: Mapping[str, Meaning], code: str, cell: tuple[int, int] | None = None
) -> LegendNeeded:
    error = LegendNeeded(
        f"{cause} Set legend to say what each means, such as {quoted(suggestion)}.", code, "legend", cell
    )
    error.suggestion = dict(suggestion)
    return error


def key_text(symbol: str) -> str:
    """A symbol as a key that can be typed."""
    return symbol if symbol.strip() != BLANK else "space" if symbol else "empty"


def quoted(entries: Mapping[str, Meaning]) -> str:
    """The text of a legend in quotes, ready for Python or a shell."""
    return repr(",".join(f"{key}={meaning}" for key, meaning in entries.items()))


def legend_json(legend: Legend) -> str:
    """The JSON text from which `parse_entries` and `make_legend` make `legend` again."""
    entries = {repr(number): meaning for number, meaning in legend.numbers.items()}
    for (least, most, has_ends), meaning in legend.ranges.items():
        low, high = ("" if math.isinf(end) else repr(end) for end in (least, most))
        entries[f"{low}..{high}" if has_ends else f">{low}" if low else f"<{high}"] = meaning
    return json.dumps(entries | legend.symbols | ({} if legend.other is None else {OTHER: legend.other}))


def is_legend_text(text: str) -> bool:
    """Whether `text` is a legend itself, and not the name of a file that holds one."""
    return "=" in text or "\n" in text or text.lstrip().startswith("{")


def parse_entries(text: str) -> Entries:
    """The keys and meanings in a legend's text, unchecked. Raises InputError."""
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"legend has more than {_MAX_CHARACTERS:,} characters.", field="legend")
    if re.match(r'\s*\{\s*["}]', text):
        with parsing("a legend in JSON"):
            return list(json.loads(text, object_pairs_hook=list))
    lines = numbered_lines(text)
    if not lines or "=" not in lines[-1][1][1:]:
        return _table_entries(lines)
    text, entries, at = "\n".join(line.rstrip() for _, line in lines), Entries(), 0
    while at < len(text):
        if not (found := _ENTRY.match(text, at)):
            raise InputError(f"legend has {shown(text[at:])}, but an entry is like 1=wall.", field="legend")
        entries.append((found[1], found[2]))
        at = found.end()
    return entries


def _table_entries(lines: list[tuple[int, str]]) -> Entries:
    lines = [(number, line.rstrip(",; \t")) for number, line in lines if line.strip(",; \t")]
    if not lines:
        raise InputError("legend is empty: give entries such as 1=wall.", field="legend")
    separator = next((separator for separator in "\t;|," if separator in lines[-1][1][1:]), " ")
    with parsing("a legend"):
        rows = [next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)) for _, line in lines]
    first = next((i for i, row in enumerate(rows[:-1]) if not _is_heading(row)), len(rows) - 1)
    key, meaning = _columns(rows[first:])
    for (number, line), row in zip(lines[first:], rows[first:], strict=True):
        if len(row) <= max(key, meaning):
            message = (
                f"line {number} of the legend is {shown(line)}, but it needs two columns: a value and its meaning."
            )
            raise InputError(message, field="legend")
    return [(re.sub(r"(?<=\d),(?=\d)", ".", row[key]), row[meaning]) for row in rows[first:]]


def _is_heading(fields: list[str]) -> bool:
    """Whether a leading row is a title or a header, and cannot be an entry with a misspelt meaning."""
    is_word = len(fields[0]) > 2 and isinstance(parse_key(fields[0]), str) and not is_colour(fields[0])
    return len(fields) == 1 or (is_word and all(parse_meaning(field) is None for field in fields))


def _columns(rows: list[list[str]]) -> tuple[int, int]:
    """Which columns hold the values and their meanings. Any other, such as the names of classes, is passed over."""
    width = max(map(len, rows))
    fitting = [x for x in range(width) if all(x < len(row) and parse_meaning(row[x]) is not None for row in rows)]
    if fitting[:1] == [0] and any(row[0].strip().lower() in MEANINGS for row in rows):
        return 1, 0
    candidates = [x for x in fitting if x]
    if len(candidates) > 1:
        message = f"columns {candidates[0] + 1} and {candidates[1] + 1} of the legend could each be the meanings."
        raise InputError(f"{message} Keep two columns: a value and its meaning.", field="legend")
    return 0, candidates[0] if candidates else 1
