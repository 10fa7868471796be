"""The names of what a route may minimise on a map."""

from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.weights import BUILT_IN_OBJECTIVES

MAX_OBJECTIVES = 16
ALONG, CLIMB = "along:", "climb"  # a layer that has one of these names keeps its meaning


def layer_along(name: str, layers: tuple[str, ...]) -> str | None:
    """The layer that the objective `name` takes along the way, if it is such an objective."""
    is_along = name.startswith(ALONG) and name not in layers and name.removeprefix(ALONG) in layers
    return name.removeprefix(ALONG) if is_along else None


def as_objectives(given: object, layers: tuple[str, ...], has_heights: bool) -> tuple[str, ...]:
    """`given` as distinct names, each built in, or one of `layers`, plain or along the way."""
    names = as_list(given, "objectives", '["length", "congestion"]')
    if not 1 <= len(names) <= MAX_OBJECTIVES:
        message = f"objectives must name 1 to {MAX_OBJECTIVES} objectives, not {len(names)}."
        raise InputError(message, field="objectives")
    known = BUILT_IN_OBJECTIVES + layers + (CLIMB,) * has_heights
    for i, name in enumerate(names):
        if not isinstance(name, str) or (name not in known and not layer_along(name, layers)):
            if isinstance(name, str) and name == CLIMB:
                message = "objectives has 'climb', which needs heights, and the map has none: give it an elevation."
                raise InputError(message, "unknown_objective", "objectives")
            known += tuple(ALONG + layer for layer in layers)
            message = f"objectives has the unknown objective {shown(name)}. {suggest(name, known)}"
            raise InputError(message, "unknown_objective", "objectives")
        if name in names[:i]:
            raise InputError(f"objectives has {name!r} twice: name each once.", field="objectives")
    return tuple(names)
