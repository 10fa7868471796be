"""Against vectorised LTMOA* (Hernandez et al., 2024), which finds the front but no ties. It needs AVX-512.

It gets the same grid as a graph file. Its time is the one that it prints: its bounds and its search, without reading.
It prints only the size of its front, so that is what is checked.
"""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.exact import problems
from benchmarks.exact.graph_file import graph_of
from benchmarks.exact.peers import run_program, shown, time_with_front_size, times_as_fast
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import milliseconds, ours, print_table
from manyways.maps import Map

_LARGE = ("city-256-f2", "city-256-red", "city-512-red", "field-64-f2")
_MAPS = {name: partial(problems.large, name=name) for name in _LARGE} | {
    "den312d-f3": partial(problems.movingai, name="den312d", layers=3),
    # On the longest scenario, LTMOA* would take many minutes.
    "den312d-f4-median": partial(problems.movingai, name="den312d", layers=4, median=True),
    "random-32-32-10-f3": partial(problems.movingai, name="random-32-32-10", layers=3),
    "random-32-32-10-f4": partial(problems.movingai, name="random-32-32-10", layers=4),
}


def compare(settings: Settings, binary: Path) -> None:
    headers = ["map", "objectives", "points", "ours, ms", "LTMOA*, ms", "times as fast"]
    rows = (_row(settings, binary, name, _MAPS[name](settings.data)) for name in settings.chosen(_MAPS))
    print_table("Without ties: LTMOA*", headers, rows)


def _row(settings: Settings, binary: Path, name: str, map: Map) -> list[object]:
    mine, result = ours(map)
    graph, objectives, points = graph_of(map), len(result.objectives), len(result.front)
    with tempfile.TemporaryDirectory() as folder:
        graph.write(Path(folder, "graph.txt"), f"{graph.nodes} {graph.arcs}", "", first_node=1)
        command = [binary, "graph.txt", graph.start + 1, graph.goal + 1, objectives]

        def run() -> tuple[float, int]:
            printed = run_program(command, settings.peer_limit, Path(folder))
            _, _, found, taken = printed.splitlines()[-1].split(":")[0].split(";")
            return float(taken) / 1000, int(found)

        theirs = time_with_front_size(run, points, name)
    return [name, objectives, f"{points:,}", milliseconds(mine), shown(theirs), times_as_fast(mine, theirs)]
