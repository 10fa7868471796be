"""The exact search where brute force cannot unpack_origin, and at its limits."""

import itertools
import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from manyways.maps import Map, generate_map
from manyways.solver import solve
from manyways.solver.search import clock
from manyways.solver.search.budget import Budget
from tests.oracle import Rules, front, routes_of
from tests.samples import draw


def field(side, layers, values=(1, 11), seed=0):
    rng = np.random.default_rng(seed)
    weights = {f"f{i}": rng.integers(*values, (side, side)) for i in range(layers)}
    return Map(np.zeros((side, side), bool), layers=weights, start=(0, 0), goal=(side - 1, side - 1))


@pytest.fixture
def ticking(monkeypatch):
    """A clock that gains a second each time it is read."""
    monkeypatch.setattr(clock, "now", itertools.count().__next__)


@pytest.mark.parametrize(("layers", "values"), [(15, (1, 11)), (15, (1, 10**11)), (5, (0, 2)), (3, (0, 10**6))])
def test_up_to_16_objectives_of_any_size(layers, values):
    map = field(4, layers, values)
    assert routes_of(solve(map, algorithm="exact")) == Rules(map).optimal_routes()


def test_a_detour_far_dearer_than_the_bound_widens_its_field():
    blocked = np.zeros((3, 300), bool)
    blocked[1, 1:-1:2] = True  # a ladder: its short arcs make the first guess at the widths too small
    layers = {f"f{i}": [[i % 2] * 300, [0] * 300, [1 - i % 2] * 300] for i in range(15)}
    result = solve(Map(blocked, layers=layers, start=(0, 1), goal=(299, 1)), algorithm="exact", limits={"length": 302})
    assert [point.costs for point in result.front] == [(302, *[0, 299] * 7, 0), (302, *[299, 0] * 7, 299)]


@pytest.mark.parametrize("seed", range(6))
def test_any_order_is_the_best_of_all_given_orders(seed):
    map = generate_map("waypoints", 40, seed=seed, layers=1, waypoints=4)
    routes = {}
    for order in itertools.permutations(map.waypoints):
        for route in solve(map, waypoints=order, waypoint_order="given", algorithm="exact").routes():
            routes[route.cells.tobytes()] = route.costs
    counts = Counter(routes.values())
    costs = np.array(list(counts))
    best = {point: count for point, count in counts.items() if (costs <= point).all(axis=1).sum() == 1}
    assert front(solve(map, algorithm="exact")) == best


def test_twenty_waypoints_need_no_table_of_all_subsets():
    map = generate_map("waypoints", 96, seed=1, layers=1, waypoints=20)
    result = solve(map, algorithm="exact", memory_limit=64)
    assert result.complete
    assert all(Rules(map).price(route.cells) == route.costs for route in result.spread(20))


@pytest.mark.parametrize("order", ["any", "given"])
def test_sixty_four_waypoints(order):
    result = solve(draw("S" + "Y" * 64 + "G"), waypoint_order=order, algorithm="exact")
    assert front(result) == {(66,): 1}


@pytest.mark.parametrize(("limit", "word"), [({"time_limit": 6}, "time"), ({"memory_limit": 3}, "memory")])
def test_a_limit_leaves_the_points_proven_so_far(ticking, limit, word):
    map = field(26, 3)
    whole = front(solve(map, algorithm="exact", time_limit=math.inf))
    part = solve(map, algorithm="exact", **{"time_limit": math.inf} | limit)
    assert not part.complete
    assert f"raise {word}_limit" in part.reason
    assert 0 < len(part.front) < len(whole)
    assert all(0 < point.route_count <= whole[point.costs] for point in part.front)
    assert part.lower_bounds == tuple(np.min(list(whole), axis=0))


@pytest.mark.parametrize("objectives", [["length"], ["length", "turns"]])
@pytest.mark.parametrize(("limit", "word"), [({"time_limit": 0.5}, "time"), ({"memory_limit": 1}, "memory")])
def test_a_limit_before_the_first_route_is_not_taken_for_no_route(ticking, objectives, limit, word):
    result = solve(field(600, 0), objectives=objectives, algorithm="exact", **limit)
    assert (result.complete, result.route_count) == (False, 0)
    assert word in result.reason


def test_progress_rises_and_what_it_raises_ends_the_search(ticking):
    shares = []

    def cancel_later(share):
        shares.append(share)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(field(60, 4), algorithm="exact", time_limit=1000, progress=cancel_later)
    assert 0 < shares[0] < shares[1] < shares[2] < 1


def test_threads_share_a_map():
    map = field(14, 3)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: solve(map, algorithm="exact").to_bytes(), range(8)))
    assert set(results) == {solve(map, algorithm="exact").to_bytes()}


def test_counting_that_outlasts_the_time_limit_leaves_one_route_a_point(monkeypatch):
    monkeypatch.setattr(Budget, "extended", lambda budget, seconds: Budget(0))
    result = solve(field(500, 0), algorithm="exact")
    assert (front(result), result.complete, result.gap) == ({(999,): 1}, False, 0)
    assert "counting" in result.reason
    assert Rules(result.map).price(result.route(0).cells) == (999,)
