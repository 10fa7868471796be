"""Places, closures and refusals on road maps."""

import numpy as np
import pytest

from manyways.maps import RoadMap
from manyways.maps.roads.parts import Shapes
from manyways.solver import InputError, solve
from tests.roads import roads
from tests.samples import draw

# The block b-c-d-e lies beside the street a-b-f.
BLOCK = "a>b 1, b>f 1, b>c 1, c>d 1, d>e 1, e>b 1"
LINE = {"a": (7.40, 43.7), "b": (7.41, 43.7), "c": (7.42, 43.7), "x": (7.4001, 43.7), "y": (7.4002, 43.7)}


def on_line(text):
    return roads(text, positions=LINE, crs="EPSG:4326")


def nodes(result):
    return sorted("".join(route.nodes) for route in result.routes())


def refusal(map, **fields):
    with pytest.raises(InputError) as raised:
        solve(map, **fields)
    return raised.value


def test_parallel_edges_make_different_routes():
    result = solve(roads("a>b 1 2, a>b 1 2, a>b 2 1, a>b 2 2"), start="a", goal="b")
    assert [(route.costs, route.edges) for route in result.routes()] in (
        [((1, 2), [0]), ((1, 2), [1]), ((2, 1), [2])],
        [((1, 2), [1]), ((1, 2), [0]), ((2, 1), [2])],
    )


def test_a_forbidden_turn_sends_the_route_round_the_block():
    assert nodes(solve(roads(BLOCK), start="a", goal="f")) == ["abf"]
    restricted = roads(BLOCK, forbidden_turns=[[0, 1]])
    assert nodes(solve(restricted, start="a", goal="f")) == ["abcdebf"]
    assert nodes(solve(restricted, start="b", goal="f")) == ["bf"]
    assert nodes(solve(restricted, start="a", goal="b")) == ["ab"]


def test_a_junction_with_a_forbidden_turn_is_no_waypoint():
    map = roads(BLOCK, forbidden_turns=[[0, 1]], positions={n: (i, 0) for i, n in enumerate("abcdef")})
    error = refusal(map, start="a", goal="f", waypoints=["b"])
    assert (error.field, "'a' or 'f' or 'c' or 'e'" in str(error)) == ("waypoints[0]", True)
    assert solve(map, start="a", goal="f", waypoints=[(1.1, 0)]).waypoints == ("c",)


def test_ids_come_back_as_given_and_text_may_stand_for_a_number():
    map = RoadMap([2**62 + 1, "7", "x"], [0, 1], [1, 2])
    result = solve(map, start=str(2**62 + 1), waypoints=[7], goal="x")
    assert (result.start, result.waypoints, result.route(0).nodes) == (2**62 + 1, ("7",), [2**62 + 1, "7", "x"])
    assert solve(RoadMap([7, "7"], [0], [1]), start=7, goal="7").objectives == ("hops",)


def test_the_defaults_are_the_maps_own():
    map = roads("a-b 1 2, b-c 1 2, b-d 1 2", start="a", goal="c", waypoints=["d"])
    assert (solve(map).objectives, nodes(solve(map))) == (("p", "q"), ["abdbc"])
    assert solve(map.replace(objectives=["intersections", "hops"])).front == [((2, 4), 1)]


def test_a_layer_named_hops_keeps_its_meaning():
    assert solve(RoadMap(["a", "b"], [0], [1], {"hops": [2.5]}), start="a", goal="b").front == [((2.5,), 1)]


def test_closures_and_their_reason():
    map = roads("a-b 1, a>b 1, b-c 1, a>d 2, d>c 2", start="a", goal="c")
    assert nodes(solve(map, avoid_edges=[["b", "a"]])) == ["abc", "abc"]
    assert nodes(solve(map, avoid_edges=[["a", "b"]])) == nodes(solve(map, avoid=["b"])) == ["adc"]
    result = solve(map, avoid=["b"], avoid_edges=[("d", "c")])
    assert result.reason == "goal 'c' is cut off from start 'a', with the roads closed by avoid and avoid_edges"
    assert solve(map, start="b", waypoints=["d"], goal="a", avoid=["c"]).reason.startswith(
        "waypoint 'd' can be reached but not left"
    )


@pytest.mark.parametrize(
    ("fields", "code", "field", "words"),
    [
        ({"start": "z"}, "unknown_node", "start", "'z' is no node"),
        ({"waypoints": ["a", 3]}, "unknown_node", "waypoints[1]", "3 is no node"),
        ({"goal": None, "goals": ["b", 1.5]}, "invalid_value", "goals[1]", "a node's id"),
        ({"goal": None}, "missing_field", "goal", "goal is missing"),
        ({"avoid": ["a"]}, "blocked_cell", "start", "closed by avoid"),
        ({"avoid": "b"}, "invalid_value", "avoid", "must be a list"),
        ({"avoid_edges": [["a", "c"]]}, "unknown_edge", "avoid_edges[0]", "no edge leads from 'a' to 'c'"),
        ({"avoid_edges": ["ab"]}, "invalid_value", "avoid_edges[0]", "must be a list"),
        ({"avoid_edges": [["a", "z"]]}, "unknown_node", "avoid_edges[0]", "'z' is no node"),
        ({"objectives": ["turns"]}, "unknown_objective", "objectives", "p, hops, intersections"),
        ({"moves": 8}, "invalid_value", "moves", "for grids"),
        ({"units": "metres"}, "invalid_value", "units", "use lonlat"),
        ({"start": (7.41, 43.8)}, "far_from_roads", "start", "11.1 km from the nearest road"),
        ({"start": (7.41, 43.701), "snap": 50}, "far_from_roads", "start", "111 m from the nearest road"),
        ({"start": (43.7, 7.41)}, "far_from_roads", "start", "look swapped"),
        ({"start": (7, 100)}, "far_from_roads", "start", "no longitude and latitude"),
        ({"start": (7, 43, 1)}, "invalid_cell", "start", "[x, y]"),
    ],
)
def test_refusals_name_the_field_and_the_cause(fields, code, field, words):
    error = refusal(on_line("a-b 1, b-c 1"), **{"start": "a", "goal": "c"} | fields)
    assert (error.code, error.field) == (code, field)
    assert words in str(error)


