"""Compiling the kernels in a child, or loading them from their cache."""

from collections.abc import Iterable
from importlib import import_module

from manyways.service.processes import parent
from manyways.solver.warm import warm

# The solver imports these for its first position on a road map, which would take longer than a job's trial.
_LIBRARIES = ("scipy.spatial", "scipy.sparse.csgraph")

_loaded: set[str] = set()


class _NotCachedError(Exception):
    pass


def load(algorithms: Iterable[str]) -> None:
    """Load what `algorithms` need, and compile what the cache lacks."""
    if missing := [name for name in algorithms if name not in _loaded]:
        warm(missing, parent.remark)
        _note(missing)


def load_if_cached(algorithms: Iterable[str]) -> bool:
    """As `load`, but returns False in place of compiling. The process should then be discarded."""

    def refuse(_: str) -> None:
        raise _NotCachedError

    try:
        warm(algorithms, refuse)
    except _NotCachedError:
        return False
    _note(algorithms)
    return True


def compile_for_parent(algorithms: Iterable[str]) -> None:
    """Fill the cache. This takes minutes, in which the process would not notice that its parent is gone."""
    parent.die_with_parent()
    load(algorithms)


def is_loaded(algorithm: str) -> bool:
    return algorithm in _loaded


def _note(algorithms: Iterable[str]) -> None:
    for name in _LIBRARIES:
        import_module(name)
    _loaded.update(algorithms)
    if "auto" in _loaded:
        _loaded.add("exact")  # a part of auto
