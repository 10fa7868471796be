"""A search with a tolerance, against A*pex (Zhang et al., 2022).

The program is `mohs` of github.com/HanZhang39/MultiObjectiveSearch; outside macOS, replace the system headers that it
takes from there by the standard ones. Its timer leaves out its bounds: start it before the solver is constructed, not
after. It runs with its default way of merging.

Two approximate fronts need not have one size. Each must instead cover the other's points within its promise.
"""

import json
import math
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.exact import problems
from benchmarks.exact.graph_file import Graph, graph_of
from benchmarks.exact.peers import Stopped, run_program, times_as_fast
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import measure, median_of, milliseconds, print_table, require

# The map, its further objectives, and the tolerance.
_ROWS = {
    f"{'+'.join([name, *further])}-{percent}%": (name, further, percent / 100)
    for name, further in [("random-256", []), ("frederick", []), ("zion", []), ("zion", ["length"])]
    for percent in (5, 1)
}
_ROUNDING = 1e-9


def compare(settings: Settings, binary: Path) -> None:
    headers = ["map and tolerance", "our gap", "our points", "ours, ms", "A*pex's points", "A*pex, ms", "times as fast"]
    rows = ([name, *_cells(settings, binary, name)] for name in settings.chosen(_ROWS))
    print_table("With a tolerance: A*pex", headers, rows)


def _cells(settings: Settings, binary: Path, name: str) -> Iterator[object]:
    terrain, further, tolerance = _ROWS[name]
    map = problems.terrain(settings.data, terrain)
    map = map.replace(objectives=[*(map.objectives or ()), *further])
    mine, result = measure(map, tolerance=tolerance, time_limit=settings.peer_limit)
    is_proven = result.gap is not None and result.gap <= tolerance
    yield from (f"{result.gap:.2%}", f"{len(result.front):,}")
    yield milliseconds(mine) if is_proven else Stopped(settings.peer_limit)

    graph = graph_of(map)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{objective}.gr") for objective in result.objectives]
        for objective, file in enumerate(files):
            graph.write(file, f"p sp {graph.nodes} {graph.arcs}", "a ", first_node=0, objective=objective)
        try:
            theirs, their_front = median_of(partial(_run, settings, binary, files, graph, tolerance))
        except Stopped as stopped:
            yield from ("", stopped, times_as_fast(mine, stopped) if is_proven else "")
            return
    our_front = np.array([point.costs for point in result.front])
    require(_gap(our_front, their_front) <= result.gap + _ROUNDING, f"a route of A*pex disproves our gap on {name}")
    require(_gap(their_front, our_front) <= tolerance + _ROUNDING, f"A*pex misses one of our points on {name}")
    yield from (f"{len(their_front):,}", milliseconds(theirs), times_as_fast(mine, theirs) if is_proven else "")


def _run(
    settings: Settings, binary: Path, files: list[Path], graph: Graph, tolerance: float
) -> tuple[float, NDArray[np.int64]]:
    folder = files[0].parent
    query = ["--algorithm", "Apex", "--eps", tolerance, "--start", graph.start, "--goal", graph.goal]
    cutoff = 10 * math.ceil(settings.peer_limit) + 300  # out of reach: at its own limit it reports a part as the whole
    output = ["--cutoffTime", cutoff, "--output", "times.txt", "--logsolutions", "fronts"]
    run_program([binary, "--map", *files, *query, *output], settings.peer_limit, folder)
    lines = (folder / "fronts" / f"{graph.start}_{graph.goal}.txt").read_text().splitlines()
    costs = np.array([json.loads(f"[{line}]")[1] for line in lines])  # a line is a bound, a route's costs and a time
    return float((folder / "times.txt").read_text().split()[-1]), costs + graph.start_costs


def _gap(front: NDArray[np.number], others: NDArray[np.number]) -> float:
    """The least g for which some point of `front` costs at most 1 + g times as much as each of `others`."""
    return float(max((front / other).max(axis=1).min() for other in others)) - 1
