"""Regions and weighted bounds drop no optimal route, and no tie."""

import numpy as np
import pytest

from manyways.maps import Map
from manyways.solver import solve
from manyways.solver.bounds.region import find_region
from manyways.solver.exact.prover import Prover
from manyways.solver.finishing import finish
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.query.query import make_query
from manyways.solver.request import make_request
from manyways.solver.search.budget import Budget
from tests.counting import counted_front
from tests.forcing import force_weighted_bounds, force_windows
from tests.ground import random_trip
from tests.oracle import Rules, front, routes_of
from tests.samples import random_query


def region_of(map, **request):
    return find_region(GridProblem(make_query(map, **request)), Budget())


@pytest.mark.parametrize("first_seed", range(2000, 2400, 100))
def test_with_both_forced_on_whole_route_sets_are_those_of_brute_force(monkeypatch, first_seed):
    force_windows(monkeypatch)
    force_weighted_bounds(monkeypatch)
    for seed in range(first_seed, first_seed + 100):
        map, request = random_query(seed, 6)
        result = solve(map, algorithm="exact", **request)
        assert result.complete
        if result.route_count < 500:
            assert routes_of(result) == Rules(map, **request).optimal_routes(), seed


@pytest.mark.parametrize("first_seed", range(0, 120, 30))
def test_with_both_forced_on_counts_are_those_of_the_plain_search(monkeypatch, first_seed):
    force_windows(monkeypatch)
    force_weighted_bounds(monkeypatch)
    for seed in range(first_seed, first_seed + 30):
        map, request = random_trip(seed, side=14, reach=3)
        assert front(solve(map, algorithm="exact", **request)) == counted_front(Rules(map, **request)), seed


@pytest.mark.parametrize("first_seed", range(0, 30, 10))
def test_short_trips_on_large_maps_are_those_of_the_plain_search(first_seed):
    sizes = []
    for seed in range(first_seed, first_seed + 10):
        map, request = random_trip(seed, side=120, reach=3, free=False)
        assert front(solve(map, **request)) == counted_front(Rules(map, **request)), seed
        sizes.append(len(region_of(map, **request).network.marks))
    assert np.median(sizes) < 120 * 120 / 4


def test_on_open_ground_weighted_bounds_leave_a_narrow_band_and_the_same_counts():
    layers = dict(zip("ab", np.random.default_rng(1).integers(1, 6, (2, 44, 44)), strict=True))
    map = Map(np.zeros((44, 44)), layers=layers, start=(0, 0), goal=(43, 43), objectives=["a", "b"])
    problem = GridProblem(make_query(map))
    prover = Prover(problem, find_region(problem, Budget()))
    prover.lower_gap(Budget(), 0.02)
    prover.prove(Budget())
    assert len(prover.weighted.nodes) < 44 * 44 / 2
    result = finish(make_request(map, {}), problem, prover.optimal(), Budget())
    assert front(result) == counted_front(Rules(map))


@pytest.mark.parametrize("objectives", [["length"], ["length", "turns"], ["length", "congestion"]])
def test_the_best_route_may_leave_the_start_in_the_wrong_direction(objectives):
    blocked = np.zeros((112, 112), bool)
    blocked[54, 36:59] = blocked[58, 36:59] = blocked[54:59, 58] = True  # a deep pocket, closed towards the goal
    map = Map(blocked, start=(56, 56), goal=(60, 56), objectives=objectives)
    result = solve(map)
    assert result.front[0].costs[0] == 53
    assert front(result) == counted_front(Rules(map))


@pytest.mark.parametrize("objectives", [["cost"], ["length", "cost"]])
def test_a_cheap_road_far_from_the_straight_line_is_found(objectives):
    cost, blocked = np.full((150, 150), 40), np.zeros((150, 150), bool)
    cost[20:76, 70] = cost[20:76, 80] = cost[20, 70:81] = 1
    map = Map(blocked, layers={"cost": cost}, start=(70, 75), goal=(80, 75), objectives=objectives)
    result = solve(map)
    assert result.front[-1].costs[-1] == 121
    assert front(result) == counted_front(Rules(map))


def test_free_cells_lead_round_a_toll_at_any_distance():
    toll = np.zeros((110, 110))
    toll[1:, 55] = 1
    map = Map(np.zeros((110, 110)), layers={"toll": toll}, start=(54, 60), goal=(56, 60))
    assert front(solve(map)) == {(3, 1): 1, (123, 0): 1}
    assert front(solve(map, objectives=["toll"])) == {(0,): 1}


def test_where_an_objective_is_free_and_at_its_least_no_flood_is_needed():
    map = Map(np.zeros((500, 500)), start=(250, 250), goal=(260, 255))
    assert len(region_of(map, objectives=["length", "congestion", "turns"]).network.marks) < 2500


def test_a_limit_keeps_the_region_small():
    toll = np.zeros((500, 500))
    toll[1:, 255] = 1
    map = Map(np.zeros((500, 500)), layers={"toll": toll}, start=(250, 250), goal=(260, 250))
    assert len(region_of(map, limits={"length": 20}).network.marks) < 2500
    assert front(solve(map, limits={"length": 20})) == {(11, 1): 1}


def test_the_result_is_the_same_for_any_number_of_threads():
    layers = dict(zip("ab", np.random.default_rng(2).integers(1, 11, (2, 130, 130)), strict=True))
    map = Map(np.zeros((130, 130)), layers=layers, start=(0, 0), goal=(129, 129), objectives=["a", "b"])
    for tolerance in (0, 0.01):
        assert len({solve(map, threads=threads, tolerance=tolerance).to_bytes() for threads in (1, 2, 5)}) == 1


def test_limits_that_can_each_be_kept_but_not_together(monkeypatch):
    layers = dict(zip("ab", np.random.default_rng(3).integers(1, 11, (2, 40, 40)), strict=True))
    map = Map(np.zeros((40, 40)), layers=layers, start=(0, 0), goal=(39, 39), objectives=["a", "b"])
    points = solve(map).front
    a, b = points[len(points) // 2].costs
    force_weighted_bounds(monkeypatch)
    result = solve(map, limits={"a": 0.95 * a, "b": 0.95 * b}, algorithm="exact")
    assert (result.complete, result.front) == (True, [])
