import json

import pytest

from tests.service.calls import RING, problem, solved

LINE = {"grid": ["S.G"]}


@pytest.mark.parametrize(
    ("request_", "code", "field", "words"),
    [
        ({}, "map_required", "map", "map_id"),
        ({"map": LINE, "map_id": "roads-layers-40"}, "invalid_value", "map", "not both"),
        (LINE, "unknown_field", "grid", 'inside "map"'),
        ({"map": "roads-layers-40"}, "invalid_value", "map", "map_id"),
        ({"map_id": "roads-layer-40"}, "unknown_map", "map_id", "Did you mean 'roads-layers-40'"),
        ({"map_id": "/etc/hostname"}, "unknown_map", "map_id", "GET /v1/maps"),
        ({"map_id": 7}, "invalid_value", "map_id", "text"),
        ({"map": {"grid": ["S..", ".G"]}}, "ragged_grid", "map.grid", "row"),
        ({"map": RING, "start": [9, 0]}, "cell_off_map", "start", "0 to 4"),
        ({"map": RING, "start": [1, 1]}, "blocked_cell", "start", "nearest open cell"),
        ({"map": {"grid": ["..."]}}, "missing_field", "start", "start"),
        ({"map": LINE | {"layers": {"risk": [[0, -1, 0]]}}}, "invalid_weight", "map.layers.risk", "[1, 0]"),
        ({"map": LINE | {"layers": {"risk": [[0, 0, float("nan")]]}}}, "invalid_weight", "map.layers.risk", "[2, 0]"),
        ({"map": LINE | {"layers": {"risk": [[float("inf"), 0, 0]]}}}, "invalid_weight", "map.layers.risk", "finite"),
        ({"map": LINE | {"layers": {"risk": [[0, 0]]}}}, "layer_shape", "map.layers.risk", "3 numbers"),
        ({"map": RING, "objectives": ["lenght"]}, "unknown_objective", "objectives", "Did you mean 'length'"),
        ({"map": RING, "algorithm": "exakt"}, "unknown_algorithm", "algorithm", "Did you mean 'exact'"),
        ({"map": RING, "waypoint": []}, "unknown_field", "waypoint", "Did you mean 'waypoints'"),
        ({"map": RING, "progress": 1}, "unknown_field", "progress", "Choose from"),
        ({"map": RING, "\ud800": 1}, "unknown_field", "\ud800", "unknown"),
        ({"map": RING, "moves": 6}, "invalid_value", "moves", "4 or 8"),
        ({"map": RING, "seed": 10**400}, "invalid_value", "seed", "from 0"),
        ({"map": RING, "time_limit": 121}, "over_limit", "time_limit", "at most 120"),
        ({"map": RING, "time_limit": float("inf")}, "over_limit", "time_limit", "at most 120"),
        ({"map": RING, "memory_limit": 10**6}, "over_limit", "memory_limit", "at most 4096"),
        ({"map": RING, "max_routes": 10**9}, "over_limit", "max_routes", "at most 100000"),
        ({"map": RING, "options": {"population": 10_001}}, "over_limit", "options.population", "at most 10000"),
        ({"map": RING, "label": "x" * 201}, "invalid_value", "label", "200 characters"),
        ({"map": RING, "label": "a\0b"}, "invalid_value", "label", "null"),
        ({"map": RING, "label": "\ud800"}, "invalid_value", "label", "surrogate"),
    ],
)
def test_a_bad_request_is_told_the_field_and_the_fix(api, request_, code, field, words):
    document = problem(api.post("/v1/jobs", content=json.dumps(request_)), 422, code)
    assert document["field"] == field
    assert words in document["detail"]


def test_a_problem_marks_the_cell_and_names_the_request(api):
    response = api.post("/v1/jobs", json={"map": RING, "goal": [2, 1]}, headers={"X-Request-ID": "trace-7"})
    assert (response.json()["cell"], response.json()["request_id"]) == ([2, 1], "trace-7")
    assert response.headers["x-request-id"] == "trace-7"


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/maps"])
@pytest.mark.parametrize(
    "body", [b"", b"{", b"[1]", b"null", b"\xff\xfe\xfd", b'{"seed": %s}' % (b"9" * 5000)], ids=len
)
def test_a_body_that_is_no_json_object(api, path, body):
    problem(api.post(path, content=body), 400, "invalid_json")


@pytest.mark.parametrize("depth", [10, 300, 900, 1020, 100_000])
@pytest.mark.parametrize("shape", ['{"map": {"grid": %s}}', '{"map_id": "roads-layers-40", "avoid": %s}'])
def test_deep_nesting_is_refused(api, shape, depth):
    assert api.post("/v1/jobs", content=shape % ("[" * depth + "]" * depth)).status_code == 422


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_as_windows_saves_it_is_read_whatever_the_content_type(api, encoding):
    body, headers = json.dumps({"map": RING}).encode(encoding), {"Content-Type": "application/x-www-form-urlencoded"}
    assert (
        api.post("/v1/jobs?wait=60", content=body, headers=headers).json()["result"] == solved(api, map=RING)["result"]
    )


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/maps"])
def test_the_limit_on_a_body_holds_declared_or_streamed(api, service, path):
    problem(api.post(path, content=b" " * (8 * 2**20 + 1)), 413, "body_too_large")
    problem(api.post(path, content=iter([b" " * 2**20] * 9)), 413, "body_too_large")
    assert not list(service.server.log_path.parent.glob("manyways-*/body-*"))


@pytest.mark.parametrize(
    ("query", "field"),
    [("limit=201", "limit"), ("status=done", "status"), ("since=2026", "since"), ("cursor=x", "cursor"), ("a=1", "a")],
)
def test_a_bad_filter_is_named(api, query, field):
    response = api.get(f"/v1/jobs?{query}")
    assert (response.status_code, response.json()["field"]) == (422, field)


def test_other_mistakes_are_problems_too(api):
    for wait in "61", "-1", "nan":
        assert problem(api.post(f"/v1/jobs?wait={wait}", json={"map": RING}), 422, "invalid_value")["field"] == "wait"
    for path in "/v1/jobs/%00", "/v1/jobs?label=%00":
        problem(api.get(path), 422, "invalid_value")
    problem(api.get("/v1/job"), 404, "not_found")
    assert "slash" in problem(api.get("/v1/jobs/"), 404, "not_found")["detail"]
    assert "-F file=@" in problem(api.post("/v1/maps", content="0,1\n0,0\n"), 400, "invalid_json")["detail"]
    problem(response := api.put("/v1/jobs"), 405, "method_not_allowed")
    assert response.headers["allow"] == "GET, POST"
