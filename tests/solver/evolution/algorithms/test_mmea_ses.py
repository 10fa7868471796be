import json
import math
import subprocess
import sys
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from manyways.maps import CATALOGUE, InputError, Map, generate_map, load_map
from manyways.solver import solve
from manyways.solver.evolution.spaces import leg
from manyways.solver.search import clock
from tests.legs import field, scattered
from tests.oracle import Rules, front, routes_of
from tests.samples import draw, published_routes, random_query

CASES = json.loads((Path(__file__).parents[3] / "cases.json").read_text())


def evolve(map, seed=1, time_limit=math.inf, **fields):
    return solve(map, algorithm="mmea-ses", seed=seed, time_limit=time_limit, **fields)


def assert_legal(result, map, **fields):
    rules = Rules(map, **fields)
    assert all(rules.price(route.cells) == route.costs for route in result.sample(30, seed=0))


@pytest.mark.parametrize("problem", range(1, 13))
def test_every_published_route_is_found_within_the_papers_budget(data, problem):
    map = load_map(data / "cec2021" / f"Problem_{problem}.json")
    result = evolve(map)
    assert set().union(*routes_of(result).values()) == published_routes(data, problem)
    assert result.evaluations <= map.budget[1]
    assert not result.complete


@pytest.mark.parametrize("problem", [1, 2, 6, 7, 11, 12])
def test_the_method_as_written_solves_the_small_problems(data, problem):
    map = load_map(data / "cec2021" / f"Problem_{problem}.json")
    result = evolve(map, options={"guided": False})
    assert set().union(*routes_of(result).values()) == published_routes(data, problem)
    assert result.evaluations == map.budget[1]


@pytest.mark.parametrize("id", [id for id in CATALOGUE if id.startswith(("roads", "warehouse"))])
def test_the_generated_maps_get_the_exact_answer(id):
    map = load_map(id)
    assert routes_of(evolve(map)) == routes_of(solve(map, algorithm="exact"))


def test_the_cases_get_no_wrong_route_and_nearly_all_the_right_front():
    missed = []
    for case in CASES:
        request = dict(case["request"])
        map = Map.from_dict(request.pop("map"))
        result = evolve(map, options={"evaluations": 10_000}, **request)
        assert_legal(result, map, **request)
        assert [list(point.costs) for point in result.front] == [point["costs"] for point in case["front"]], case[
            "name"
        ]
        if [str(point.route_count) for point in result.front] != [point["route_count"] for point in case["front"]]:
            missed.append(result.route_count)
    assert all(found > 10**6 for found in missed)


@pytest.mark.parametrize("first_seed", [0, 50])
def test_whole_route_sets_are_those_of_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 50):
        map, request = random_query(seed)
        result = evolve(map, **request)
        if result.route_count < 2000:
            optimal = Rules(map, **request).optimal_routes()
            assert routes_of(result) == optimal, seed
            assert result.complete or all(np.less_equal(result.lower_bounds, costs).all() for costs in optimal)


@pytest.mark.parametrize("options", [{"guided": False, "evaluations": 300}, {"population": 2, "evaluations": 1}])
def test_routes_are_legal_however_poor_the_search(options):
    for seed in range(60):
        map, request = random_query(seed)
        result = evolve(map, options=options, **request)
        assert_legal(result, map, **request)
        assert result.front or result.complete or request["limits"]
        if result.route_count < 2000:
            routes_of(result)  # asserts that none is listed twice


def test_ties_on_open_ground_are_found_without_being_listed():
    result = evolve(Map(np.zeros((16, 16))), start=(0, 0), goal=(15, 15))
    assert front(result) == {(31,): math.comb(30, 15)}


def test_the_method_as_written_returns_only_routes_of_its_last_population():
    options = {"guided": False, "population": 30, "evaluations": 3000}
    assert 20 <= evolve(Map(np.zeros((6, 6))), start=(0, 0), goal=(5, 5), options=options).route_count <= 30


def test_a_population_smaller_than_the_answer_loses_none_of_it():
    map = load_map("roads-layers-40")
    result = evolve(map, options={"population": 4, "patience": 4000})
    assert routes_of(result) == routes_of(solve(map, algorithm="exact"))
    assert result.route_count > 4


def test_a_front_of_thousands_is_nearly_all_found():
    map = field(16, 5)
    optimal, found = front(solve(map, algorithm="exact")), front(evolve(map, options={"evaluations": 150_000}))
    assert len(optimal) > 2000
    assert len(found.keys() & optimal.keys()) > 0.9 * len(optimal)