def test_what_suits_only_the_other_kind_of_map_is_refused():
    assert refusal(roads("a>b 1"), start=(0, 0), goal="b").code == "no_positions"
    assert refusal(draw("S.G"), avoid_edges=[[0, 1]]).field == "avoid_edges"


def test_sums_that_could_overflow_are_refused():
    dear = RoadMap(np.arange(5), range(4), range(1, 5), {"p": [1e12, 1e12, 1e12, 1e-6]})
    assert refusal(dear, start=0, goal=4).code == "cost_overflow"


def test_a_position_snaps_to_the_nearest_node_that_is_not_avoided():
    map = on_line("a>b 1, b>c 1, a>c 5")
    result = solve(map, start=(7.401, 43.7001), goal=np.array([7.414, 43.7]))
    assert result.snapped == (("start", (7.401, 43.7001), "a"), ("goal", (7.414, 43.7), "b"))
    assert nodes(solve(map, start="a", goal=(7.414, 43.7), avoid=[(7.41, 43.7)])) == ["ac"]


def test_nearness_is_in_metres_also_across_the_antimeridian():
    positions = {"east": (0.012, 70), "north": (0, 70.006), "far": (-179.999, 0), "near": (179.99, 0)}
    map = roads("east-north 1, far-near 1", positions=positions, crs="EPSG:4326")
    assert solve(map, start=(0, 70), goal="north").start == "east"
    assert solve(map, start=(179.999, 0), goal="near").start == "far"


def test_a_position_beside_a_long_edge_is_near_a_road():
    bend = Shapes(np.array([0, 1]), np.array([[7.45, 43.8]]))
    map = RoadMap(["a", "b"], [0], [1], positions=[(7.4, 43.7), (7.6, 43.7)], crs="EPSG:4326", shapes=bend)
    assert solve(map, start=(7.45, 43.801), goal="b").start == "a"
    assert refusal(map, start=(7.5, 43.7), goal="b").code == "far_from_roads"


@pytest.mark.parametrize("island", ["x-y 1", "x-y 1, a>x 1", "x>y 1"])
def test_a_start_does_not_snap_onto_an_island(island):
    map = on_line(f"a-b 1, b-c 1, {island}")
    assert nodes(solve(map, start=LINE["x"], goal=LINE["c"])) == ["abc"]
    assert nodes(solve(map, start=LINE["x"], goal="c")) == ["abc"]
    assert nodes(solve(map, start=LINE["x"], goal=LINE["y"])) == ["xy"]  # a trip on the island stays there
    assert "cut off" in solve(map, start=LINE["x"], goal="c", snap=1).reason
    assert "cut off" in solve(map, start="x", goal="c").reason


@pytest.mark.parametrize("island", ["x-y 1", "x-y 1, x>a 1"])
def test_nor_does_a_goal_or_a_waypoint(island):
    map = on_line(f"a-b 1, b-c 1, {island}")
    assert nodes(solve(map, start=LINE["c"], goal=LINE["y"])) == ["cba"]
    assert nodes(solve(map, start="b", waypoints=[LINE["y"]], goal="c")) == ["babc"]
    assert nodes(solve(map, start="b", goals=[LINE["y"], LINE["c"]])) == ["ba", "bc"]


def test_a_one_way_street_into_town_is_no_island_for_a_start():
    assert nodes(solve(on_line("a-b 1, b-c 1, x>a 1"), start=LINE["x"], goal=LINE["c"])) == ["xabc"]


def test_a_projected_map_takes_and_gives_longitude_and_latitude():
    pytest.importorskip("rasterio")
    map = roads("a-b 1", positions={"a": (500_000, 0), "b": (501_000, 0)}, crs="EPSG:32631")
    result = solve(map, start=(3, 0), goal=(3.008, 0), units="lonlat")
    assert np.allclose(result.to_dict()["routes"][0]["positions"], [[3, 0], [3.008987, 0]], atol=1e-6)
    assert solve(map, start=(500_900, 10), goal="a", units="metres").start == "b"


def test_free_edges_that_are_closed_break_no_ties():
    map = roads("a>b 1, b>c 1, a>c 2" + ", d>d 0" * 5, start="a", goal="c")
    assert [solve(map, **closed).route_count for closed in ({}, {"avoid": ["d"]}, {"avoid_edges": [["d", "d"]]})] == [
        1,
        2,
        2,
    ]


def test_forbidden_turns_that_would_square_the_network_are_refused():
    spokes = list(range(1, 501))
    with pytest.raises(InputError, match="250,000 exits in all"):
        RoadMap(
            [0, *spokes], spokes + [0] * 500, [0] * 500 + spokes, forbidden_turns=[(i, 500 + i) for i in range(500)]
        )
