import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from manyways.maps import InputError, Map, generate_map
from manyways.solver import Result, solve
from tests.oracle import Rules, front
from tests.samples import draw

TWO_ROADS = """
    S......................................G
    .######################################.
    ........................................
"""


def costs(result):
    return [alternative.costs for alternative in result.alternatives]


def three_roads(wide, size=(60, 420), corner=(20, 5)):
    """After a common stretch of 9 steps, a road of 400 cells in all, and others that are 20 and 32 steps longer."""
    blocked, (y, x) = np.ones(size, bool), corner
    blocked[y, x : x + 400] = False
    for top in y - wide // 2, y - 10 - wide + 1, y + 16:
        blocked[top : top + wide, x + 9 : x + 400] = False
    blocked[y - 10 : y + 17, [x + 9, x + 399]] = False
    return Map(blocked, start=(x, y), goal=(x + 399, y))


@pytest.mark.parametrize("wide", [1, 3])
@pytest.mark.parametrize("waypoints", [[], [(10, 20)]])
@pytest.mark.parametrize("algorithm", ["auto", "exact", "nsga2"])
def test_the_roads_5_and_8_percent_longer_and_no_wiggle(wide, waypoints, algorithm):
    options = {"population": 10, "evaluations": 300} if algorithm == "nsga2" else None
    request = {"waypoints": waypoints, "algorithm": algorithm, "options": options, "seed": 1}
    result = solve(three_roads(wide), alternatives=5, **request)
    assert costs(result)[-2:] == [(420,), (432,)]
    assert len(costs(result)) == 2 or result.front[0].costs != (400,)


def test_the_best_come_first_and_survive_storing():
    map = three_roads(3)
    result = Result.from_bytes(solve(map, alternatives=1).to_bytes(), map)
    assert result.complete
    assert front(result) == {(400,): 1}
    assert costs(result) == [Rules(map).price(result.alternatives[0].cells)] == [(420,)]


@pytest.mark.parametrize("request_", [{"alternatives": 0}, {"slack": 0.09}, {"limits": {"length": 43}}])
def test_it_is_held_to_slack_and_limits(request_):
    assert costs(solve(draw(TWO_ROADS), alternatives=1)) == [(44,)]
    assert costs(solve(draw(TWO_ROADS), **{"alternatives": 1} | request_)) == []


@pytest.mark.parametrize("moves", [4, 8])
@pytest.mark.parametrize("goal", [(39, 10), (39, 20)])
def test_an_open_room_has_only_wiggles(moves, goal):
    room = Map(np.zeros((21, 40), int), start=(0, 10), goal=goal)
    assert costs(solve(room, alternatives=3, slack=0.4, moves=moves)) == []


def test_a_ring_that_no_route_can_reach_changes_nothing():
    blocked = np.ones((7, 40), bool)
    blocked[:3], blocked[4:, :9], blocked[5, 1:8] = draw(TWO_ROADS).blocked, False, True
    assert costs(solve(Map(blocked, start=(0, 0), goal=(39, 0)), alternatives=1, slack=0.5)) == [(44,)]


@pytest.mark.parametrize(("arrow", "expected"), [(">", [(44,)]), ("<", [])])
def test_a_one_way_road_is_an_alternative_only_along_its_arrow(arrow, expected):
    map = Map.from_dict({"grid": [*TWO_ROADS.split()[:2], "." * 20 + arrow + "." * 19]})
    assert costs(solve(map, alternatives=1)) == expected


def test_slack_holds_in_every_objective():
    map = draw(TWO_ROADS, layers={"toll": [[1] * 40, [0] * 40, [1.2] * 40]})
    assert costs(solve(map, alternatives=1, slack=0.2)) == []
    assert costs(solve(map, alternatives=1, slack=0.26)) == [(44, 50.0)]


def test_several_legs_change_at_once():
    map = draw("""
        S...................Y...................Y...................G
        .###################.###################.###################.
        .............................................................
    """)
    result = solve(map, alternatives=1, slack=0.2)
    assert len(result.alternatives) == 1
    assert costs(result)[0] > (65,)


