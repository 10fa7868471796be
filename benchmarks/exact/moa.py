"""Against MOA* (Jin, 2021), which also finds every route. Its time is the one it reports, which leaves out files.

The program is `solve` of github.com/jinboszu/mmopp, unchanged. Without arguments it solves the twelve CEC problems in
one process, and that is how they are timed: a new process for each would add its cold start to very short times.
"""

import json
import statistics
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.exact import problems
from benchmarks.exact.peers import Stopped, run_program, shown, times_as_fast
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import median_of, milliseconds, ours, print_table, require
from manyways.maps import Map, generate_map, load_map

Front = dict[tuple[float, ...], int]
Case = tuple[str, Map, Callable[[], tuple[float, Front]]]  # a row's name, its map, and one run of MOA* on it

_NAMES = {"length": "min_path_len", "congestion": "min_num_red", "intersections": "min_num_cross"}


def cec(settings: Settings, binary: Path) -> None:
    numbers = {f"Problem_{number}": number for number in range(1, 13)}

    def case(name: str) -> Case:
        map = load_map(settings.data / "cec2021" / f"{name}.json")
        return name, map, partial(_run_all_twelve, settings, binary, numbers[name])

    _compare("CEC 2021", map(case, settings.chosen(numbers)))


def large(settings: Settings, binary: Path) -> None:
    def case(name: str) -> Case:
        map = problems.large(settings.data, name)
        return name, map, partial(_run_one, settings, binary, settings.data / "large" / f"{name}.json", map)

    _compare("Large maps", map(case, settings.chosen(problems.large_names(settings.data))))


def waypoints(settings: Settings, binary: Path) -> None:
    seeds = {f"seed-{seed}": seed for seed in range(1, 6)}
    with tempfile.TemporaryDirectory() as folder:

        def case(name: str) -> Case:
            file = Path(folder, f"{name}.json")
            generated = generate_map("waypoints", 96, seed=seeds[name], layers=1, waypoints=20)
            file.write_text(json.dumps(_as_cec(generated)))
            map = load_map(file).replace(objectives=["length", "f1"])
            return name, map, partial(_run_one, settings, binary, file, map)

        _compare("Twenty waypoints in any order", map(case, settings.chosen(seeds)))


def _compare(title: str, cases: Iterable[Case]) -> None:
    def rows() -> Iterator[list[object]]:
        ratios = []
        for name, map, run in cases:
            mine, result = ours(map)
            row = [name, len(result.objectives), f"{len(result.front):,}", f"{result.route_count:,}"]
            try:
                theirs, front = median_of(run)
            except Stopped as stopped:
                yield [*row, milliseconds(mine), stopped, times_as_fast(mine, stopped)]
            else:
                require(front == dict(result.front), f"the answers differ on {name}")
                ratios.append(theirs / mine)
                yield [*row, milliseconds(mine), shown(theirs), times_as_fast(mine, theirs)]
        if len(ratios) > 1:
            yield ["geometric mean", *[""] * 5, f"{statistics.geometric_mean(ratios):,.1f}"]

    print_table(title, ["map", "objectives", "points", "routes", "ours, ms", "MOA*, ms", "times as fast"], rows())


def _run_all_twelve(settings: Settings, binary: Path, number: int) -> tuple[float, Front]:
    """The time and front of one CEC problem, from a run on all of them."""
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results")
        results.mkdir()
        Path(folder, "data").symlink_to(settings.data / "cec2021")
        run_program([binary], settings.peer_limit, Path(folder))
        unit, *units = map(float, (results / "Table XIV.txt").read_text().splitlines()[-1].split())
        lines = (results / "Table I.txt").read_text().splitlines()
    return unit * units[number - 1], _front(line for line in lines if line.startswith(f"Test problem {number}\t"))


def _run_one(settings: Settings, binary: Path, file: Path, problem: Map) -> tuple[float, Front]:
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results")
        results.mkdir()
        (results / "Result II.txt").mkdir()  # keeps it from writing the routes, which can take minutes
        objectives = dict.fromkeys(_NAMES.get(name, "min_f") for name in problem.objectives or ())
        run_program([binary, file, *objectives], settings.peer_limit, Path(folder))
        unit, units = map(float, (results / "Result III.txt").read_text().split()[-2:])
        return unit * units, _front((results / "Result I.txt").read_text().splitlines()[1:])


def _front(lines: Iterable[str]) -> Front:
    rows = (line.split("\t") for line in lines)
    return {tuple(map(float, costs.split(","))): int(count) for *_, costs, count in rows}


def _as_cec(map: Map) -> dict[str, object]:
    assert map.start is not None
    assert map.goal is not None
    layers = list(map.layers.values())
    return {
        "Map": map.blocked.astype(int).tolist(),
        **dict(zip(["START_x", "START_y", "GOAL_x", "GOAL_y"], [v + 1 for v in (*map.start, *map.goal)], strict=True)),
        "Yellow_areas": [[x + 1, y + 1] for x, y in map.waypoints],
        "F": [[x + 1, y + 1, *(layer[y, x] for layer in layers)] for y, x in np.argwhere(~map.blocked).tolist()],
    }
