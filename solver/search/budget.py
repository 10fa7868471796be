"""The time and memory that a search may take, and its report of progress."""

import math
from collections.abc import Callable

from manyways.solver.search import clock

Progress = Callable[[float], object]


class Budget:
    """Searches return from their kernels every few milliseconds to ask `expired` and to `report`."""

    __slots__ = ("_progress", "_reported", "_reported_at", "_started", "memory", "seconds")
    report_seconds = 0.1  # the least time between two reports. The service lowers it to stop a search promptly

    def __init__(self, seconds: float = math.inf, memory: float = math.inf, progress: Progress | None = None) -> None:
        self.seconds = seconds
        self.memory = memory  # bytes
        self._progress = progress
        self._started = self._reported_at = clock.now()
        self._reported = 0.0

    @property
    def remaining(self) -> float:
        return self.seconds - (clock.now() - self._started)

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def report(self, done: float) -> None:
        """Report the greater of `done` and the share of the time spent, up to ten times a second. It never falls."""
        now = clock.now()
        if self._progress is not None and now - self._reported_at >= self.report_seconds:
            spent = (now - self._started) / self.seconds if self.seconds > 0 else 1.0
            self._reported, self._reported_at = min(0.99, max(self._reported, done, spent)), now
            self._progress(self._reported)

    def share(self, seconds: float, memory: float | None = None, done: tuple[float, float] = (0.0, 1.0)) -> "Budget":
        """A budget for one phase, which starts now and takes the progress from `done[0]` to `done[1]`."""
        first, last = done
        return Budget(
            min(seconds, self.remaining),
            self.memory if memory is None else memory,
            lambda part: self.report(first + part * (last - first)),
        )
