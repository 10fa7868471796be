"""JSON files: our JSON forms, a CEC 2021 problem, GeoJSON, or a matrix alone."""

import json
import re
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.formats.decoding.text import split_lines
from manyways.maps.formats.decoding.unsupported import refuse_unsupported_json
from manyways.maps.formats.options import Options
from manyways.maps.formats.roads.geojson import is_geojson, read_geojson
from manyways.maps.formats.sheets.sheet import SYMBOL, Sheet, ragged, value_of
from manyways.maps.formats.tables.delimited import read_delimited
from manyways.maps.formats.tables.to_map import Table, read_tables
from manyways.maps.formats.values.characters import character_values
from manyways.maps.formats.values.grid import with_symbols
from manyways.maps.kinds import AnyMap
from manyways.maps.limits import check_shape, check_unpacked
from manyways.maps.map import Map
from manyways.maps.roads.node_link import is_node_link
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.serialization.json_form import KEYS

# Possessive quantifiers keep these linear in the length of a line.
_PREFIX = r"\s*+(?:\w++\s*+=\s*+)?(?:[\w.]*+\()?"  # such as `maze = np.array(`
_PRINTED_ROW = re.compile(_PREFIX + r"(?:[\[{]\s*+)?[\[{]([^\[\]{}]++)[\]}][\s,;)\]}]*+")
_PRINTED_EDGE = re.compile(_PREFIX + r"[\s\[\]{});]*+")


def read_json(text: str, options: Options) -> AnyMap:
    document = _parse(text, options)
    if not isinstance(document, dict):
        return read_tables({"": _matrix(document, options)}, options)
    if "grid" not in document and is_geojson(document):
        options.refuse_for_roads("GeoJSON")
        return read_geojson(document, options)
    if is_node_link(document) and "adjacency" not in document:
        options.refuse_for_roads("a graph of nodes and edges")
        roads = RoadMap.from_dict(document, options.limits)
        options.log.remarks += roads.remarks
        return roads
    pairs = [(key.lower() if key.lower() in KEYS else key, value) for key, value in document.items()]
    document = _without_repeats(pairs)
    if "grid" not in document:
        refuse_unsupported_json(document)
        options.refuse_meanings("JSON with no grid")
    elif options.legend or options.read_as != "auto":
        grid = read_tables({"": _matrix(document["grid"], options)}, options).to_dict()
        if isinstance(document.get("layers"), dict):
            document["layers"] = grid["layers"] | document["layers"]
        document = grid | {key: value for key, value in document.items() if key != "grid" and value is not None}
    else:
        options.refuse_meanings("the JSON form")
    try:
        return Map.from_dict(document, options.limits)
    except InputError as error:
        if error.code == "invalid_grid" and error.field == "grid" and error.cell:
            error.args = (f"{error} Or set legend to say what each value means.",)
        raise


def read_json_matrix(text: str, options: Options) -> Table:
    return _matrix(_parse(text, options), options)


def _parse(text: str, options: Options) -> Any:
    """The JSON value; or a table, where the text is a matrix as Python, NumPy or C write one, with a row a line."""
    # A lower bound on the memory that parsing takes: 8 bytes an item, and 64 a list or an object.
    check_unpacked(8 * text.count(",") + 64 * (text.count("[") + text.count("{")), options.limits)
    with parsing("JSON"):
        try:
            return json.loads(text, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            message = f"line {error.lineno}, column {error.colno} is not JSON: {error.msg}."
    rows = [_PRINTED_ROW.fullmatch(line) or _PRINTED_EDGE.fullmatch(line) for line in split_lines(text)]
    is_balanced = all(text.count(opening) == text.count(closing) for opening, closing in ("[]", "{}"))
    if ":" in text or not is_balanced or not all(rows):
        raise InputError(f"{message} JSON has no comments, and no comma before ] or }}.", "invalid_file")
    return read_delimited("\n".join("".join(row.groups()).replace("'", '"') for row in rows if row), options)


def _matrix(rows: Any, options: Options) -> Table:
    """A list of rows, each a string of symbols or a list of cells. null is a cell without data."""
    if isinstance(rows, Sheet):
        return rows
    if not (isinstance(rows, list) and rows and rows[0] and all(isinstance(row, str | list) for row in rows)):
        message = f"it holds {shown(rows)}, but a map is a list of rows, such as [[0, 0, 1], [0, 0, 0]]."
        raise InputError(message, "invalid_grid", "grid")
    if all(isinstance(row, str) for row in rows):
        return character_values(rows, "grid[{}]".format, options.limits)
    width = len(rows[0])
    check_shape(width, len(rows), options.limits)
    numbers, codes = np.zeros((len(rows), width)), np.zeros((len(rows), width), np.int32)
    code_of: dict[str, int] = {}
    is_drawn = any(isinstance(row, str) for row in rows)  # then, as in the JSON form, a list row's 0 and 1 are . and #
    for y, row in enumerate(rows):
        if len(row) != width:
            raise ragged(f"grid[{y}]", len(row), width)
        if not is_drawn and set(map(type, row)) <= {int, float, bool}:
            with suppress(OverflowError):
                numbers[y] = row
                continue
        for x, cell in enumerate(row):
            field = ".#"[int(cell)] if is_drawn and cell in (0, 1) else "nan" if cell is None else str(cell).strip()
            numbers[y, x] = value_of(field)
            if numbers[y, x] == SYMBOL or field == "#":
                codes[y, x] = code_of.setdefault(field, len(code_of) + 1)
    return with_symbols(numbers, list(code_of), codes, lambda x, y: f"grid[{y}]")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"it has {shown(key)} twice: keep one.", "invalid_file")
    return members
