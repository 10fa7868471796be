"""Two objectives, against enhanced BOA* and BOBA* (Ahmadi et al., 2021), which find the front but no ties.

Both are in the `roadhog` program of `biobj`, in github.com/nalek0/WCSPP_solving. Before building it, set the two arrays
of degrees in its graph loader to zero: they are left uninitialised. The time that it prints includes its bounds and
leaves out reading. It runs with its default bucket queue, keeps no routes, and is told not to use its heuristic for
road maps. BOBA* has two threads; it is pinned to one core, and its time is by the wall clock.
"""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.exact import problems
from benchmarks.exact.graph_file import Graph, graph_of
from benchmarks.exact.peers import run_program, shown, time_with_front_size, times_as_fast
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import milliseconds, ours, print_table

_ALGORITHMS = ("BOA_enh", "BOBA")


def compare(settings: Settings, binary: Path) -> None:
    headers = ["map", "points", "ours, ms", "BOA*-enh, ms", "BOBA*, ms", "times as fast as the better"]
    rows = (_row(settings, binary, name) for name in settings.chosen(problems.TERRAIN))
    print_table("Two objectives: BOA*-enh and BOBA*", headers, rows)


def _row(settings: Settings, binary: Path, name: str) -> list[object]:
    map = problems.terrain(settings.data, name)
    mine, result = ours(map, routes=1)
    graph, points = graph_of(map), len(result.front)
    with tempfile.TemporaryDirectory() as folder:
        write_graph(graph, Path(folder))
        run = partial(run_roadhog, settings, binary, Path(folder), graph)
        theirs = [time_with_front_size(partial(run, each), points, f"{name} with {each}") for each in _ALGORITHMS]
    return [name, f"{points:,}", milliseconds(mine), *(shown(each) for each in theirs), times_as_fast(mine, *theirs)]


def write_graph(graph: Graph, folder: Path) -> None:
    nodes = "".join(f"\nv {node} 0 0" for node in range(graph.nodes))  # only the heuristic reads coordinates
    graph.write(folder / "graph.xy", f"nodes {graph.nodes} edges {graph.arcs}{nodes}", "e ", first_node=0)


def run_roadhog(settings: Settings, binary: Path, folder: Path, graph: Graph, algorithm: str) -> tuple[float, int]:
    trip = ["--start", graph.start + 1, "--goal", graph.goal + 1]  # from 1, though the file counts from 0
    command = [binary, "--alg", algorithm, "--input", "graph.xy", *trip, "--zero"]
    *_, points, taken, _ = run_program(command, settings.peer_limit, folder, one_core=algorithm == "BOBA").split()
    return float(taken), int(points)
