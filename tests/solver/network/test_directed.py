"""Costs along the way, climbing, slopes, one-way cells and several goals."""

import json
import math
import random
from pathlib import Path

import networkx
import numpy as np
import pytest

from manyways.maps import Map
from manyways.solver import InputError, Result, solve
from manyways.solver.network.grids import problem
from manyways.solver.registry import ALGORITHMS
from tests.oracle import Rules, front, routes_of
from tests.samples import draw, random_directed_query

CASES = json.loads((Path(__file__).parents[2] / "cases-directed.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_case(case):
    request = dict(case["request"])
    map = Map.from_dict(request.pop("map"))
    result = solve(map, **request)
    assert result.complete
    assert [(point.costs, str(point.route_count)) for point in result.front] == [
        (pytest.approx(point["costs"], rel=2e-6), point["route_count"]) for point in case["front"]
    ]
    rules = Rules(map, **request)
    assert all(rules.price(route.cells) == pytest.approx(route.costs, rel=2e-6) for route in result.spread(50))


@pytest.mark.parametrize("first_seed", range(0, 800, 100))
def test_whole_route_sets_and_their_usage_are_those_of_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 100):
        map, request = random_directed_query(seed)
        result = Result.from_bytes(solve(map, algorithm="exact", **request).to_bytes(), map)
        assert result.complete
        if result.route_count < 2000:
            expected = Rules(map, **request).optimal_routes()
            assert routes_of(result) == expected, seed
            routes = [route for tied in expected.values() for route in tied]
            crossed = np.zeros(map.blocked.shape)
            for route in routes:
                crossed[tuple(np.transpose(route)[::-1])] += 1
            usage = result.usage()
            assert usage.share == pytest.approx(crossed / max(len(routes), 1)), seed
            assert usage.unavoidable.tolist() == np.argwhere(crossed == (len(routes) or -1))[:, ::-1].tolist(), seed


def short_trip(seed):
    """A query on a map that is searched window by window. Its last goal lies outside the first windows."""
    rng, choice, shape = np.random.default_rng(seed), random.Random(seed), (110, 110)
    stops = [tuple(cell) for cell in rng.integers(50, 58, (4, 2)).tolist()]
    far = (choice.choice([30, 75]), 54)
    blocked = rng.random(shape) < choice.choice([0.1, 0.3])
    blocked[tuple(np.transpose([*stops, far])[::-1])] = False
    arrows = (1 << rng.integers(4, size=shape)) * (rng.random(shape) < choice.choice([0, 0.2]))
    map = Map(
        blocked, layers={"mud": rng.choice([1, 1, 30], shape)}, elevation=rng.integers(4, size=shape), one_way=arrows
    )
    return map, {
        "start": stops[0],
        "goals": choice.choice([[stops[1]], [stops[1], far]]),
        "waypoints": stops[2 : choice.choice([2, 2, 3, 4])],
        "waypoint_order": choice.choice(["any", "given"]),
        "moves": choice.choice([4, 8]),
        "max_slope": choice.choice([None, 2]),
        "objectives": choice.choice([["along:mud"], ["distance", "climb"], ["along:mud", "turns"], ["climb"]]),
    }


@pytest.mark.parametrize("seed", range(40))
def test_a_window_gives_what_the_whole_map_does(seed, monkeypatch):
    map, request = short_trip(seed)
    windowed = solve(map, algorithm="exact", **request)
    monkeypatch.setattr(problem, "_SMALL_MAP", map.blocked.size)
    whole = solve(map, algorithm="exact", **request)
    assert (front(windowed), windowed.complete, windowed.reason) == (front(whole), True, whole.reason)
    rules = Rules(map, **request)
    assert all(rules.price(route.cells) == pytest.approx(route.costs) for route in windowed.spread(5))


@pytest.mark.parametrize("seed", range(12))
def test_a_tolerance_holds(seed):
    map, request = short_trip(seed)
    request["objectives"] = ["along:mud", "climb"]
    whole, few = solve(map, **request), solve(map, tolerance=0.1, **request)
    assert few.gap <= 0.1
    for point in whole.front:
        assert any((np.array(kept.costs) <= np.array(point.costs) * (1 + few.gap) + 1e-6).all() for kept in few.front)


@pytest.mark.parametrize(
    ("picture", "fields", "reason"),
    [
        (
            "S.G #v# #Y#",
            {},
            "waypoint [1, 2] can be reached but not left: goal [2, 0] is cut off from it, under one_way",
        ),
        ("S<G", {}, "goal [2, 0] is cut off from start [0, 0], under one_way"),
        ("S.>.G", {"waypoints": [(3, 0), (1, 0)], "waypoint_order": "given"}, "not left for the next"),
        ("S>Y>. v###v Y>>>G", {}, "can each be reached but not left for the other"),
        ("S<..", {"goals": [(2, 0), (3, 0)]}, "every goal is cut off"),
    ],
)
def test_the_reason_names_the_stop_at_fault(picture, fields, reason):
    result = solve(draw(picture), **fields)
    assert (result.complete, result.front) == (True, [])
    assert reason in result.reason


def test_a_step_of_exactly_the_greatest_slope_is_allowed():
    map = draw("SG", elevation=[[0, 1]], cell_size=3)
    assert solve(map, max_slope=1 / 3).route_count == 1
    assert solve(map, max_slope=0.333).reason.endswith("under max_slope")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"max_slope": 1}, "max_slope needs heights"),
        ({"objectives": ["climb"]}, "needs heights"),
        ({"objectives": ["along:rsk"]}, "along:risk"),
        ({"goal": (1, 0), "goals": [(2, 0)]}, "give one of the two"),
        ({"goals": []}, "give 1 to"),
        ({"goals": [(1, 0), (9, 0)]}, r"goals\[1\]"),
        ({"units": "lonlat"}, "no crs"),
    ],
)
def test_refusals(fields, words):
    with pytest.raises(InputError, match=words):
        solve(draw("S.G", layers={"risk": [[1, 1, 1]]}), **fields)