def test_two_detours_that_are_each_too_short_make_one_alternative():
    map = draw("""
        S.............................................G
        .####################.###.####################.
        ......................###......................
    """)
    assert costs(solve(map, alternatives=2, slack=0.2)) == [(55,)]


def test_an_alternative_far_outside_the_region_of_the_optimal_routes():
    blocked, toll = np.ones((400, 400), bool), np.full((400, 400), 0.001)
    blocked[200, 190:211] = blocked[100, 190:211] = blocked[100:201, [190, 210]] = False
    toll[200, 200], toll[100, 200] = 100, 105
    map = Map(blocked, layers={"toll": toll}, start=(190, 200), goal=(210, 200))
    assert costs(solve(map, objectives=["toll"], alternatives=2)) == [(105.22,)]


def test_alternatives_are_legal_near_the_front_and_repeatable_under_every_rule():
    seen = 0
    for seed in range(40):
        map = generate_map("waypoints", 30, seed=seed, waypoints=1 + seed % 3)
        request = {
            "objectives": [["length"], ["length", "turns"], ["intersections"], ["distance", "f1"]][seed % 4],
            "waypoint_order": ["any", "given"][seed % 5 == 0],
            "moves": 4 << seed // 30,
            "waypoints": [] if seed % 7 < 3 else None,
        }
        result, again = (solve(map, alternatives=3, slack=1, **request) for _ in range(2))
        assert result.to_bytes() == again.to_bytes()
        assert front(result) == front(solve(map, **request))
        points = np.array([point.costs for point in result.front])
        for alternative in result.alternatives:
            assert Rules(map, **request).price(alternative.cells) == alternative.costs
            assert (alternative.costs <= 2 * points + 1e-5).all(axis=1).any()
            assert alternative.overlap < 0.8
            seen += 1
    assert seen >= 10


@pytest.mark.parametrize("objectives", [["a"], ["a", "b"], ["a", "turns"]])
def test_on_rough_ground_nothing_near_an_alternative_dominates_it_and_it_is_near_no_other_route(objectives):
    seen = 0
    for seed in range(12):
        layers = dict(zip("ab", np.random.default_rng(seed).integers(1, 100, (2, 24, 24)), strict=True))
        map = Map(np.zeros((24, 24)), layers=layers, start=(0, 0), goal=(23, 23))
        result = solve(map, objectives=objectives, alternatives=3, slack=0.5)
        others = [route.cells for route in result.routes(limit=500)]
        for alternative in result.alternatives:
            near = np.zeros((24, 24), bool)
            near[tuple(alternative.cells.T[::-1])] = True
            near = binary_dilation(near, iterations=2)
            assert front(solve(map.replace(blocked=~near), objectives=objectives)).get(alternative.costs)
            assert all(near[tuple(cells.T[::-1])].mean() <= 0.5 for cells in others)
            others.append(alternative.cells)
            seen += 1
    assert seen >= 5


def test_when_memory_runs_out_the_front_stands_and_the_reason_says_so():
    room = Map(np.zeros((300, 300)), start=(0, 150), goal=(299, 150))
    result = solve(room, alternatives=1, slack=1, memory_limit=4)
    assert (result.complete, front(result), costs(result)) == (True, {(300,): 1}, [])
    assert "alternatives reached the memory limit" in result.reason


def test_no_route_and_standing_still_have_none():
    assert costs(solve(draw("S#G"), alternatives=1)) == costs(solve(draw("S.G"), goal=(0, 0), alternatives=1)) == []


@pytest.mark.parametrize("fields", [{"alternatives": -1}, {"alternatives": 1.5}, {"alternatives": 21}, {"slack": -0.1}])
def test_bad_values_are_refused(fields):
    with pytest.raises(InputError) as error:
        solve(draw("S.G"), **fields)
    assert error.value.field in fields
