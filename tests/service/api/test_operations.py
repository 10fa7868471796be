import os
import subprocess
import sys

from prometheus_client.parser import text_string_to_metric_families

from manyways.service.api import examples, schemas
from manyways.service.tasks.intake import FIELDS
from manyways.solver.registry import ALGORITHMS
from tests.service.calls import RING, endless, read, searching, solved, submitted, with_new_key
from tests.service.servers import until

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance"  # noqa: E501


def metric(api, name, **labels):
    samples = (s for family in text_string_to_metric_families(api.get("/metrics").text) for s in family.samples)
    return sum(s.value for s in samples if s.name == f"manyways_{name}" and labels.items() <= s.labels.items())


def test_probes(api):
    assert api.get("/healthz").json() == api.get("/readyz").json() == {"status": "ok"}
    assert api.head("/healthz").status_code == api.head("/readyz").status_code == 200


def test_metrics_show_the_queue_latency_and_solve_time(api):
    route = {"route": "/v1/jobs/{job_id}", "method": "GET", "status": "404"}
    requests, solves = (
        metric(api, "request_seconds_count", **route),
        metric(api, "solve_seconds_count", algorithm="exact"),
    )
    api.get("/v1/jobs/one")
    api.get("/v1/jobs/another")
    solved(api, map=RING)
    searching(api, submitted(api, endless()))
    submitted(api, endless())
    assert metric(api, "request_seconds_count", **route) == requests + 2
    assert metric(api, "solve_seconds_count", algorithm="exact") == solves + 1
    assert (metric(api, "queue_depth"), metric(api, "jobs_running")) == (1, 1)


def test_logs_lead_from_a_request_to_its_job(api, service):
    response = api.post("/v1/jobs?wait=60", json={"map": RING})
    id, request_id = response.json()["id"], response.headers["x-request-id"]
    (line,) = until(lambda: [event for event in service.server.events() if event.get("request_id") == request_id])
    assert (line["job_id"], line["status"], line["path"]) == (id, 201, "/v1/jobs")
    queued = read(api, submitted(api, {"map": RING}), wait=60)["id"]
    for command, job_id in (service.server, id), (service.solver, queued):
        assert any(event["event"] == "job solved" and event["job_id"] == job_id for event in command.events())


def test_the_algorithms_come_with_their_options_and_the_limits(api):
    offer = api.get("/v1/algorithms").json()
    options = {each["name"]: [option["name"] for option in each["options"]] for each in offer["algorithms"]}
    assert list(options) == list(ALGORITHMS)
    assert "population" in options["mmea-ses"]
    assert offer["limits"]["max_time_limit"] == 120


def test_the_examples_of_the_openapi_document_are_real(api):
    job, *_ = (solved(api, **example["value"]) for example in examples.REQUESTS.values())
    assert (
        job | {name: examples.JOB[name] for name in ("id", "created_at", "started_at", "finished_at")} == examples.JOB
    )
    for view, example in ("front", examples.FRONT), ("routes", examples.ROUTES), ("usage", examples.USAGE):
        assert api.get(f"/v1/jobs/{job['id']}/{view}").json() == example
    assert tuple(schemas.JobRequest.model_fields) == FIELDS


def test_schemathesis_finds_no_fault_and_no_answer_off_its_schema(sqlite_service, tmp_path):
    with with_new_key(sqlite_service.server) as api:
        kept, spare = (solved(api, map=RING)["id"] for _ in range(2))
        (tmp_path / "schemathesis.toml").write_text(
            f"[parameters]\n'path.job_id' = '{kept}'\n"
            f"[[operations]]\ninclude-method = 'DELETE'\nparameters = {{ 'path.job_id' = '{spare}' }}\n"
        )
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{sqlite_service.server.url}/openapi.json"]
        command += ["--seed", "1", "--checks", CHECKS, "--header", f"Authorization: {api.headers['authorization']}"]
        command += ["--max-examples", os.environ.get("MANYWAYS_TEST_EXAMPLES", "10"), "--request-timeout", "90"]
        command += ["--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all", "--no-color"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    operations = sum(map(len, sqlite_service.server.client.get("/openapi.json").json()["paths"].values()))
    assert f"Tested: {operations}" in done.stdout
