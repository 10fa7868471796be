"""Road maps over HTTP."""

import json

import networkx
import pytest

from manyways.maps import RoadMap, load_map, read_map
from manyways.solver import solve
from tests.maps.road_files import COORDINATES, DIMACS, OSM, in_every_format
from tests.service.calls import pages, problem, read, solved, submitted, with_new_key

LARGE_ID = 2**63 - 1
#  7 ══ "7" ── LARGE_ID     two edges lead from 7 to "7", and a slow one without toll straight to the goal
TOLL_ROAD = {
    "directed": True,
    "edges": [
        {"source": 7, "target": "7", "time": 1, "toll": 2},
        {"source": 7, "target": "7", "time": 1, "toll": 2},
        {"source": "7", "target": LARGE_ID, "time": 1, "toll": 0},
        {"source": 7, "target": LARGE_ID, "time": 9, "toll": 0},
        {"source": LARGE_ID, "target": 7, "time": 1, "toll": 0},
    ],
}
TRIP = {"start": 7, "goal": LARGE_ID}
TOWN = load_map("town-streets")


def test_node_link_json_is_solved_and_its_ids_come_back_as_given(api):
    for job in solved(api, map=TOLL_ROAD, **TRIP), read(api, submitted(api, {"map": TOLL_ROAD, **TRIP}), wait=60):
        assert job["result"]["routes"] == [
            {"point": 0, "costs": [2, 2], "nodes": [7, "7", LARGE_ID], "edges": [0, 2]},
            {"point": 0, "costs": [2, 2], "nodes": [7, "7", LARGE_ID], "edges": [1, 2]},
            {"point": 1, "costs": [9, 0], "nodes": [7, LARGE_ID], "edges": [3]},
        ]
        assert read(api, job["id"]) == job
    assert repr(job["request"]) == repr({"goal": LARGE_ID, "map_id": job["map_id"], "start": 7})
    closed = solved(api, **job["request"], avoid_edges=[[7, "7"]])
    assert [route["edges"] for route in closed["result"]["routes"]] == [[3]]


def test_usage_is_by_edge(api):
    path = f"/v1/jobs/{solved(api, map=TOLL_ROAD, **TRIP)['id']}/usage"
    first = {"total": "2", "edges": [0, 1, 2], "shares": [0.5, 0.5, 1], "unavoidable": [2]}
    assert api.get(path, params={"point": 0}).json() == first
    assert api.get(path).json()["edges"] == [0, 1, 2, 3]
    cut_off = solved(api, map=TOLL_ROAD, **TRIP, avoid_edges=[[7, "7"], [7, LARGE_ID]])
    nothing = {"total": "0", "edges": [], "shares": [], "unavoidable": []}
    assert api.get(f"/v1/jobs/{cut_off['id']}/usage").json() == nothing


def test_the_views_of_a_trip_between_positions_are_those_of_the_library(api):
    start, goal = (TOWN.positions[[0, -1]] + 1e-5).tolist()
    trip = {"start": start, "goal": goal, "waypoints": [TOWN.ids[200]], "units": "lonlat", "alternatives": 1}
    job, result = solved(api, map_id="town-streets", **trip), solve(TOWN, **trip)
    path, expected = f"/v1/jobs/{job['id']}", result.to_dict()
    assert job["result"] == expected
    assert len(expected["snapped"]) == 2
    assert list(pages(api, f"{path}/routes?limit=7", "routes")) == expected["routes"]
    assert list(pages(api, f"{path}/front?limit=7", "front")) == expected["front"]
    picks = {"diverse": result.diverse(2), "random": result.sample(2, seed=1)}
    picks["spread"] = [result.route(0, point) for point in result.shortlist(2)]
    for pick, routes in picks.items():
        answer = api.get(f"{path}/routes", params={"pick": pick, "limit": 2, "seed": 1}).json()
        assert answer["routes"] == list(map(result.route_to_dict, routes))
    assert api.get(f"{path}/map").json() == api.get("/v1/maps/town-streets").json()["map"] == TOWN.to_dict()


def test_a_stored_road_map_has_its_facts_and_opens_in_networkx(api):
    graph = networkx.grid_2d_graph(3, 2)
    graph.graph |= {"start": (0, 0), "credit": "© A town", "crs": "EPSG:4326"}
    networkx.set_node_attributes(graph, {node: {"x": node[0], "y": node[1]} for node in graph})
    facts = api.post("/v1/maps", json=networkx.node_link_data(graph)).raise_for_status().json()
    expected = {"kind": "roads", "nodes": 6, "edges": 14, "crs": "EPSG:4326", "credit": "© A town"}
    expected |= {"start_node": "(0, 0)", "goal_node": None, "layers": [], "objectives": ["hops"]}
    assert expected.items() <= facts.items()
    document = api.get(f"/v1/maps/{facts['id']}").json()["map"]
    assert networkx.node_link_graph(document | {"links": document["edges"]}).size() == 14  # its name before 3.6
    assert RoadMap.from_dict(document) == RoadMap.from_networkx(graph)
    assert solved(api, map_id=facts["id"], goal="(2, 1)")["result"]["route_count"] == "3"


