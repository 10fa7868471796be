import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from manyways.maps import Map
from manyways.solver import solve
from tests.service.calls import (
    RING,
    endless,
    pages,
    problem,
    read,
    room,
    searching,
    solved,
    submitted,
    until,
    with_new_key,
)


def test_a_posted_map_gives_every_optimal_route_and_the_job_is_found_again(api):
    response = api.post("/v1/jobs", json={"map": RING, "label": "depot run"})
    job = response.json()
    assert response.status_code == 201
    assert (job["status"], job["progress"], job["attempts"], job["error"]) == ("succeeded", 1, 1, None)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["result"]["complete"]
    assert [(route["costs"], route["cells"][3]) for route in job["result"]["routes"]] == [
        ([7, 0, 0.5], [2, 2]),
        ([7, 1, 0], [2, 0]),
    ]
    assert api.get(response.headers["location"]).json() == job


@pytest.mark.parametrize(
    "fields",
    [
        {"moves": 8, "objectives": ["distance", "turns"], "waypoints": [[5, 0], [0, 5]], "waypoint_order": "given"},
        {"avoid": [[1, 0], [2, 2]], "objectives": ["length", "turns"], "limits": {"turns": 2}, "max_routes": 1},
        {"units": "metres", "start": [0.2, 0.2], "goal": [1.7, 1.2], "snap": 1, "clearance": 0.3, "memory_limit": 64},
        {"algorithm": "mmea-ses", "options": {"population": 20, "evaluations": 200}, "seed": 7, "time_limit": 50},
    ],
)
def test_every_field_reaches_the_solver_and_the_stored_request_can_be_posted_again(api, fields):
    map = room(6) | {"grid": ["......"] * 3 + ["...#.."] + ["......"] * 2, "cell_size": 0.5}
    job = solved(api, map=map, **fields)
    assert job["result"] == solve(Map.from_dict(map), **fields).to_dict()
    assert job["request"] == fields | {"map_id": job["map_id"]}
    assert solved(api, **job["request"])["result"] == job["result"]


def test_no_route_is_an_answer(api):
    result = solved(api, map={"grid": ["S#G"]})["result"]
    assert (result["route_count"], result["routes"], result["complete"]) == ("0", [], True)
    assert "[2, 0]" in result["reason"]


def test_a_large_request_takes_the_way_through_a_reader_and_gives_the_same(api):
    map = {"grid": [[0] * 700] * 700, "start": [0, 0], "goal": [2, 1]}
    job = solved(api, map=map)
    assert job["result"]["route_count"] == "3"
    assert solved(api, map_id=job["map_id"], goal=[2, 2])["result"]["route_count"] == "6"
    problem(api.post("/v1/jobs", json={"map_id": job["map_id"], "goal": [700, 0]}), 422, "cell_off_map")


def test_a_long_job_is_accepted_shows_progress_and_ends_at_its_time_limit(api):
    response = api.post("/v1/jobs?wait=0.05", json=endless(time_limit=2))
    assert (response.status_code, response.json()["result"]) == (202, None)
    id = searching(api, response.headers["location"].removeprefix("/v1/jobs/"))
    problem(api.get(f"/v1/jobs/{id}/routes"), 409, "no_result")
    job = read(api, id, wait=60)
    assert (job["status"], job["result"]["complete"]) == ("succeeded", False)
    assert "time" in job["result"]["reason"]


def test_a_running_job_shows_the_gap_that_is_proven_so_far(api):
    id = submitted(api, endless(objectives=list("abcdef"), tolerance=0.001))
    until(lambda: read(api, id)["gap"])
    assert api.post(f"/v1/jobs/{id}/cancel").json()["gap"] is None


def test_quick_jobs_pass_long_ones_which_then_take_their_turns(api):
    first = searching(api, submitted(api, endless()))
    second, third = submitted(api, endless()), submitted(api, endless())
    assert solved(api, map=RING)["result"]["route_count"] == "2"
    assert [read(api, id)["status"] for id in (first, second, third)] == ["running", "queued", "queued"]
    api.post(f"/v1/jobs/{second}/cancel")
    api.post(f"/v1/jobs/{first}/cancel")
    searching(api, third)  # being preempted is no attempt
    assert read(api, second)["attempts"] == 0


