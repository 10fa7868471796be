"""Find every optimal route on a map.

Names load on first use, so that the client and `--help` can read `query.fields` without loading numba, and `solve`
starts without `minimize`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from manyways.maps.errors import InputError
    from manyways.solver.evolution.minimizing import Solutions, minimize
    from manyways.solver.result import Alternative, Point, Result, RoadAlternative, RoadRoute, Route, Usage
    from manyways.solver.solving import solve

__all__ = [
    "Alternative",
    "InputError",
    "Point",
    "Result",
    "RoadAlternative",
    "RoadRoute",
    "Route",
    "Solutions",
    "Usage",
    "minimize",
    "solve",
]
_MODULES = {
    "InputError": "manyways.maps.errors",
    "solve": "manyways.solver.solving",
    **dict.fromkeys(
        ["Alternative", "Point", "Result", "RoadAlternative", "RoadRoute", "Route", "Usage"], "manyways.solver.result"
    ),
    **dict.fromkeys(["Solutions", "minimize"], "manyways.solver.evolution.minimizing"),
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_MODULES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