def test_narrow_limits_lead_the_search_to_the_one_route_within():
    map = generate_map("layers", 64, seed=10)
    points = solve(map, algorithm="exact").front
    wanted = points[len(points) // 2]
    result = evolve(map, limits=dict(zip(map.objectives or ["length", *map.layers], wanted.costs, strict=True)))
    assert result.front == [wanted]


def test_no_route_within_the_limits_is_not_claimed_as_proven():
    result = evolve(draw("S...G"), limits={"length": 4})
    assert (result.route_count, result.complete, result.lower_bounds) == (0, False, (5,))
    assert "length at most 4" in result.reason


@pytest.mark.parametrize("guided", [True, False])
def test_a_seed_repeats_a_run(guided):
    map, options = generate_map("layers", 96, seed=2), {"guided": guided, "evaluations": 1000}
    one, again, other = (routes_of(evolve(map, seed, options=options)) for seed in (5, 5, 6))
    assert one == again != other


@pytest.mark.parametrize("guided", [True, False])
def test_every_route_evaluated_is_counted(guided, monkeypatch):
    sizes, evaluate = [], leg.evaluate_arcs
    monkeypatch.setattr(leg, "evaluate_arcs", lambda *given: sizes.append(len(given[1]) - 1) or evaluate(*given))
    result = evolve(generate_map("waypoints", 64, seed=2), options={"guided": guided, "evaluations": 4321})
    assert sum(sizes) <= result.evaluations == 4321
    assert guided or sum(sizes) == 4321


def test_patience_ends_a_search_that_finds_nothing_new():
    short, long = (evolve(draw("S. .G"), options={"patience": patience}) for patience in (100, 20_000))
    assert short.evaluations < 1000 < 20_000 < long.evaluations < 21_000
    assert short.reason is long.reason is None


@pytest.mark.parametrize("guided", [True, False])
def test_lower_bounds_are_each_objectives_optimum(guided):
    map, fields = field(14, 2), {"objectives": ["distance", "f1", "f2", "turns"], "moves": 8}
    best = np.min(list(front(solve(map, algorithm="exact", **fields))), axis=0)
    result = evolve(map, options={"guided": guided, "evaluations": 100}, **fields)
    assert result.lower_bounds == tuple(best)
    assert not guided or (np.min(list(front(result)), axis=0) == best).all()


@pytest.mark.parametrize("waypoints", [0, 3, 20])
@pytest.mark.parametrize("looks", [2, 6, 20, 100, 400])
def test_there_is_a_legal_route_whenever_the_time_ends(waypoints, looks, monkeypatch):
    map = field(40, 3)
    stops, ticks = scattered(map, waypoints), count()
    monkeypatch.setattr(clock, "now", lambda: next(ticks))  # every look at the clock takes a second
    result = evolve(map, waypoints=stops, time_limit=looks, options={"population": 20})
    assert next(ticks) < 1.3 * looks + 20
    assert "time_limit" in result.reason
    assert result.route_count > 0
    assert np.less_equal(result.lower_bounds, list(front(result))).all()
    assert_legal(result, map, waypoints=stops)


@pytest.mark.parametrize(("side", "megabytes"), [(200, 1), (40, 3)])
def test_there_is_a_legal_route_when_the_memory_ends(side, megabytes):
    map = field(side, 5)
    result = evolve(map, memory_limit=megabytes)
    assert "memory_limit" in result.reason
    assert result.route_count > 0
    assert_legal(result, map)


def test_a_short_trip_on_a_large_map_needs_only_its_window():
    values = np.random.default_rng(0).integers(1, 5, (600, 600))
    map = Map(np.zeros_like(values), layers={"risk": values}, start=(300, 300), goal=(306, 305))
    result = evolve(map, memory_limit=20)
    assert result.reason is None
    assert routes_of(result) == routes_of(solve(map, algorithm="exact"))


@pytest.mark.parametrize("megabytes", [5, 4096])
def test_a_cheap_road_far_from_the_trip_is_found_or_at_least_not_denied_by_the_bounds(megabytes):
    values = np.full((300, 300), 1000)
    values[:, 150] = values[:, 156] = values[0] = 1
    result = evolve(
        Map(np.zeros_like(values), layers={"toll": values}, start=(150, 200), goal=(156, 200)),
        objectives=["toll"],
        memory_limit=megabytes,
        options={"evaluations": 300},
    )
    assert result.lower_bounds <= (407,)
    assert result.evaluations > 0
    assert "memory_limit" in result.reason if megabytes == 5 else front(result) == {(407,): 1}


def test_progress_rises_and_can_end_the_search(monkeypatch):
    shares, ticks = [], count()
    monkeypatch.setattr(clock, "now", lambda: next(ticks))

    def progress(share):
        shares.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        evolve(field(20, 3), options={"evaluations": 5000}, progress=progress)
    assert shares == sorted(shares)
    assert len(set(shares)) > 3


def test_it_needs_no_exact_search():
    module = "manyways.solver.evolution.algorithms.mmea_ses"
    code = f"import sys, {module}; sys.exit('manyways.solver.exact.search' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("options", [{"population": 1}, {"evaluations": 0}, {"guided": "no"}, {"patience": -1}])
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=f"options.{next(iter(options))}"):
        evolve(draw("S.G"), options=options)
