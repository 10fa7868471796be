"""Road maps: two objectives against enhanced BOA* (see `boa.py`), and time and memory on large generated towns."""

import statistics
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.exact.boa import run_roadhog, write_graph
from benchmarks.exact.graph_file import Graph
from benchmarks.exact.settings import Settings
from benchmarks.exact.timing import (
    median_of,
    milliseconds,
    ours,
    peak_megabytes,
    print_table,
    require,
    solve_on_one_thread,
    timed,
)
from manyways.maps import RoadMap, load_map
from manyways.maps.catalogue.town import generate_town

_RANDOM_TRIPS = 30
_TOWNS = {f"town-{nodes}": nodes for nodes in (10_000, 100_000, 1_000_000)}
_SHORT_TRIP = 0.012  # degrees east and north: about 17 blocks in all


def compare(settings: Settings, binary: Path) -> None:
    """Both sides have their graph in memory, and start each query without bounds. We decode one route."""
    headers = ["trips", "how many", "points", "ours, ms", "BOA*-enh, ms", "times as fast", "least", "most"]
    rows = (_row(settings, binary, name) for name in settings.chosen(["DC-published", "DC-random", "RI-random"]))
    print_table("Roads: BOA*-enh, in geometric means", headers, rows)


def _row(settings: Settings, binary: Path, name: str) -> list[object]:
    folder, state = settings.data / "dimacs", name[:2]
    map = load_map(folder / f"{state}-c1.gr.gz", layers={"c2": folder / f"{state}-c2.gr.gz"})
    assert isinstance(map, RoadMap)
    if name.endswith("published"):
        trips = np.loadtxt(folder / f"{state}.queries", np.int64)[:, :2]
    else:
        trips = np.random.default_rng(0).integers(1, len(map.nodes) + 1, (_RANDOM_TRIPS, 2))
    sizes, mine, theirs = zip(*_times(settings, binary, map, trips.tolist()), strict=True)
    ratios, means = np.divide(theirs, mine), [statistics.geometric_mean(times) for times in (mine, theirs)]
    figures = means[1] / means[0], ratios.min(), ratios.max()
    return [name, len(sizes), f"{min(sizes)} to {max(sizes)}", *[milliseconds(mean) for mean in means]] + [
        f"{figure:.2f}" for figure in figures
    ]


def _times(
    settings: Settings, binary: Path, map: RoadMap, trips: list[list[int]]
) -> Iterator[tuple[int, float, float]]:
    costs = np.column_stack(list(map.layers.values())).astype(np.int64)
    graph = Graph(len(map.nodes), np.column_stack((map.tails, map.heads)), costs, 0 * costs[0], 0, 0)
    with tempfile.TemporaryDirectory() as folder:
        write_graph(graph, Path(folder))
        for start, goal in trips:
            mine, result = ours(map, 0.15, routes=1, first_query=False, start=start, goal=goal)
            trip = replace(graph, start=start - 1, goal=goal - 1)
            theirs, points = median_of(partial(run_roadhog, settings, binary, Path(folder), trip, "BOA_enh"), 0.3)
            require(points == len(result.front), f"the fronts from {start} to {goal} differ")
            yield points, mine, theirs


def measure(settings: Settings) -> None:
    """Each town has a process of its own. The long trips are the town's own, over 0.6 of its width and height."""
    headers = ["town", "edges", "open, s", "first query, s", "short trip, ms", "long trip by time, s"]
    headers += ["by time and distance, s", "points", "and signals, within 1%, s", "points", "peak MB"]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        names = settings.chosen(_TOWNS)
        stored = pool.map(_stored_town, names)
        print_table("Large towns", headers, pool.map(_town_row, names, stored))


def _stored_town(name: str) -> bytes:
    return generate_town(_TOWNS[name]).to_bytes()


def _town_row(name: str, stored: bytes) -> list[object]:
    small = generate_town(5000)  # loads the kernels
    for fields in _short_trip(small), {}, {"tolerance": 0.01}:
        solve_on_one_thread(small, **fields)
    opening, town = timed(lambda: RoadMap.from_bytes(stored))
    trip = _short_trip(town)
    first, _ = timed(lambda: solve_on_one_thread(town, **trip))
    short, _ = ours(town, 0.5, routes=1, first_query=False, **trip)
    row: list[object] = [name, f"{len(town.tails):,}", f"{opening:.2f}", f"{first:.2f}", milliseconds(short)]
    for fields in {"objectives": ["time"]}, {"objectives": ["time", "distance"]}, {"tolerance": 0.01}:
        taken, result = timed(partial(solve_on_one_thread, town, **fields))
        require(result.gap is not None and result.gap <= result.tolerance, f"{name} is not proven")
        row += [f"{taken:.2f}", *[f"{len(result.front):,}"] * (len(result.objectives) > 1)]
    return [*row, peak_megabytes()]


def _short_trip(town: RoadMap) -> dict[str, object]:
    """By positions, in the middle of the town, with its three objectives."""
    assert town.positions is not None
    middle = town.positions.mean(axis=0)
    return {"start": middle, "goal": middle + _SHORT_TRIP}
