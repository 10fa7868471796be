"""JSON files: our JSON form, a CEC 2021 problem, or a grid alone."""

import json
from collections import Counter
from typing import Any

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.limits import MapLimits, check_unpacked
from manyways.maps.map import Map
from manyways.maps.serialization.json_form import KEYS


def read_json(text: str, limits: MapLimits) -> Map:
    # A lower bound on the memory that parsing takes: 8 bytes an item, and 64 a list or an object.
    check_unpacked(8 * text.count(",") + 64 * (text.count("[") + text.count("{")), limits)
    with parsing("JSON"):
        try:
            document = json.loads(text, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            message = f"line {error.lineno}, column {error.colno} is not JSON: {error.msg}."
            raise InputError(f"{message} JSON has no comments, and no comma before ] or }}.", "invalid_file") from None
    if not isinstance(document, dict):
        return Map.from_dict({"grid": document}, limits)
    pairs = [(key.lower() if key.lower() in KEYS else key, value) for key, value in document.items()]
    return Map.from_dict(_without_repeats(pairs), limits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"it has {shown(key)} twice: keep one.", "invalid_file")
    return members
