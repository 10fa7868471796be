import math

import numpy as np
import pytest

from manyways.maps import Map, generate_map
from manyways.solver import solve
from manyways.solver.evolution.waypoints import split
from manyways.solver.evolution.waypoints.plan import Plan
from tests.legs import field, leg, scattered
from tests.oracle import Rules, front, routes_of
from tests.samples import draw


def evolve(map, **fields):
    return solve(map, algorithm="mmea-ses", seed=1, time_limit=math.inf, **fields)


def test_a_waypoint_in_a_dead_end_is_walked_twice_and_its_turn_paid():
    map = draw("""
        S...G
        ##.##
        ##Y##
    """)
    assert front(evolve(map, objectives=["length", "turns"])) == {(9, 3): 1}


def test_a_route_that_fits_two_orders_counts_once():
    assert front(evolve(draw("S.Y.Y.G"))) == {(7,): 1}
    assert front(evolve(draw("Y.S.Y.G"), waypoint_order="any")) == {(9,): 1}


def test_a_leg_keeps_a_worse_route_that_saves_the_turn_at_its_waypoint():
    map = draw("""
        S.R##
        .#.##
        ..Y##
        ##G##
    """)
    assert front(evolve(map, objectives=["congestion", "turns"])) == {(0, 2): 1, (1, 1): 1}


@pytest.mark.parametrize("guided", [True, False])
def test_the_ties_of_legs_multiply(guided):
    stops = [(2 * i, 2 * i) for i in range(22)]
    fields = {"start": stops[0], "goal": stops[-1], "waypoints": stops[1:-1], "waypoint_order": "given"}
    y, x = np.indices((43, 43))
    result = evolve(Map(abs(x - y) > 2), options={"guided": guided, "evaluations": 21_000}, **fields)
    assert front(result) == {(85,): 6**21}


def test_every_order_shares_one_leg_for_each_pair_of_stops():
    plan = Plan(leg(field(9), waypoints=[(2, 0), (4, 4), (0, 6), (8, 2)]).context, True)
    assert len(plan.legs) == 4 + math.comb(4, 2) + 4


@pytest.mark.parametrize("waypoints", [3, 6])
def test_a_handful_of_waypoints_get_the_exact_answer(waypoints):
    map = generate_map("layers", 32, seed=waypoints)
    stops = scattered(map, waypoints)
    result, exact = evolve(map, waypoints=stops), solve(map, algorithm="exact", waypoints=stops)
    assert routes_of(result) == routes_of(exact)
    assert result.lower_bounds == tuple(np.min(list(front(exact)), axis=0))


def test_the_order_of_more_waypoints_is_searched():
    map = generate_map("waypoints", 40, seed=4)
    stops = scattered(map, 12)
    found = front(evolve(map, waypoints=stops, options={"evaluations": 20_000}))
    optimal = front(solve(map, algorithm="exact", waypoints=stops))
    assert (np.min(list(found), axis=0) == np.min(list(optimal), axis=0)).all()


@pytest.mark.parametrize("order", ["any", "given"])
@pytest.mark.parametrize("guided", [True, False])
def test_64_waypoints_get_legal_routes_near_the_bound(order, guided):
    map = field(20)
    fields = {"waypoints": scattered(map, 64), "waypoint_order": order, "objectives": ["length", "turns"]}
    result = evolve(map, options={"guided": guided, "evaluations": 8000}, **fields)
    rules = Rules(map, **fields)
    assert all(rules.price(route.cells) == route.costs for route in result.sample(20, seed=0))
    assert result.lower_bounds[0] <= result.front[0].costs[0] <= (1.05 if guided else 1.5) * result.lower_bounds[0]


@pytest.mark.parametrize("name", ["_BYTES_PER_SUM", "_BYTES_PER_EDGE"])
def test_a_join_that_must_be_thinned_keeps_each_objectives_optimum_and_says_so(name, monkeypatch):
    map, fields = field(14, 2), {"waypoints": [(4, 6), (10, 8)], "options": {"evaluations": 6000}}
    whole = evolve(map, **fields)
    monkeypatch.setattr(split, name, 1e12)
    thinned = evolve(map, **fields)
    assert len(thinned.front) < len(whole.front)
    assert "memory_limit" in thinned.reason
    assert tuple(np.min(list(front(thinned)), axis=0)) == thinned.lower_bounds
    assert all(Rules(map, **fields).price(route.cells) == route.costs for route in thinned.spread(50))
