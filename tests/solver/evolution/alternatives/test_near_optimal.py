import numpy as np
import pytest

from manyways.maps import Map, generate_map
from manyways.solver import Result, solve
from manyways.solver.warm import warm
from tests.oracle import Rules, front
from tests.samples import draw

TWO_ROADS = """
    S......................................G
    .######################################.
    ........................................
"""


@pytest.fixture(scope="module", autouse=True)
def kernels():
    warm(["commea"], None)


def commea(map, options=None, seed=1, **request):
    options = {"population": 40, "evaluations": 1500} | (options or {})
    return solve(map, algorithm="commea", options=options, seed=seed, **request)


def costs(result):
    return [alternative.costs for alternative in result.alternatives]


def test_the_other_road_is_an_alternative_apart_from_the_front():
    map = draw(TWO_ROADS)
    result = commea(map)
    assert front(result) == {(40,): 1}
    (alternative,) = Result.from_bytes(result.to_bytes(), map).alternatives
    assert alternative.costs == Rules(map).price(alternative.cells) == (44,)
    assert alternative.overlap == round(2 * 2 / (40 + 44), 6)


@pytest.mark.parametrize(
    ("options", "request_"),
    [({"epsilon": 0}, {}), ({"epsilon": 0.09}, {}), ({"max_overlap": 0.1}, {}), ({}, {"limits": {"length": 43}})],
)
def test_it_is_held_to_epsilon_overlap_and_limits(options, request_):
    assert costs(commea(draw(TWO_ROADS), options, **request_)) == []


@pytest.mark.parametrize("guided", [True, False])
def test_a_distant_road_5_percent_longer_and_no_step_aside_on_the_wide_short_one(guided):
    blocked = np.zeros((6, 120), int)
    blocked[3, 1:-1] = 1
    # Unguided, about one seed in six finds the straight line on so wide a road.
    result = commea(Map(blocked, start=(0, 1), goal=(119, 1)), {"guided": guided, "evaluations": 4000}, seed=8)
    assert front(result) == {(120,): 1}
    assert costs(result) == [(126,)]
    assert set(result.alternatives[0].cells[1:-1, 1]) >= {4}


@pytest.mark.parametrize("moves", [4, 8])
def test_an_open_room_has_only_wiggles(moves):
    room = Map(np.zeros((21, 40), int), start=(0, 10), goal=(39, 10))
    assert costs(commea(room, {"epsilon": 0.4}, moves=moves)) == []


def test_worse_in_one_objective_by_more_than_epsilon_is_no_alternative():
    map = draw(TWO_ROADS, layers={"toll": [[1] * 40, [0] * 40, [1.05] * 40]})
    assert costs(commea(map, {"epsilon": 0.07})) == []
    assert costs(commea(map, {"epsilon": 0.11})) == [(44, 44.0)]


def test_several_legs_change_at_once():
    map = draw("""
        S...................Y...................G
        .###################.###################.
        .........................................
    """)
    assert costs(commea(map, {"epsilon": 0.2})) == [(49,)]


def test_alternatives_are_legal_and_near_the_front_under_every_rule():
    seen = 0
    for seed in range(24):
        map = generate_map("waypoints", 30, seed=seed, waypoints=1 + seed % 3)
        objectives = [["length"], ["length", "turns"], ["intersections"], ["distance", "f1"]][seed % 4]
        request = {
            "objectives": objectives,
            "waypoint_order": ["any", "given"][seed % 5 == 0],
            "moves": 4 << seed // 20,
        }
        result = commea(map, {"epsilon": 1, "max_overlap": 0.8, "evaluations": 400}, **request)
        for alternative in result.alternatives:
            assert Rules(map, **request).price(alternative.cells) == alternative.costs
            points = np.array([point.costs for point in result.front])
            assert (points <= alternative.costs).all(axis=1).any()
            assert (alternative.costs <= 2 * points + 1e-5).all(axis=1).any()
            seen += 1
    assert seen >= 5