def test_a_file_of_roads_in_any_format_is_previewed_stored_and_read_back(sqlite_service):
    api, dimacs = sqlite_service.server.client, {"time.gr": DIMACS, "toll.gr": DIMACS, "places.co": COORDINATES}
    uploads = [{name: data} for name, data in in_every_format().items()]
    for files in *uploads, {name: text.encode() for name, text in dimacs.items()}:
        expected, form = read_map(files), [("file", file) for file in files.items()]
        preview = api.post("/v1/maps/preview", files=form).raise_for_status().json()
        facts = api.post("/v1/maps", files=form).raise_for_status().json()
        assert (preview["refusal"], preview["remarks"]) == (None, facts["remarks"])
        assert (facts["kind"], facts["nodes"], facts["edges"]) == ("roads", 3, 3)
        assert (facts["crs"], facts["credit"]) == (expected.crs, expected.credit)
        assert RoadMap.from_dict(api.get(f"/v1/maps/{facts['id']}").json()["map"]) == expected


def test_the_profile_chooses_the_roads(api):
    def upload(profile, file=OSM):
        return api.post("/v1/maps", files={"file": ("map", file)}, data={"profile": profile})

    ids = [upload(profile).raise_for_status().json()["id"] for profile in ("", "car", "foot")]
    against_one_way = [solved(api, map_id=id, start=3, goal=2)["result"]["route_count"] for id in ids]
    assert against_one_way == ["0", "0", "1"]
    for refused in upload("boat"), upload("car", "S.G"):
        assert problem(refused, 422, "invalid_value")["field"] == "profile"


def test_lists_keep_to_what_the_client_of_release_one_can_read(service):
    """It requires a grid's facts of every map, and reads `start`, `goal` and the places in `snapped` as cells."""
    with with_new_key(service.server) as api:
        api.post("/v1/maps", json=TOLL_ROAD | {"graph": TRIP}).raise_for_status()
        assert solved(api, map_id="town-streets", start=TOWN.positions[0].tolist())["result"]["snapped"]
        assert "snapped" not in api.get("/v1/jobs").json()["jobs"][0]["result"]
        listed = api.get("/v1/maps").json()["maps"]
    roads = [facts for facts in listed if facts["kind"] != "grid"]
    assert [(facts["nodes"], facts["edges"]) for facts in roads] == [(399, 1226), (3, 5)]
    required = {"width": 0, "height": 0, "start": None, "goal": None, "waypoint_count": 0, "cell_size": 1}
    assert all(required.items() <= facts.items() for facts in roads)


@pytest.mark.parametrize(
    ("request_", "code", "field"),
    [
        ({"map": TOLL_ROAD, "start": "8", "goal": 7}, "unknown_node", "start"),
        ({"map": TOLL_ROAD, **TRIP, "avoid_edges": [["7", 7]]}, "unknown_edge", "avoid_edges[0]"),
        ({"map": TOLL_ROAD, "start": [0, 0], "goal": 7}, "no_positions", "start"),
        ({"map_id": "town-streets", "start": [100, 50]}, "far_from_roads", "start"),
        ({"map_id": "town-streets", "waypoints": 5}, "invalid_value", "waypoints"),
        ({"map": {"edges": [{"source": 1, "target": 2, "time": -1}]}}, "invalid_weight", "map.layers.time"),
        ({"map": {"edges": [{"source": 1, "target": 2**64}]}}, "invalid_value", "map.nodes"),
        ({"map": {"edges": [{"source": 1, "target": -(2**63) - 1}]}}, "invalid_value", "map.nodes"),
        (TOLL_ROAD, "unknown_field", "directed"),
    ],
)
def test_a_wrong_request_names_its_field(sqlite_service, request_, code, field):
    assert problem(sqlite_service.server.client.post("/v1/jobs", json=request_), 422, code)["field"] == field


def test_a_deeply_nested_id_is_refused(sqlite_service):
    body = json.dumps({"edges": [{"source": 1, "target": "@"}]}).replace('"@"', "[" * 1015 + "]" * 1015)
    for path, content in ("/v1/maps", body), ("/v1/jobs", f'{{"map": {body}}}'):
        assert sqlite_service.server.client.post(path, content=content).status_code == 422
