"""What a result on a road map offers, and how it is stored."""

import base64
import json
import pickle
from collections import Counter
from itertools import pairwise
from math import comb

import networkx as nx
import numpy as np
import pytest

from manyways.maps import Map, RoadMap
from manyways.solver import InputError, Result, RoadRoute, solve
from tests.roads import Rules, lattice, random_case, roads


def test_the_json_has_nodes_and_edges():
    map = roads("a>b 1 2, b>c 0.5 0", positions={"a": (0, 0), "b": (1, 0), "c": (1, 1)}, credit="© Us")
    result = solve(map, start=(0.1, 0), waypoints=["b"], goal="c", units="metres")
    assert list(result.routes()) == [RoadRoute(0, (1.5, 2), ["a", "b", "c"], [0, 1])]
    answer = json.loads(json.dumps(result.to_dict()))
    assert answer["credit"] == "© Us"
    assert answer["snapped"] == [{"field": "start", "given": [0.1, 0], "used": "a"}]
    assert answer["routes"] == [
        {"point": 0, "costs": [1.5, 2], "nodes": ["a", "b", "c"], "edges": [0, 1]}
        | {"positions": [[0, 0], [1, 0], [1, 1]], "visits": [0]}
    ]
    still = solve(map, start="b", goal="b", units="metres").to_dict()["routes"]
    assert still == [{"point": 0, "costs": [0, 0], "nodes": ["b"], "edges": [], "positions": [[1, 0]]}]


def test_counts_pages_and_picks_need_no_listing():
    result = solve(RoadMap.from_networkx(nx.grid_2d_graph(40, 40)), start=(0, 0), goal=(39, 39))
    assert result.route_count == comb(78, 39)
    assert [route.edges for route in result.routes(offset=10**20, limit=2)][1] == result.route(10**20 + 1).edges
    assert len({tuple(route.edges) for route in result.sample(20, seed=1)}) == 20
    one, other = result.diverse(2)
    assert not set(one.edges) & set(other.edges)


def test_usage_visits_and_the_graph_agree_with_the_listed_routes():
    for seed in range(300):
        map, request = random_case(seed)
        result = solve(map, **request)
        routes, usage, graph = list(result.routes()), result.usage(), result.to_networkx()
        taken = Counter(edge for route in routes for edge in set(route.edges))
        assert np.allclose(usage.share * len(routes), [taken[edge] for edge in range(len(map.tails))]), seed
        assert usage.unavoidable.tolist() == sorted(edge for edge in taken if taken[edge] == len(routes)), seed
        for point, end in enumerate(graph.graph["ends"]):
            paths = nx.all_simple_edge_paths(graph, graph.graph["start"], end)
            listed = sorted(route.edges for route in result.routes(point))
            assert sorted([graph.edges[edge]["edge"] for edge in path] for path in paths) == listed, seed
        for route in routes if request.get("waypoint_order") == "any" else ():
            arrivals = [route.nodes.index(result.waypoints[place]) for place in result.visits(route)]
            assert arrivals == sorted(arrivals), seed


def test_a_stored_result_opens_whole_and_only_on_its_map():
    map = lattice(9, 1)
    result = solve(map, start=(1.2, 1), waypoints=[30], goals=[70, 61], alternatives=1, slack=1)
    for opened in Result.from_bytes(result.to_bytes(), map), pickle.loads(pickle.dumps(result)):
        assert (opened.to_dict(), opened.goals, opened.snapped) == (result.to_dict(), (70, 61), result.snapped)
    with pytest.raises(InputError, match="81 nodes and"):
        Result.from_bytes(result.to_bytes(), Map([[0] * (81 + len(map.tails))]))
    with pytest.raises(InputError, match="3 x 1 cells"):
        Result.from_bytes(solve(Map([[0] * 3]), start=(0, 0), goal=(2, 0)).to_bytes(), roads("a>b 1"))


def test_what_version_2_stored_still_opens():
    """Its numbers of cells rest on the nodes that forbidden turns add."""
    stored = base64.b64decode(
        "TVdST1VURVMCAHgBbVFbTsMwEAwgkLhF5O98JBEPiatYUbRJl2Lq2JHttIWqR+C+vKSwa4wKqFaszUxmJzv2y0mW7cQ99MGLu3wnQC+tU+Fh"
        "ICRwS7woctHbYdQYkMjgJiTGIXhrCJtJa8K2e8Q+qDWyjRSjaIgMCtuOlKuDziMuDgjXoCcIyhpuS1babtC1nZ3M4hfr1TP/XlZ1kVds7gO4"
        "wExZ5CUTSwua8VXCG3garTIxmJTUVjaxz8A4xiEkw8moqBA9au057ADb1tkpxCh1WZK/0NAhm6cRe+tD+9MpK9LQYjfQAZ2hROkgmHMWYhB5"
        "XeQ3zZ4YzhLPqSryWyLjQy9V3ewvsu91TuVjnmdGdEd/9inhd/r2n2ft5xGedezFfcc2e/E6Szqe4ZUwV+67pPqWMGu/AMl/pH0="
    )
    map = roads("a>b 1, b>f 1, b>c 1, c>b 1, f>g 2, f>g 2", forbidden_turns=[[0, 1]])
    result = Result.from_bytes(stored, map)
    assert (result.start, result.waypoints, result.goal, result.front) == ("a", ("f",), "g", [((6,), 2)])
    assert sorted(route.edges for route in result.routes()) == [[0, 2, 3, 1, 4], [0, 2, 3, 1, 5]]


def chain(name, hops, cost):
    stops = ["s", *(f"{name}{i}" for i in range(1, hops)), "g"]
    return ", ".join(f"{tail}-{head} {cost / hops}" for tail, head in pairwise(stops))


@pytest.mark.parametrize("hops", [(1, 1, 1), (2, 2, 2), (1, 40, 5), (50, 1, 20), (40, 40, 40)])
@pytest.mark.parametrize("waypoint", [False, True])
def test_alternatives_are_the_other_roads_however_they_are_divided(hops, waypoint):
    text = ", ".join(map(chain, "abc", hops, (100, 105, 108))) + f", {chain('d', 4, 130)}, g-z 1"
    for road, count in zip("abc", hops, strict=True):  # a step aside, which costs a little more
        text += f", {road}1-{road}x 0.1, {road}x-{road}2 {108 / count}" * (count > 25)
    request = {"start": "s", "goal": "z", "waypoints": ["g"] * waypoint}
    result = solve(roads(text), alternatives=3, **request)
    assert [each.costs for each in result.alternatives] == [(106,), (109,)]
    for alternative in result.alternatives:
        Rules(result.map, request).check(alternative)


def test_alternatives_obey_every_rule():
    found = 0
    for seed in range(400):
        map, request = random_case(seed)
        result = solve(map, alternatives=2, slack=2, **request)
        for alternative in result.alternatives:
            Rules(map, request).check(alternative)
            assert alternative.edges not in [route.edges for route in result.routes()], seed
            found += 1
    assert found > 20
