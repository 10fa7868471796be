"""Quality within a time limit on large maps, beside Dijkstra's algorithm under random weights."""

import json
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from scipy.ndimage import label

from benchmarks.exact import problems
from benchmarks.exact.timing import print_table, require, timed
from manyways.maps import Map, load_map
from manyways.solver import Result, solve
from manyways.solver.evolution.operators.guided_variation import EndTrees, Vias
from manyways.solver.kernels.arrays import Floats
from manyways.solver.network.units import shown_costs
from manyways.solver.search.budget import Budget
from tests.legs import grow, leg
from tests.oracle import Rules


def epsilon(data: Path, seed: int) -> None:
    rows = []
    for name in ("city-128-f4", "city-256-f2", "city-96-f6", "field-64-f2"):
        map = load_map(data / "large" / f"{name}.json")
        true = [point["costs"] for point in json.loads((data / "large" / f"{name}.answer.json").read_text())["front"]]
        fronts = _costs(solve(map, algorithm="mmea-ses", seed=seed, time_limit=2)), random_weights(map, seed, 2)
        found = [len({tuple(row) for row in front.tolist()} & {tuple(row) for row in true}) for front in fronts]
        rows.append([name, len(true), *found, *(f"{moocore.epsilon_mult(front, true):.4f}" for front in fronts)])
    headers = ["map", "points", "found", "by Dijkstra", "epsilon", "of Dijkstra"]
    print_table("Within 2 s", headers, rows)


def auto(data: Path, seed: int) -> None:
    city, berlin = load_map(data / "large" / "city-384-f6.json"), load_map(data / "movingai" / "Berlin_1_256.map")
    smooth = load_map(data / "terrain" / "smooth-256.npz").replace(objectives=["a", "b"], moves=8)
    turning = {"objectives": ["length", "turns"]}
    cases: list[tuple[str, Map, dict[str, Any]]] = [
        ("city-384-f6", city, {}),
        ("zion", problems.terrain(data, "zion"), {}),
        ("zion, tolerance 1%", problems.terrain(data, "zion"), {"tolerance": 0.01}),
        ("smooth-256, 8 moves", smooth, {}),
        ("smooth-256, 8 moves, tolerance 1%", smooth, {"tolerance": 0.01}),
        ("Berlin_1_256, 30 waypoints", berlin, _stops(berlin, 30, seed)),
        ("Berlin_1_256, 30 waypoints, length and turns", berlin, _stops(berlin, 30, seed) | turning),
        ("Berlin_1_256, 64 waypoints, length and turns", berlin, _stops(berlin, 64, seed) | turning),
    ]
    rows, fronts = [], []
    for name, map, fields in cases:
        seconds, result = timed(lambda: solve(map, seed=seed, time_limit=10, threads=1, **fields))  # noqa: B023
        rules = Rules(map, **{name: value for name, value in fields.items() if name != "tolerance"})
        require(all(rules.price(route.cells) == route.costs for route in result.sample(20)), "a route is mispriced")
        fronts.append(_costs(result))
        gap = "none" if result.gap is None else f"{result.gap:.2%}"
        rows.append([name, f"{seconds:.1f}", result.complete, f"{len(result.front):,}", gap])
    print_table("auto, within 10 s on one thread", ["map", "seconds", "complete", "points", "gap"], rows)
    both = [fronts[0], random_weights(city, seed, 10)]
    low, high = np.concatenate(both).min(axis=0), np.concatenate(both).max(axis=0)
    volumes = [moocore.hv_approx((front - low) / (high - low), 1.1, nsamples=20_000) for front in both]
    rows = [
        [name, len(front), f"{volume:.4f}"]
        for name, front, volume in zip(["auto", "Dijkstra"], both, volumes, strict=True)
    ]
    print_table("Hypervolume on city-384-f6", ["search", "points", "hypervolume"], rows)


def random_weights(map: Map, seed: int, seconds: float) -> Floats:
    """The costs of the lightest routes under uniform random weights, by the Dijkstra that MMEA-SES uses itself."""
    budget, space, rows = Budget(seconds), leg(map, combine_ties=False), np.arange(16)
    context, rng = space.context, np.random.default_rng(seed)
    from_source = grow(space, context.even_weights()).to_source
    while not budget.expired:
        weights = context.shortest_paths.weigh(context.weights(rng.dirichlet(np.ones(space.columns), len(rows))))
        trees, _ = context.shortest_paths.grow(*space.roots[1], weights, context.budget)
        space.archive.add(
            space.through(EndTrees(from_source, trees), Vias(np.full(len(rows), space.ends[0]), 0 * rows, rows))
        )
    costs = np.unique(space.archive.stored.costs[space.archive.members()[0]], axis=0)
    return np.array(shown_costs(costs, context.problem.units), float)


def _costs(result: Result) -> Floats:
    return np.array([point.costs for point in result.front], float)


def _stops(map: Map, waypoints: int, seed: int) -> dict[str, Any]:
    """Random stops in the part of the map that holds its first open cell."""
    cells = np.flatnonzero(label(~map.blocked)[0] == 1)
    y, x = np.divmod(np.random.default_rng(seed).choice(cells, waypoints + 2, replace=False), map.width)
    start, goal, *others = np.column_stack((x, y)).tolist()
    return {"start": start, "goal": goal, "waypoints": others}
