"""`gap` is never too small, and never over `tolerance`."""

import itertools
import math

import numpy as np
import pytest

from manyways.maps import Map, generate_map
from manyways.solver import Result, solve
from manyways.solver.bounds import gap
from manyways.solver.exact import approximation, prover
from manyways.solver.search import clock
from manyways.solver.search.budget import OutOfTime
from tests.forcing import force_gates, force_weighted_bounds, force_windows
from tests.ground import random_trip
from tests.oracle import Rules, front


def true_gap(result, exact):
    found, optimal = (np.array([point.costs for point in each.front], float) for each in (result, exact))
    with np.errstate(divide="ignore", invalid="ignore"):
        factors = np.where(found[:, None] <= optimal, 1, found[:, None] / optimal)
    return factors.max(axis=2).min(axis=0).max() - 1


def check(map, request, result, exact):
    rules = Rules(map, **request)
    assert all(rules.price(route.cells) == route.costs for route in result.spread(8))
    if result.complete:
        assert (front(result), result.gap) == (front(exact), 0)
    elif result.gap is not None:
        assert true_gap(result, exact) <= result.gap + 1e-6  # costs are shown to six decimals
        assert all(np.less_equal(result.lower_bounds, np.min(list(front(exact)), axis=0)))


def trips(seeds):
    for seed in seeds:
        map, request = random_trip(seed, side=13, reach=6, objectives=(1, 2, 2, 3, 3, 4, 5))
        yield seed, map, request, solve(map, algorithm="exact", **request)


@pytest.mark.parametrize("first_seed", range(0, 160, 40))
def test_a_tolerance_is_proven(monkeypatch, first_seed):
    cases = list(trips(range(first_seed, first_seed + 40)))
    force_windows(monkeypatch)
    force_weighted_bounds(monkeypatch)
    for seed, map, request, exact in cases:
        tolerance = [0.01, 0.05, 0.3, 2][seed % 4]
        result = solve(map, algorithm="exact", tolerance=tolerance, **request)
        check(map, request, result, exact)
        assert result.gap <= tolerance, seed
        assert bool(result.front) == bool(exact.front)


@pytest.mark.parametrize("is_random", [False, True])
def test_no_route_is_lost_where_a_zone_is_split_at_a_gate(monkeypatch, is_random):
    cases = []
    for seed in range(400, 430):
        map, request = random_trip(seed, side=17, reach=8, objectives=(3, 3, 4), waypoints=(0, 1))
        request |= {"goals": [request.pop("goal"), *request["waypoints"]], "waypoints": []}
        cases.append((map, request, solve(map, algorithm="exact", **request)))

    gates = force_gates(monkeypatch, is_random)
    for map, request, exact in cases:
        result = solve(map, algorithm="exact", tolerance=0.001, **request)
        check(map, request, result, exact)
        assert result.gap <= 0.001
    assert sum(gates) > 30


@pytest.mark.parametrize(("algorithm", "tolerance"), [("exact", 0), ("exact", 0.02), ("auto", 0), ("auto", 0.02)])
def test_the_gap_holds_when_time_runs_out(monkeypatch, algorithm, tolerance):
    cases, gaps = list(trips(range(200, 230))), []
    force_weighted_bounds(monkeypatch)
    monkeypatch.setattr(clock, "now", itertools.count().__next__)  # every look at the clock takes a second
    for seed, map, request, exact in cases:
        result = solve(
            map, algorithm=algorithm, tolerance=tolerance, time_limit=40 * 2 ** (seed % 6), seed=1, **request
        )
        check(map, request, result, exact)
        gaps.append(result.gap)
    assert any(each and each > tolerance for each in gaps)


