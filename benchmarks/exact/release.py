"""Against an earlier release, which is imported from the `.typing` folder of its checkout.

Each side has a process of its own, and they take turns, so that a drift in the machine's speed reaches both. Their
fronts and counts must be equal. A `compile` row is the first solve of a new process with an empty cache of kernels.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from benchmarks.exact import problems
from benchmarks.exact.peers import Stopped, shown
from benchmarks.exact.release_worker import DEN312D, FIRST_SOLVES
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import milliseconds, print_table, require

Worker = Callable[[str, float], dict[str, Any]]  # from a row's name and a time limit to the worker's reply

_ROOT = Path(__file__).resolve().parents[2]
_SECONDS = 4  # for the turns on one map
_OUR_LIMIT = 600


def compare(settings: Settings, checkout: Path) -> None:
    require((checkout / ".typing" / "manyways").is_dir(), f"{checkout} has no .typing/manyways to import")
    names = settings.chosen([*problems.large_names(settings.data), DEN312D, *FIRST_SOLVES])

    def rows() -> Iterator[list[object]]:
        with _workers(settings, checkout, empty_cache=False) as workers:
            yield from (_row(settings, name, *workers) for name in names if name not in FIRST_SOLVES)
        for name in (name for name in names if name in FIRST_SOLVES):
            with _workers(settings, checkout, empty_cache=True) as workers:
                yield _row(settings, name, *workers)

    print_table("The earlier release", ["map", "points", "ours, ms", "earlier, ms", "times as fast"], rows())


def _row(settings: Settings, name: str, ours: Worker, earlier: Worker) -> list[object]:
    turns: list[tuple[float, float]] = []
    deadline = None
    while deadline is None or (name not in FIRST_SOLVES and time.perf_counter() < deadline):
        mine, theirs = ours(name, _OUR_LIMIT), earlier(name, settings.peer_limit)
        require(mine["source"] != theirs["source"], f"both sides imported {mine['source']}")
        require(mine["front"] is not None, f"our search did not finish on {name}")
        row = [name, f"{len(mine['front']):,}"]
        if theirs["front"] is None:
            stopped, lead = Stopped(round(theirs["seconds"])), theirs["seconds"] / mine["seconds"]
            return [*row, milliseconds(mine["seconds"]), shown(stopped), f"over {lead:,.2f}"]
        require(mine["front"] == theirs["front"], f"the answers differ on {name}")
        turns.append((mine["seconds"], theirs["seconds"]))
        # The first turn may have compiled, so its own searches are all that it uses of the time.
        deadline = deadline or time.perf_counter() + _SECONDS - sum(turns[0])
    now, before = map(statistics.median, zip(*turns, strict=True))
    return [*row, milliseconds(now), milliseconds(before), f"{before / now:,.2f}"]


@contextmanager
def _workers(settings: Settings, checkout: Path, *, empty_cache: bool) -> Iterator[list[Worker]]:
    """Ours, and the earlier release's."""
    with ExitStack() as stack:
        environments = [dict(os.environ), os.environ | {"PYTHONPATH": str(checkout / ".typing")}]
        if empty_cache:
            for environment in environments:
                environment["MANYWAYS_CACHE_DIR"] = stack.enter_context(tempfile.TemporaryDirectory())
        yield [stack.enter_context(_worker(settings.data, environment)) for environment in environments]


@contextmanager
def _worker(data: Path, environment: dict[str, str]) -> Iterator[Worker]:
    command = [sys.executable, "-m", "benchmarks.exact.release_worker"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=_ROOT, env=environment, stdin=pipe, stdout=pipe, text=True) as process:

        def ask(name: str, time_limit: float) -> dict[str, Any]:
            assert process.stdout is not None
            print(
                json.dumps({"data": str(data), "name": name, "time_limit": time_limit}), file=process.stdin, flush=True
            )
            reply = process.stdout.readline()
            require(bool(reply), f"a side failed on {name}")
            return dict(json.loads(reply))

        try:
            yield ask
        finally:
            process.terminate()
