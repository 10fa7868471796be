import math
import random

import numpy as np
import pytest

from manyways.maps import Map
from manyways.solver import InputError, solve
from manyways.solver.query.query import make_query
from manyways.solver.request import check_request
from tests.oracle import front
from tests.samples import draw

RING = draw("..R.. S###G .....", layers={"risk": [[0] * 5, [0] * 5, [0, 0.5, 0, 0, 0]]})


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"start": [1, 1]}, "blocked_cell", "start [1, 1] is blocked; the nearest open cell is [1, 0]"),
        ({"goal": [1, 4]}, "cell_off_map", "y from 0 to 2"),
        ({"goal": [1.5, 0]}, "invalid_cell", "two whole numbers"),
        ({"start": "0,1"}, "invalid_cell", "[x, y]"),
        ({"waypoints": [0, 0]}, "invalid_cell", "A list of one cell is written [[x, y]]"),
        ({"waypoints": [[0, 0]] * 65}, "invalid_value", "at most 64"),
        ({"avoid": [[0, 1]]}, "blocked_cell", "closed by avoid"),
        ({"clearance": 0.6}, "blocked_cell", "clearance of 0.6"),
        ({"clearance": 50}, "blocked_cell", "no cell is open"),
        ({"start": [2, 1], "snap": 0.5}, "blocked_cell", "1 away, and snap is 0.5"),
        ({"objectives": ["lenght"]}, "unknown_objective", "Did you mean 'length'?"),
        ({"objectives": "length"}, "invalid_value", "must be a list"),
        ({"objectives": []}, "invalid_value", "1 to 16"),
        ({"limits": {"turns": 2}}, "unknown_objective", "not among this query's objectives"),
        ({"limits": {"risk": math.nan}}, "invalid_value", "limits.risk"),
        ({"moves": 6}, "invalid_value", "4 or 8"),
        ({"waypoint_order": "fixed"}, "invalid_value", "'any' or 'given'"),
        ({"units": "metres", "start": [9, 9]}, "cell_off_map", "[0.0, 0.0] and [5.0, 3.0] in metres"),
        ({"algorithm": "exakt"}, "unknown_algorithm", "Did you mean 'exact'?"),
        ({"algorithm": "exact", "options": {"population": 9}}, "unknown_option", "exact has no option"),
        ({"algorithm": "mmea-ses", "options": {"population": True}}, "invalid_value", "options.population"),
        ({"seed": -1}, "invalid_value", "seed"),
        ({"time_limit": 0}, "invalid_value", "time_limit"),
        ({"memory_limit": "1G"}, "invalid_value", "must be a number"),
    ],
)
@pytest.mark.parametrize("call", [solve, check_request])
def test_a_bad_field_is_refused_with_the_fix(call, fields, code, words):
    with pytest.raises(InputError) as refusal:
        call(RING, **fields)
    assert refusal.value.code == code
    assert words in str(refusal.value)


def test_default_objectives_follow_the_map_and_the_moves():
    assert solve(RING).objectives == ("length", "congestion", "risk")
    assert solve(RING, moves=8).objectives == ("distance", "congestion", "risk")
    assert solve(RING.replace(objectives=["turns"])).objectives == ("turns",)


def test_cells_may_be_arrays():
    result = solve(RING, start=np.array([0, 0]), waypoints=np.array([[2, 2]]), avoid=np.empty((0, 2)), moves=np.int8(4))
    assert front(result) == {(8, 0, 0.5): 1, (12, 1, 0): 1}


def test_a_sum_that_could_overflow_is_refused():
    map = draw("S...G", layers={"toll": [[0.000001, 1e12, 1e12, 1e12, 1]]})
    with pytest.raises(InputError, match="'toll' over a route could overflow"):
        check_request(map)
    assert front(solve(map, objectives=["length"])) == {(5,): 1}
    assert front(solve(draw("S...G", layers={"toll": [[1e12] * 5]}))) == {(5, 5e12): 1}