@pytest.mark.parametrize("algorithm", ["mmea-ses", "nsga2", "wolf-pack"])
def test_every_algorithm_proves_a_gap(monkeypatch, algorithm):
    monkeypatch.setattr(gap, "_ROUND_ARCS", 5000)  # so that the longer runs get weighted bounds
    for seed, map, request, exact in trips(range(300, 312)):
        evaluations = 1000 if seed % 2 else 300
        result = solve(map, algorithm=algorithm, options={"evaluations": evaluations}, seed=1, **request)
        check(map, request, result, exact)
        assert result.gap is not None or not result.front or 0 in result.lower_bounds


@pytest.fixture(scope="module")
def hills():
    y, x = np.mgrid[:60, :60] / 5
    layers = {"a": 2.1 + np.sin(x) + np.cos(y * 1.3), "b": 2.1 + np.cos(x * 0.7 + y) - np.sin(x)}
    return Map(np.zeros((60, 60)), layers=layers, start=(0, 0), goal=(59, 50), objectives=["a", "b"])


def test_a_tolerance_gives_few_points_and_a_gap_that_is_stored(hills):
    exact, result = solve(hills), solve(hills, tolerance=0.02)
    assert len(result.front) < 30 < 300 < len(exact.front)
    assert (result.complete, true_gap(result, exact) <= result.gap <= 0.02) == (False, True)
    assert Result.from_bytes(result.to_bytes(), hills).gap == result.gap == result.to_dict()["gap"]


@pytest.mark.parametrize(("memory_share", "is_proven"), [(0.125, True), (0, False)])
def test_the_exact_search_answers_a_tolerance_where_it_is_the_quicker(monkeypatch, hills, memory_share, is_proven):
    exact, turns = solve(hills), itertools.count()

    def advance_without_gain(*_):
        if next(turns) > 1000:
            raise OutOfTime
        return 10_000

    monkeypatch.setattr(prover, "MOST_ROWS", 0)
    monkeypatch.setattr(prover, "_EXACT_MEMORY", memory_share)
    monkeypatch.setattr(approximation.Approximation, "advance", advance_without_gain)
    result = solve(hills, algorithm="exact", tolerance=0.02)
    assert ("time limit" not in result.reason) == is_proven
    if is_proven:
        assert true_gap(result, exact) <= result.gap <= 0.02
        assert len(result.front) < 30


def test_each_point_keeps_the_ties_that_were_found():
    map = Map(
        np.zeros((6, 6)), layers={"risk": np.tri(6) + 10}, start=(0, 0), goal=(5, 5), objectives=["risk", "turns"]
    )
    assert front(solve(map, tolerance=0.5)).items() <= front(solve(map)).items()
    assert solve(map, tolerance=0.5, objectives=["length"]).route_count == math.comb(10, 5)


def test_progress_knows_the_gap_so_far(monkeypatch, hills):
    gaps = []
    monkeypatch.setattr(clock, "now", itertools.count().__next__)
    solve(hills, tolerance=0.001, time_limit=math.inf, progress=lambda share: gaps.append(share.gap))
    proven = [each for each in gaps if each is not None]
    assert len(set(proven)) > 1
    assert proven == sorted(proven, reverse=True)


def test_a_tolerance_helps_with_one_objective_and_many_waypoints(monkeypatch):
    monkeypatch.setattr(prover, "FIRST_STEPS", 100)  # or the exact search would end first
    map = generate_map("waypoints", 96, seed=3, layers=1, waypoints=50)
    result = solve(map, objectives=["length"], tolerance=0.3, algorithm="exact")
    assert result.gap <= 0.3
    assert Rules(map, objectives=["length"]).price(result.route(0).cells)[0] <= 1.3 * result.lower_bounds[0]


def test_limits_that_no_route_keeps_are_proven_under_a_tolerance(monkeypatch, hills):
    (least_a, _), *_, (_, least_b) = front(solve(hills, tolerance=0.001))
    force_weighted_bounds(monkeypatch)
    result = solve(hills, tolerance=0.05, limits={"a": least_a * 1.01, "b": least_b * 1.01})
    assert (result.complete, result.front) == (True, [])
