"""Which attributes of edges are costs."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.limits import MAX_LAYERS
from manyways.maps.roads.parts import EDGE_KEYS
from manyways.maps.weights import as_written, check_layer_name

Attributes = Mapping[Any, Any]

_ID = re.compile(
    r"(.*[ _:@.-])?ids?|id[ _].*|(osm|object|edge|link|way|node|road|segment|[fgou]|uu)id|(ogc_)?fid|index|unnamed: 0"
    r"|u|v|from|to|key|source|target|[uv]_original|one[ _-]?way|reversed",
    re.IGNORECASE,
)
_CAMEL_CASE_ID = re.compile(r".*[a-z]I[dD]")
# Of OSMnx's graphs: tags and measures that are no costs, and those that make no sense as a sum.
_OSM_TAGS = frozenset({"lanes", "maxspeed", "width", "est_width", "ref", "layer", "level", "grade", "bearing"})
_NOT_SUMMED = frozenset({"speed_kph", "grade_abs"})
_MOST_REMARKS = 5


def may_be_cost(name: object, others: Collection[Any]) -> bool:
    """False for an id, and for a tag of OpenStreetMap if the `others` show that the edges come from there."""
    if not isinstance(name, str) or name in EDGE_KEYS or _ID.fullmatch(name) or _CAMEL_CASE_ID.fullmatch(name):
        return False
    return not (name in _OSM_TAGS and ("osmid" in others or "highway" in others))


def default_objectives(layers: Collection[str]) -> list[str] | None:
    """None, which stands for every layer, unless some are speeds or slopes that OSMnx added."""
    summed = [name for name in layers if name not in _NOT_SUMMED]
    return summed if 0 < len(summed) < len(layers) else None


def is_number_type(kind: type) -> bool:
    return kind in (float, int) or (kind not in (str, bool) and issubclass(kind, Real | Decimal))


def found_costs(
    edges: Sequence[Attributes], named: Callable[[int], str], remarks: list[str]
) -> dict[str, NDArray[np.float64]]:
    """Each attribute that is a number on every edge, ids aside."""
    names = dict.fromkeys(chain.from_iterable(edges))
    numeric = {name for edge in edges for name, value in edge.items() if is_number_type(type(value))}
    layers, partial = {}, 0
    for name in (name for name in names if name in numeric and may_be_cost(name, names)):
        if partial >= _MOST_REMARKS and not all(name in edge for edge in edges):
            continue
        values = [edge.get(name) for edge in edges]
        if all(is_number_type(kind) for kind in set(map(type, values))):
            layers[name] = _floats(values)
        elif (partial := partial + 1) <= _MOST_REMARKS:
            remarks.append(
                f"{shown(name)} is no layer, since it has no number on {named(_first_other(values))}. "
                "If it is a cost, give it to every edge."
            )
    quoted = (name for name in names if may_be_cost(name, names) and all(_is_quoted(edge.get(name)) for edge in edges))
    for name in islice(quoted, _MOST_REMARKS):
        remarks.append(f"{shown(name)} is no layer, since its values are text. If it is a cost, give it as numbers.")
    return layers


def named_costs(
    costs: object, edges: Sequence[Attributes], named: Callable[[int], str]
) -> dict[str, NDArray[np.float64]]:
    """The attributes `costs`, which every edge must have."""
    names = [costs] if isinstance(costs, str) else as_list(costs, "costs", '["length", "travel_time"]')
    if len(names) > MAX_LAYERS:
        raise InputError(f"costs has {len(names)} names, and the limit is {MAX_LAYERS}.", "map_too_large", "costs")
    layers = {}
    for name in sorted(names, key=str) if isinstance(costs, set | frozenset) else names:
        check_layer_name(name)
        values = [edge.get(name) for edge in edges]
        if edges and not any(name in edge for edge in edges):
            known = [key[:64] for key in edges[0] if isinstance(key, str) and key not in EDGE_KEYS][:20]
            message = f"costs has {name!r}, which no edge has. {suggest(name, known)}"
            raise InputError(message, "invalid_layer", "costs")
        if not all(is_number_type(kind) for kind in set(map(type, values))):
            edge = _first_other(values)
            found = "missing" if values[edge] is None else shown(values[edge])
            message = f"{name} is {found} on {named(edge)}; every edge needs a number for each cost."
            raise InputError(message, "invalid_weight", f"layers.{name}")
        layers[name] = _floats(values)
    return layers


def _is_quoted(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"\s*+\d++(?:[.,]\d*+)?+\s*+", value))


def _first_other(values: list[Any]) -> int:
    return next(place for place, value in enumerate(values) if not is_number_type(type(value)))


def _floats(values: list[Any]) -> NDArray[np.float64]:
    if values and all(type(value) is np.float32 for value in values):
        return as_written(np.array(values))
    try:
        return np.array(values, np.float64)
    except OverflowError:
        return np.array([value if abs(value) < 1e300 else np.inf for value in values], np.float64)
