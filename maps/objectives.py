"""The names of what a route may minimise on a map."""

from typing import Any

from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.weights import BUILT_IN_OBJECTIVES

MAX_OBJECTIVES = 16
ALONG, CLIMB = "along:", "climb"  # a layer that has one of these names keeps its meaning
HOPS, INTERSECTIONS = "hops", "intersections"  # of a road map; likewise


def layer_along(name: str, layers: tuple[str, ...]) -> str | None:
    """The layer that the objective `name` takes along the way, if it is such an objective."""
    is_along = name.startswith(ALONG) and name not in layers and name.removeprefix(ALONG) in layers
    return name.removeprefix(ALONG) if is_along else None


def as_objectives(given: object, layers: tuple[str, ...], has_heights: bool) -> tuple[str, ...]:
    """`given` as distinct names, each built in, or one of `layers`, plain or along the way."""
    names = _listed(given, '["length", "congestion"]')
    known = BUILT_IN_OBJECTIVES + layers + (CLIMB,) * has_heights
    for name in names:
        if not isinstance(name, str) or (name not in known and not layer_along(name, layers)):
            if isinstance(name, str) and name == CLIMB:
                message = "objectives has 'climb', which needs heights, and the map has none: give it an elevation."
                raise InputError(message, "unknown_objective", "objectives")
            raise _unknown(name, known + tuple(ALONG + layer for layer in layers))
    return _distinct(names)


def as_road_objectives(given: object, layers: tuple[str, ...]) -> tuple[str, ...]:
    """`given` as distinct names, each one of a road map's `layers`, or built in."""
    names, known = _listed(given, '["time", "distance"]'), tuple(dict.fromkeys((*layers, HOPS, INTERSECTIONS)))
    for name in names:
        if not isinstance(name, str) or name not in known:
            raise _unknown(name, known)
    return _distinct(names)


def _listed(given: object, example: str) -> list[Any]:
    names = as_list(given, "objectives", example)
    if not 1 <= len(names) <= MAX_OBJECTIVES:
        message = f"objectives must name 1 to {MAX_OBJECTIVES} objectives, not {len(names)}."
        raise InputError(message, field="objectives")
    return names


def _unknown(name: object, known: tuple[str, ...]) -> InputError:
    message = f"objectives has the unknown objective {shown(name)}. {suggest(name, known)}"
    return InputError(message, "unknown_objective", "objectives")


def _distinct(names: list[str]) -> tuple[str, ...]:
    for i, name in enumerate(names):
        if name in names[:i]:
            raise InputError(f"objectives has {name!r} twice: name each once.", field="objectives")
    return tuple(names)
