"""The time, memory and threads that a search may take, and its report of progress."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np

from manyways.solver.kernels.arrays import NEVER, Bools
from manyways.solver.search import clock
from manyways.solver.search.share import Share

T = TypeVar("T")

BRIEF_WORK = 400_000  # cells, arcs or the like that a kernel gets through in a few milliseconds
_POLL_SECONDS = 0.02


Progress = Callable[[float], object]


class OutOfTime(Exception):
    """Ends a step of a search. What earlier steps have found stands."""


class Budget:
    """A search either returns from its kernel every few milliseconds to ask `expired`, or has `run` call it."""

    __slots__ = ("_parent", "_progress", "_reported", "_reported_at", "_started", "gap", "memory", "seconds", "threads")
    report_seconds = 0.1  # the least time between two reports. The service lowers it to stop a search promptly

    def __init__(
        self, seconds: float = math.inf, memory: float = math.inf, progress: Progress | None = None, threads: int = 1
    ) -> None:
        self.seconds = seconds
        self.memory = memory  # bytes
        self.threads = threads
        self.gap: float | None = None
        self._progress = progress
        self._parent: Budget | None = None
        self._started = self._reported_at = clock.now()
        self._reported = 0.0

    @property
    def elapsed(self) -> float:
        return clock.now() - self._started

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
            share = Share(self._reported)
            share.gap = self.gap
            self._progress(share)

    def report_gap(self, gap: float) -> None:
        """Have the next reports say that `gap` is proven."""
        self.gap = gap if math.isfinite(gap) else None
        if self._parent is not None:
            self._parent.report_gap(gap)

    def share(
        self, seconds: float, memory: float | None = None, done: tuple[float, float] | None = (0.0, 1.0)
    ) -> "Budget":
        """A budget for one phase, which starts now and takes the progress from `done[0]` to `done[1]`.

        With `done` None, the progress is only the share of this budget's time.
        """
        first, last = done or (0.0, 0.0)
        phase = Budget(
            min(seconds, self.remaining),
            self.memory if memory is None else memory,
            lambda part: self.report(first + part * (last - first)),
            self.threads,
        )
        phase._parent = self
        return phase

    def extended(self, seconds: float) -> "Budget":
        """A budget for what follows the search, which ends `seconds` after this one does, or after now."""
        return Budget(max(self.remaining, 0) + seconds, self.memory, lambda _: self.report(0))

    def run(self, work: float, function: Callable[..., T], *arguments: Any) -> T:
        """`function(*arguments, stop)`, as in `run_all`."""
        if work <= BRIEF_WORK:
            return function(*arguments, NEVER)
        return self.run_all(work, [lambda stop: function(*arguments, stop)])[0]

    def run_all(self, work: float, tasks: Sequence[Callable[[Bools], T]]) -> list[T]:
        """Call each task with a stop flag, at which its kernels return early. Raises OutOfTime.

        Unless their `work` is brief, they run on other threads, while this one watches the clock and reports.
        """
        if work <= BRIEF_WORK:
            return [task(NEVER) for task in tasks]
        if self.expired:
            raise OutOfTime
        stop = np.zeros(1, np.bool_)
        with ThreadPoolExecutor(self.threads, "manyways", clock.work_for, (clock.compile_time(),)) as pool:
            try:
                futures = [pool.submit(task, stop) for task in tasks]
                while wait(futures, _POLL_SECONDS).not_done:
                    self.report(0)
                    if self.expired:
                        raise OutOfTime
                return [future.result() for future in futures]
            finally:
                stop[0] = True
                pool.shutdown(cancel_futures=True)
