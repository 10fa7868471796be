"""Running another solver's program, within limits of time and memory."""

import os
import resource
import subprocess
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from benchmarks.exact.timing import median_of, milliseconds, require

_GIGABYTES = 8
_READING = 15  # seconds added to a peer's limit, so that reading its files does not count against it


class Stopped(Exception):
    """A peer reached a limit. `seconds` is the time that it had used, where the limit was one of time."""

    def __init__(self, seconds: float | None = None) -> None:
        super().__init__(f"over {_GIGABYTES} GB" if seconds is None else f"stopped at {seconds:g} s")
        self.seconds = seconds


def run_program(command: Sequence[object], seconds: float, folder: Path, *, one_core: bool = False) -> str:
    """What the program prints when it runs in `folder`. Raises Stopped."""
    try:
        done = subprocess.run(
            [str(part) for part in command],
            cwd=folder,
            env=os.environ | {"OMP_WAIT_POLICY": "passive"},  # on one core, a thread that spins delays the other
            capture_output=True,
            text=True,
            timeout=seconds + _READING,
            preexec_fn=partial(_set_limits, one_core),
        )
    except subprocess.TimeoutExpired:
        raise Stopped(seconds) from None
    if "bad_alloc" in done.stderr:
        raise Stopped
    require(done.returncode == 0, f"{command[0]} ended with status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def time_with_front_size(run: Callable[[], tuple[float, int]], points: int, name: str) -> float | Stopped:
    """The median time of a peer that reports its time and the size of its front, which must be `points`."""
    try:
        taken, found = median_of(run)
    except Stopped as stopped:
        return stopped
    require(found == points, f"the fronts differ on {name}: {found:,} points against our {points:,}")
    return taken


def shown(theirs: float | Stopped) -> str:
    return str(theirs) if isinstance(theirs, Stopped) else milliseconds(theirs)


def times_as_fast(mine: float, *theirs: float | Stopped) -> str:
    """Our lead over the fastest of the peers. If all were stopped for time, that gives a lower bound."""
    if finished := [taken for taken in theirs if not isinstance(taken, Stopped)]:
        return f"{min(finished) / mine:,.1f}"
    limits = [stopped.seconds for stopped in theirs if isinstance(stopped, Stopped) and stopped.seconds]
    return f"over {min(limits) / mine:,.1f}" if limits else ""


def _set_limits(one_core: bool) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_GIGABYTES << 30, _GIGABYTES << 30))
    stack = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (stack, stack))  # on open ground, MOA* overflows the usual 8 MB
    if one_core:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
