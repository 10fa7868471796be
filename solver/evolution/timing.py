"""Keeping to the time limit: estimates for steps that cannot be interrupted."""

from collections.abc import Callable
from functools import cached_property
from statistics import median
from threading import get_ident
from time import perf_counter, thread_time
from typing import Any

import numpy as np

from manyways.solver.kernels.arrays import Bools
from manyways.solver.search.budget import Budget

_SAMPLES, _SAMPLE_SIZE = 3, 2048
_LEAST_CPU_SECONDS = 0.05  # over less, the thread's share of the processor is mostly noise
_MOST_SLOWDOWN = 8  # so that one long pause does not end a search that has time left


class Speed:
    """How fast this search runs, measured while it does.

    Work is counted in units: the time that sorting takes for each of a few thousand numbers. Machines differ far less
    in the ratio of a step to that than in seconds.
    """

    def __init__(self) -> None:
        self._began, self._cpu_began = perf_counter(), thread_time()

    def run(self, budget: Budget, work: float, function: Callable[..., None], *arguments: Any) -> None:
        """As `Budget.run`. What another thread does for this one counts towards its share of the processor."""
        caller = get_ident()

        def timed(stop: Bools) -> None:
            began = thread_time()
            function(*arguments, stop)
            if get_ident() != caller:
                self._cpu_began -= thread_time() - began

        budget.run(work, timed)

    def seconds(self, units: float) -> float:
        """The time that so much work would take, at the share of the processor that this thread has had so far."""
        cpu = thread_time() - self._cpu_began
        slowdown = (perf_counter() - self._began) / cpu if cpu > _LEAST_CPU_SECONDS else 1.0
        return units * self._unit_seconds * min(slowdown, _MOST_SLOWDOWN)

    @cached_property
    def _unit_seconds(self) -> float:
        times = []
        for numbers in np.random.default_rng(0).random((_SAMPLES, _SAMPLE_SIZE)):
            began = perf_counter()
            numbers.argsort(kind="stable")
            times.append(perf_counter() - began)
        return median(times) / _SAMPLE_SIZE
