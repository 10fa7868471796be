"""The clock of time limits. It stands still while a search compiles, so that a first query loses no time to that."""

import threading
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from numba.core import event


@dataclass
class CompileTime:
    """Of one thread and those that work for it. numba compiles under one lock, so they never count at once."""

    depth: int = 0  # compiling a kernel compiles its callees
    since: float = 0.0
    seconds: float = 0.0


@dataclass
class _Current(threading.local):
    compile_time: CompileTime = field(default_factory=CompileTime)


_current = _Current()


class _Stopwatch(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        spent = _current.compile_time
        if not spent.depth:
            spent.since = monotonic()
        spent.depth += 1

    def on_end(self, _: Any) -> None:
        spent = _current.compile_time
        if spent.depth == 1:
            spent.seconds += monotonic() - spent.since
        spent.depth -= 1


event.register("numba:compile", _Stopwatch())


def now() -> float:
    spent = _current.compile_time
    return (spent.since if spent.depth else monotonic()) - spent.seconds


def compile_time() -> CompileTime:
    return _current.compile_time


def work_for(owner: CompileTime) -> None:
    """Let this thread share the clock of the thread whose `compile_time` is `owner`."""
    _current.compile_time = owner