def test_a_layer_with_the_name_of_an_objective_keeps_its_meaning():
    map = draw("S.G", layers={"a": [[1] * 3], "along:a": [[5] * 3], "climb": [[7] * 3]}, elevation=[[0, 1, 2]])
    assert front(solve(map, objectives=["along:a", "climb", "along:climb"])) == {(15, 21, 14): 1}


def test_sums_that_would_overflow_read_fewer_digits_and_say_so():
    costs = np.random.default_rng(0).uniform(1e8, 1e9, (8, 8))
    map = Map(np.zeros((8, 8)), layers={"cost": costs}, start=(0, 0), goal=(7, 5), moves=8, objectives=["along:cost"])
    result = Result.from_bytes(solve(map).to_bytes(), map)
    (best,) = Rules(map).optimal_routes()
    assert result.front[0].costs == pytest.approx(best, rel=1e-6)
    assert "along:cost reads its layer in steps of" in result.to_dict()["remarks"][0]


def test_routes_that_tie_on_two_goals_share_an_end_without_a_cell():
    result = solve(draw(".S."), goals=[(0, 0), (2, 0)])
    graph = result.to_networkx()
    paths = networkx.all_simple_paths(graph, graph.graph["start"], graph.graph["ends"][0])
    cells = sorted([graph.nodes[node]["cell"] for node in path] for path in paths)
    assert cells == [[(1, 0), (0, 0), None], [(1, 0), (2, 0), None]]
    assert Result.from_bytes(result.to_bytes(), result.map).goals == ((0, 0), (2, 0))


@pytest.mark.parametrize(("order", "visits"), [("any", [1, 2, 0]), ("given", [0, 1, 2])])
def test_visits(order, visits):
    map = draw("S...G")
    stored = solve(map, waypoints=[(3, 0), (1, 0), (2, 0)], waypoint_order=order).to_bytes()
    result = Result.from_bytes(stored, map)
    assert result.visits(result.route(0)) == result.to_dict()["routes"][0]["visits"] == visits
    assert "visits" not in solve(map).to_dict()["routes"][0]


@pytest.mark.parametrize("first_seed", [0, 50])
def test_mmea_ses_finds_the_route_sets_of_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 50):
        map, request = random_directed_query(seed)
        result = solve(map, algorithm="mmea-ses", seed=1, time_limit=math.inf, **request)
        if result.route_count < 2000:
            assert routes_of(result) == Rules(map, **request).optimal_routes(), seed


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_obeys_the_rules_and_proves_its_gap(algorithm):
    options = None if algorithm == "exact" else {"evaluations": 300}
    for map, request in [
        *(random_directed_query(seed, side=7) for seed in range(20)),
        *(short_trip(seed) for seed in range(4)),
    ]:
        result = solve(map, algorithm=algorithm, options=options, seed=0, alternatives=2, slack=0.5, **request)
        rules, exact = Rules(map, **request), solve(map, algorithm="exact", **request)
        assert result.front or not exact.front or request.get("limits")
        for route in [*result.spread(10), *result.alternatives]:
            assert rules.price(route.cells) == pytest.approx(route.costs)
        for point in exact.front if result.gap is not None else ():
            most = np.array(point.costs) * (1 + result.gap) + 1e-6
            assert any((found.costs <= most).all() for found in result.front)
