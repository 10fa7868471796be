"""Three and four objectives, against T-MDA (Maristany de las Casas et al., 2023), which finds the front but no ties.

The program is `multidimensional` of github.com/maristanyPedro/targetedMosp. Its number of objectives is the constant
`DIM`, so build it once for three and once for four. Its timer leaves out its bounds: in `main`, take the time from just
after the graph is read to the end of the search, and have that printed as the duration.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.exact import problems
from benchmarks.exact.graph_file import graph_of
from benchmarks.exact.peers import run_program, shown, time_with_front_size, times_as_fast
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import milliseconds, ours, print_table

# Side and layers, chosen so that T-MDA takes between 1 and 30 s.
_OPEN = {f"open-{side}-f{layers}": (side, layers) for side, layers in [(40, 3), (52, 3), (20, 4), (24, 4)]}


def compare(settings: Settings, binaries: Sequence[Path]) -> None:
    """`binaries` are the programs for three objectives and for four."""
    headers = ["map", "objectives", "points", "ours, ms", "T-MDA, ms", "times as fast"]
    rows = (_row(settings, binaries, name) for name in settings.chosen([*_OPEN, "den312d-f4"]))
    print_table("Three and four objectives: T-MDA", headers, rows)


def _row(settings: Settings, binaries: Sequence[Path], name: str) -> list[object]:
    map = problems.open_ground(*_OPEN[name]) if name in _OPEN else problems.movingai(settings.data, "den312d", 4)
    mine, result = ours(map)
    graph, objectives, points = graph_of(map), len(result.objectives), len(result.front)
    with tempfile.TemporaryDirectory() as folder:
        graph.write(Path(folder, "graph.gr"), f"p sp {graph.nodes} {graph.arcs}", "a ", first_node=0)
        command = [binaries[objectives - 3], "graph.gr", graph.start, graph.goal, "MDA"]

        def run() -> tuple[float, int]:
            *_, found, taken, _, _ = run_program(command, settings.peer_limit, Path(folder)).split(";")
            return float(taken), int(found)

        theirs = time_with_front_size(run, points, name)
    return [name, objectives, f"{points:,}", milliseconds(mine), shown(theirs), times_as_fast(mine, theirs)]