def test_a_cost_as_shown_is_a_limit_that_admits_it():
    map = draw("S..... ...... .....G")
    assert front(solve(map, moves=8, limits={"distance": 5.828427})) == {(5.828427,): 10}
    assert front(solve(map, moves=8, limits={"distance": 5.828426})) == {}


def test_a_cost_that_was_rounded_for_showing_is_such_a_limit_too():
    room = Map(np.zeros((251, 251)), start=(0, 0), goal=(250, 250))
    assert front(solve(room, moves=8, limits={"distance": 353.55339})) == {(353.55339,): 1}  # 353.5533905
    for seed in range(20):
        map = draw("S... ...G", layers={"toll": np.random.default_rng(seed).random((2, 4)) * 1e11})
        best = front(solve(map, objectives=["toll"]))
        assert front(solve(map, objectives=["toll"], limits={"toll": min(best)[0]})) == best


def test_arguments_that_only_python_can_give():
    assert solve(RING, time_limit=10**400).complete
    with pytest.raises(InputError, match="progress must be a function"):
        solve(RING, progress=5)
    with pytest.raises(InputError, match="map must be a Map"):
        solve({"grid": ["SG"]})


def test_no_route_names_the_cause():
    assert solve(draw("S.#G")).reason == "goal [3, 0] is cut off from start [0, 0]"
    assert solve(draw("SG#Y"), algorithm="mmea-ses").reason == "waypoint [3, 0] is cut off from start [0, 0]"
    assert "closed by avoid" in solve(draw("S.G"), avoid=[(1, 0)]).reason
    over = solve(RING, limits={"congestion": 0, "risk": 0.4})
    assert (over.complete, over.route_count) == (True, 0)
    assert over.reason == "no route keeps within the limits: congestion at most 0, risk at most 0.4"


def test_free_steps_are_reported():
    assert solve(RING, objectives=["risk"]).tie_break == "length"
    assert solve(RING).tie_break is None


@pytest.mark.parametrize("clearance", [0.01, 0.05, 0.06, 0.1, 0.15, 0.25, 0.31])
def test_clearance_closes_the_cells_where_a_disc_would_overlap_a_wall(clearance):
    rng = random.Random(1)
    walls = [(rng.randrange(6, 24), rng.randrange(14)) for _ in range(6)]
    cells = [[(x, y) for x in range(24)] for y in range(14)]
    map = Map([[cell in walls for cell in row] for row in cells], cell_size=0.1, start=(0, 0), goal=(0, 1))

    def gap(cell):
        return min(math.hypot(*(max(abs(a - b) - 0.5, 0) for a, b in zip(cell, w, strict=True))) for w in walls) / 10

    expected = [[gap(cell) < clearance - 1e-12 for cell in row] for row in cells]
    assert make_query(map, clearance=clearance).closed.tolist() == expected


def test_snap_moves_a_blocked_stop_and_says_so():
    result = solve(RING, waypoints=[(2, 1)], snap=1)
    assert result.waypoints == ((2, 0),)
    assert result.to_dict()["snapped"] == [{"field": "waypoints[0]", "given": [2, 1], "used": [2, 0]}]


def test_stops_in_metres_give_routes_in_metres():
    map = Map([[0, 0, 0], [0, 1, 0]], cell_size=0.1, origin=(-1, 2, 0))
    (route,) = solve(map, units="metres", start=(-0.99, 2.01), goal=(-0.8, 2.1)).to_dict()["routes"]
    assert route["cells"] == [[0, 1], [0, 0], [1, 0], [2, 0]]
    assert route["positions"] == [[-0.95, 2.05], [-0.95, 2.15], [-0.85, 2.15], [-0.75, 2.15]]
    with pytest.raises(InputError, match="set units to metres"):
        solve(map, start=(-0.99, 2.01), goal=(0, 0))