def test_cancel_answers_those_who_wait_and_is_final(api):
    id = searching(api, submitted(api, endless()))
    with ThreadPoolExecutor() as threads:
        waiter = threads.submit(read, api, id, 60)
        cancelled = api.post(f"/v1/jobs/{id}/cancel").json()
        assert waiter.result(30) == cancelled
    assert (cancelled["status"], cancelled["result"]) == ("cancelled", None)
    searching(api, submitted(api, endless()))
    assert api.post(f"/v1/jobs/{id}/cancel").json() == cancelled


def test_cancel_leaves_an_ended_job_as_it_is(api):
    job = solved(api, map=RING)
    assert api.post(f"/v1/jobs/{job['id']}/cancel").json() == job


def test_delete_removes_a_job_and_frees_its_slot(api):
    for id in solved(api, map=RING)["id"], searching(api, submitted(api, endless())):
        assert api.delete(f"/v1/jobs/{id}").status_code == 204
        problem(api.get(f"/v1/jobs/{id}"), 404, "job_not_found")
        problem(api.delete(f"/v1/jobs/{id}"), 404, "job_not_found")
    searching(api, submitted(api, endless()))


def test_the_list_is_newest_first_paged_and_filtered(service):
    with with_new_key(service.server) as api:
        jobs = [solved(api, map=room(2 + i % 2), label=f"a&b={i % 3}") for i in range(7)]
        cancelled = api.post(f"/v1/jobs/{submitted(api, endless())}/cancel").json()

        def listed(**filters):
            url = api.build_request("GET", "/v1/jobs", params=filters | {"limit": 2}).url
            return [job["id"] for job in pages(api, url, "jobs")][::-1]

        ids = [job["id"] for job in jobs]
        assert listed() == [*ids, cancelled["id"]]
        assert listed(status="succeeded") == ids
        assert listed(status="cancelled") == [cancelled["id"]]
        assert listed(map_id=jobs[0]["map_id"]) == ids[::2]
        assert listed(label="a&b=0") == ids[::3]
        assert listed(since=jobs[2]["created_at"], until=jobs[5]["created_at"]) == ids[2:5]
        assert listed(since="0001-01-01T00:00:00 14:00", until="9999-12-31", label="a&b=1") == ids[1::3]
        del jobs[-1]["request"], jobs[-1]["result"]["routes"]
        assert api.get("/v1/jobs?status=succeeded").json()["jobs"][0] == jobs[-1]


def test_an_idempotency_key_gives_the_first_job_even_to_callers_at_once(service):
    with with_new_key(service.server) as api, ThreadPoolExecutor(6) as threads:

        def post(label):
            return api.post("/v1/jobs?wait=60", json={"map": room(7), "label": label}, headers={"Idempotency-Key": "k"})

        answers = [response.raise_for_status().json() for response in threads.map(post, "aaaaaa")]
        assert answers == answers[:1] * 6
        assert answers[0]["id"] in problem(post("b"), 422, "idempotency_key_reused")["detail"]
        assert len(api.get("/v1/jobs").json()["jobs"]) == 1


def test_a_full_queue_refuses_its_owner_alone_until_there_is_room(api, service):
    map_id = read(api, searching(api, submitted(api, endless())))["map_id"]
    request = endless(map=None, map_id=map_id)
    first = api.post("/v1/jobs?wait=0", json=request, headers={"Idempotency-Key": str(time.time())})
    waiting = [submitted(api, request) for _ in range(19)]
    refused = api.post("/v1/jobs?wait=0", json=request)
    problem(refused, 429, "queue_full")
    assert int(refused.headers["retry-after"]) > 0
    assert api.send(first.request).json()["id"] == first.json()["id"]
    with with_new_key(service.server) as other:
        submitted(other, {"map": RING})
    api.post(f"/v1/jobs/{waiting[0]}/cancel")
    submitted(api, request)


def test_a_label_stays_text_in_answers_and_logs(api, service):
    label = "\"><b>\n\x1b[31m=1+1'; --\\ é 🚗"
    job = solved(api, map=RING, label=label)
    assert job["label"] == job["request"]["label"] == label
    assert [found["id"] for found in api.get("/v1/jobs", params={"label": label}).json()["jobs"]] == [job["id"]]
    api.get("/v1/jobs/%0A%1B[31m")
    api.get("/healthz")
    assert "\x1b" not in service.server.log_path.read_text()
    assert "/v1/jobs/\n\x1b[31m" in [event.get("path") for event in service.server.events()]
