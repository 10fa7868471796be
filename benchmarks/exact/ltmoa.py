"""Against vectorised LTMOA* (Hernandez et al., 2024), which finds the front but no ties.

It gets the same grid as a graph file. Its time is the one that it prints: its bounds and its search, without reading.
It prints only the size of its front, so that is what is checked.
"""

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.exact.timing import median_of, milliseconds, ours, print_table, require
from manyways.maps import Map, load_map, load_scenarios
from manyways.solver.network.cost_graph import DX, DY
from manyways.solver.network.costs import cost_graph
from manyways.solver.query.query import make_query

_RED = ["length", "congestion", "intersections"]
_WEIGHTED = ["length", "f1", "f2"]
_LARGE = {"city-256-f2": _WEIGHTED, "city-256-red": _RED, "city-512-red": _RED, "field-64-f2": _WEIGHTED}
_SCENARIOS = {"den312d": "den312d.map.scen", "random-32-32-10": "random-32-32-10-random-1.scen"}


def compare(binary: Path, data: Path) -> None:
    headers = ["map", "objectives", "points", "ours, ms", "LTMOA*, ms", "times as fast"]
    print_table("Without ties: LTMOA*", headers, (_row(binary, *problem) for problem in _problems(data)))


def _problems(data: Path) -> Iterator[tuple[str, Map, Sequence[str]]]:
    for name, objectives in _LARGE.items():
        yield name, load_map(data / "large" / f"{name}.json"), objectives
    for name, file in _SCENARIOS.items():
        plain = load_map(data / "movingai" / f"{name}.map")
        scenarios = sorted(load_scenarios(data / "movingai" / file), key=lambda scenario: scenario.distance)
        for count in (3, 4):
            # The longest scenario; on den312d with four layers the median, as LTMOA* would take many minutes.
            chosen = scenarios[len(scenarios) // 2 if (name, count) == ("den312d", 4) else -1]
            values = np.random.default_rng(count).integers(1, 11, (count, *plain.blocked.shape))
            layers = {f"f{i + 1}": layer for i, layer in enumerate(values)}
            yield name, plain.replace(layers=layers, start=chosen.start, goal=chosen.goal), list(layers)


def _row(binary: Path, name: str, map: Map, objectives: Sequence[str]) -> list[object]:
    mine, result = ours(map, objectives=objectives)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph.txt")
        command = [str(part) for part in (binary.resolve(), file, *_write(file, map, objectives), len(objectives))]

        def run() -> tuple[float, int]:
            printed = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout
            _, _, points, taken = printed.splitlines()[-1].split(":")[0].split(";")
            return float(taken) / 1000, int(points)

        theirs, points = median_of(run)
    require(points == len(result.front), f"the fronts differ on {name}: {points} against our {len(result.front)}")
    return [name, len(objectives), f"{points:,}", milliseconds(mine), milliseconds(theirs), f"{theirs / mine:.1f}"]


def _write(file: Path, map: Map, objectives: Sequence[str]) -> tuple[int, int]:
    """Write the open cells, from 1, and their steps. Returns the numbers of start and goal."""
    graph = cost_graph(make_query(map, objectives=objectives))
    numbers = np.cumsum(graph.exits > 0)
    tails, directions = np.nonzero(graph.exits[:, None] >> np.arange(4) & 1)
    heads = tails + DY[directions] * graph.width + DX[directions]
    arcs = np.column_stack((numbers[tails], numbers[heads], graph.cell_costs[heads]))
    np.savetxt(file, arcs, "%d", header=f"{numbers[-1]} {len(arcs)}", comments="")
    return numbers[graph.start], numbers[graph.goal]
