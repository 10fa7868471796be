"""The clock of time limits. It stands still while this thread compiles, so that a first query loses no time to that."""

import threading
from time import monotonic
from typing import Any

from numba.core import event


class _Compiling(threading.local):
    depth = 0  # compiling a kernel compiles its callees
    since = 0.0
    seconds = 0.0


_compiling = _Compiling()


class _Stopwatch(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        if not _compiling.depth:
            _compiling.since = monotonic()
        _compiling.depth += 1

    def on_end(self, _: Any) -> None:
        _compiling.depth -= 1
        if not _compiling.depth:
            _compiling.seconds += monotonic() - _compiling.since


event.register("numba:compile", _Stopwatch())


def now() -> float:
    return monotonic() - _compiling.seconds
