import json
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from manyways.maps import InputError, Map, MapLimits, RoadMap, load_map
from manyways.maps.kinds import map_from_bytes, map_from_dict
from tests.maps.road_files import edges_of


def test_an_undirected_edge_runs_both_ways_and_parallel_edges_stay():
    graph = nx.MultiGraph([("a", "b", {"time": 1}), ("a", "b", {"time": 2}), ("b", 7, {"time": 3})])
    forward = [("a", "b", 1), ("a", "b", 2), ("b", 7, 3)]
    assert edges_of(RoadMap.from_networkx(graph)) == forward + [(head, tail, time) for tail, head, time in forward]


def test_layers_are_the_numbers_that_every_edge_has():
    ids = {"osmid": 5, "id": 1, "way_id": 2, "linkID": 3, "oneway": 1, "lit": True, "kind": "lane"}
    graph = nx.DiGraph([(1, 2, {"time": np.float32(100.1), "paid": 1, "toll": 4} | ids)])
    graph.add_edge(2, 3, time=np.float32(2), paid=np.int64(0), **ids)
    map = RoadMap.from_networkx(graph)
    assert {name: costs.tolist() for name, costs in map.layers.items()} == {"time": [100.1, 2], "paid": [1, 0]}
    assert map.remarks[0].startswith("'toll' is no layer, since it has no number on edge 1, from 2 to 3.")
    assert list(RoadMap.from_networkx(graph, ["id", "time"]).layers) == ["id", "time"]


@pytest.mark.parametrize("cost", [-1, float("nan"), float("inf"), 10**400, None, "5", True])
def test_a_bad_cost_names_its_edge(cost):
    graph = nx.DiGraph([("a", "b", {"time": 1}), ("b", "c", {"time": cost})])
    with pytest.raises(InputError, match=r"time is \S+ on edge 1, from 'b' to 'c'"):
        RoadMap.from_networkx(graph, ["time"])


def test_numbers_in_quotes_are_remarked_on():
    map = RoadMap.from_networkx(nx.Graph([(1, 2, {"time": "3.5", "kind": "lane", "osmid": "7"})]))
    assert (map.layers, [remark[:28] for remark in map.remarks]) == ({}, ["'time' is no layer, since it"])


def test_an_unknown_cost_is_refused_with_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'time'"):
        RoadMap.from_networkx(nx.Graph([(1, 2, {"time": 1})]), ["tmie"])


@pytest.mark.parametrize(
    ("place", "crs"),
    [({"x": 1, "y": 2}, None), ({"lon": 1, "lat": 2}, "EPSG:4326"), ({"pos": np.array([1, 2])}, None)],
)
def test_positions(place, crs):
    graph = nx.Graph()
    graph.add_node("a", **place)
    map = RoadMap.from_networkx(graph)
    assert (map.positions.tolist(), map.crs) == ([[1, 2]], crs)
    graph.add_node("b")
    assert "no positions, since node 'b'" in RoadMap.from_networkx(graph).remarks[0]


def test_pairs_of_numbers_are_ids_and_positions_in_networkx_and_in_its_json():
    graph = nx.grid_2d_graph(2, 2)
    map = RoadMap.from_networkx(graph)
    assert (map.nodes[1], map.positions[1].tolist()) == ("(0, 1)", [0, 1])
    for key in ("edges", "links"):
        document = json.loads(json.dumps(nx.node_link_data(graph)))
        document[key] = document.pop("edges", None) or document.pop("links")
        assert RoadMap.from_dict(document) == map


@pytest.mark.parametrize(
    ("given", "crs"),
    [
        ("epsg:4326", "EPSG:4326"),
        ({"init": "epsg:4326"}, "EPSG:4326"),
        ("+proj=longlat +ellps=WGS84 +datum=WGS84 +no_defs", "EPSG:4326"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"),
        ("urn:ogc:def:crs:EPSG::27700", "EPSG:27700"),
        ("+proj=utm +zone=10 +ellps=WGS84 +datum=WGS84 +units=m", "EPSG:32610"),
        (SimpleNamespace(to_epsg=lambda: 32632), "EPSG:32632"),
        ("somewhere", None),
    ],
)
def test_a_graph_as_osmnx_makes_it(given, crs):
    graph = nx.MultiDiGraph(crs=given, created_with="OSMnx 2.0")
    graph.add_nodes_from([(1, {"x": 0, "y": 0}), (2, {"x": 3, "y": 0})])
    line = SimpleNamespace(__geo_interface__={"type": "LineString", "coordinates": ((0, 0), (1, 1), (2, 1), (3, 0))})
    tags = {"length": 9.5, "speed_kph": 30, "travel_time": 1.1, "oneway": False, "geometry": line}
    graph.add_edge(1, 2, osmid=[4, 5], name=["Oak", "Elm"], grade=0.1, **tags)
    graph.add_edge(2, 1, osmid=4, name=float("nan"), grade=-0.1, **tags)
    map = RoadMap.from_networkx(graph)
    assert (map.crs, map.objectives, map.names.texts) == (crs, ("length", "travel_time"), ("Elm / Oak", ""))
    assert map.line([0, 1]).tolist() == [[0, 0], [1, 1], [2, 1], [3, 0], [2, 1], [1, 1], [0, 0]]
    assert (map.credit, len(map.remarks)) == ("© OpenStreetMap contributors (ODbL)", crs is None)


def test_forbidden_turns_survive_networkx_which_reorders_the_edges():
    def turns(map):
        return {(map.tails[into], map.heads[into], map.heads[out]) for into, out in map.forbidden_turns}

    town = load_map("town-streets")
    document = town.to_dict()
    graph = nx.node_link_graph(document | {"links": document["edges"]})
    for again in (RoadMap.from_networkx(graph), RoadMap.from_dict(nx.node_link_data(graph))):
        assert sorted(edges_of(again)) == sorted(edges_of(town)) != edges_of(town)
        assert (turns(again), again.start, again.objectives) == (turns(town), town.start, town.objectives)


def test_json_needs_only_edges_and_says_what_it_assumes():
    map = RoadMap.from_dict({"edges": [{"from": "a", "to": "b", "time": 2}]})
    assert edges_of(map) == [("a", "b", 2), ("b", "a", 2)]
    assert '"directed"' in map.remarks[0]


@pytest.mark.parametrize(
    ("document", "field"),
    [
        ({"nodes": [{"id": 1}]}, "edges"),
        ({"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}, "links[0].target"),
        ({"nodes": [1, 1], "edges": []}, "nodes"),
        ({"edges": [{"source": 1}]}, "edges[0].target"),
        ({"edges": [[1, 2]]}, "edges[0]"),
        ({"nodes": [1], "edges": [], "graph": {"start": 2}}, "start"),
        ({"nodes": [1], "edges": [], "directed": "yes"}, "directed"),
    ],
)
def test_bad_json_names_its_field(document, field):
    with pytest.raises(InputError) as caught:
        map_from_dict(document)
    assert caught.value.field == field


@pytest.mark.parametrize("limit", ["nodes", "edges"])
def test_limits(limit):
    with pytest.raises(InputError, match=f"limit of 1 {limit}"):
        RoadMap.from_dict({"edges": [{"source": 1, "target": 2}]}, MapLimits(**{f"max_{limit}": 1}))


@pytest.mark.parametrize("map", [Map([[0, 1]]), RoadMap(["a"], [], [])])
def test_the_kinds_are_told_apart(map):
    assert map_from_dict(map.to_dict()) == map_from_bytes(memoryview(map.to_bytes())) == map
