"""Timing our side of a comparison, and printing the table. The earlier release's side imports this module too."""

import inspect
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from numba.core import event

from manyways.solver import Result, solve

if TYPE_CHECKING:  # release one has no road maps
    from manyways.maps import Map, RoadMap

T = TypeVar("T")

_SECONDS = 1.5
_LONG_RUN = 5  # seconds, beside which loading the kernels from their cache is negligible
_DEFAULTS: dict[str, Any] = {"algorithm": "exact", "time_limit": 600, "memory_limit": 8192}
if "threads" in inspect.signature(solve).parameters:  # release one has no such keyword, and always uses one
    _DEFAULTS["threads"] = 1


def solve_on_one_thread(map: "Map | RoadMap", **fields: Any) -> Result:
    return solve(map, **(_DEFAULTS | fields))


def timed(call: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    answer = call()
    return time.perf_counter() - began, answer


def median_of(run: Callable[[], tuple[float, T]], seconds: float = _SECONDS) -> tuple[float, T]:
    """The median of the times that `run` reports while it is repeated for `seconds`, and its last answer."""
    times, deadline = [], time.perf_counter() + seconds
    while True:
        taken, answer = run()
        times.append(taken)
        if time.perf_counter() > deadline:
            return statistics.median(times), answer


def measure(
    map: "Map | RoadMap", seconds: float = _SECONDS, *, routes: int = 2000, first_query: bool = True, **fields: Any
) -> tuple[float, Result]:
    """The median time from a loaded map to the result with its first `routes` decoded, without compiling.

    With `first_query`, each run gets a new copy of the map, so that nothing which a map keeps for its later queries
    is left out of the time.
    """

    def run() -> tuple[float, Result]:
        subject = map.replace() if first_query else map
        began = time.perf_counter()
        result = solve_on_one_thread(subject, **fields)
        list(result.routes(limit=routes))
        return time.perf_counter() - began, result

    with event.install_recorder("numba:compile") as compiled:
        taken, result = run()
    if first_query and taken > _LONG_RUN and not compiled.buffer:
        return taken, result
    return median_of(run, seconds)


def ours(map: "Map | RoadMap", seconds: float = _SECONDS, **fields: Any) -> tuple[float, Result]:
    """As `measure`, for a search that must prove its front."""
    taken, result = measure(map, seconds, **fields)
    require(result.complete, "our search did not finish")
    return taken, result


def peak_megabytes() -> str:
    """Of this process. `getrusage` would count those of its parent too."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return f"{int(status['VmHWM'].split()[0]) >> 10:,}"


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise SystemExit(f"Stopped: {fault}.")


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.3g}" if seconds < 0.1 else f"{seconds * 1000:,.0f}"


def print_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(headers)} |\n| --- |{' ---: |' * (len(headers) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
