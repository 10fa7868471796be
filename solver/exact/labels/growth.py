"""Growing the arrays of a label search when its loop says that one is full."""

from operator import attrgetter
from typing import Any, NamedTuple

from manyways.solver.exact.labels.pruning import Pruning
from manyways.solver.exact.labels.workspace import (
    FULL_HEAP,
    FULL_LABELS,
    FULL_LATER,
    FULL_MOVES,
    FULL_POINTS,
    FULL_POOL,
    FULL_QUEUE,
    FULL_RUN,
    FULL_STAGES,
    FULL_STATES,
    Workspace,
)
from manyways.solver.kernels.hash_table import HashTable, with_room

_MOST_ROWS = (1 << 31) - 1  # rows are named in 31 bits
_SMALL = 1 << 24  # bytes, up to which arrays double. Beyond, they grow by a quarter


class Arrays(NamedTuple):
    space: Workspace
    waiting: Any  # the exact search's `Waiting`, or the approximate one's `Queue`
    pruning: Pruning


# The fields of `Arrays` that grow together.
_GROWING = {
    FULL_LATER: ("waiting.later.rows",),
    FULL_RUN: ("waiting.run",),
    FULL_QUEUE: ("waiting.items",),
    FULL_HEAP: ("space.heap",),
    FULL_LABELS: ("space.settled",),
    FULL_POOL: ("space.fronts.pool",),
    FULL_POINTS: ("space.points",),
    FULL_MOVES: ("space.states.moves",),
    FULL_STAGES: ("space.states.rests", "space.states.stages", "pruning.rests"),
    FULL_STATES: (
        "space.states.rows",
        "space.states.table",
        "space.fronts.complements",
        "pruning.excess",
        "pruning.hints",
    ),
}


def enlarged(arrays: Arrays, full: int, spare: float) -> Arrays:
    """With more rows, all zero, where the status `full` says. Raises MemoryError if that takes over `spare` bytes."""
    parts = tuple(attrgetter(path)(arrays) for path in _GROWING[full])
    size = size_of(parts)
    factor = 2 if size < _SMALL or full in (FULL_STATES, FULL_STAGES) else 1.25  # a hash table can only double
    if size * (factor - 1) > spare or len(parts[0]) * factor > _MOST_ROWS:
        raise MemoryError
    for path, part in zip(_GROWING[full], parts, strict=True):
        arrays = _replaced(arrays, path.split("."), _resized(part, factor))
    return arrays


def size_of(parts: tuple[Any, ...]) -> int:
    """The bytes of the arrays in `parts`, at any depth."""
    total, waiting = 0, list(parts)
    for part in waiting:
        if isinstance(part, tuple):
            waiting += part
        else:
            total += getattr(part, "nbytes", 0)
    return total


def _replaced(whole: Any, path: list[str], part: Any) -> Any:
    return whole._replace(**{path[0]: _replaced(getattr(whole, path[0]), path[1:], part)}) if path else part


def _resized(part: Any, factor: float) -> Any:
    """An array that numpy owns grows in place, so that it is never held twice. Nothing may keep a view of it."""
    if isinstance(part, HashTable):
        return with_room(part, len(part.keys) - part.keys[0])
    if part.size:
        part = part if part.base is None else part.copy()
        part.resize((int(len(part) * factor), *part.shape[1:]), refcheck=False)
    return part
