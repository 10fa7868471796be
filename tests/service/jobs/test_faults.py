"""Processes die, limits are passed and disks fill, and still each accepted job ends once."""

import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import httpx
import psutil
import pytest
from sqlalchemy import text

from manyways.maps import CATALOGUE
from manyways.service.errors import UnavailableError
from manyways.solver import solve
from tests.service.calls import RING, endless, in_database, problem, read, room, searching, solved, submitted
from tests.service.servers import Server, Worker, has_ended, until

MAP_ID = "roads-layers-40"
AUDIT = {
    "sqlite": [
        "CREATE TRIGGER audit AFTER UPDATE ON manyways_jobs WHEN new.finished_at IS NOT NULL"
        " BEGIN INSERT INTO ends VALUES (new.id); END",
        "CREATE TRIGGER audit_new AFTER INSERT ON manyways_jobs WHEN new.finished_at IS NOT NULL"
        " BEGIN INSERT INTO ends VALUES (new.id); END",
    ],
    "postgresql": [
        "CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql"
        " AS 'BEGIN INSERT INTO ends VALUES (new.id); RETURN new; END'",
        "CREATE TRIGGER audit AFTER INSERT OR UPDATE ON manyways_jobs FOR EACH ROW WHEN (new.finished_at IS NOT NULL)"
        " EXECUTE FUNCTION audit()",
    ],
}


def sql(database_url, statement):
    def run(connection):
        result = connection.execute(text(statement))
        return result.scalars().all() if result.returns_rows else None

    return in_database(database_url, run)


def kill(process):
    with suppress(psutil.NoSuchProcess):
        process.kill()


def busiest(command):
    """The child that is searching."""

    def used():
        times = {}
        for child in command.forked():
            with suppress(psutil.NoSuchProcess):
                times[child] = child.cpu_times().user
        return times

    def working():
        before, _, after = used(), time.sleep(0.1), used()
        gains = {child: after[child] - before[child] for child in before.keys() & after.keys()}
        return max(gains.values(), default=0) > 0 and max(gains, key=gains.get)

    return until(working)


@pytest.fixture(scope="module")
def workload():
    """300 requests with their right results. Every tenth takes long enough to be killed in the middle."""
    map, rng = CATALOGUE[MAP_ID].load(), random.Random(1)
    cells = [[int(x), int(y)] for y, x in zip(*(~map.blocked).nonzero(), strict=True)]
    slow = {"algorithm": "mmea-ses", "options": {"population": 100, "evaluations": 10_000}, "seed": 1, "max_routes": 20}
    requests = [{"start": rng.choice(cells), "goal": rng.choice(cells), "max_routes": 20} for _ in range(300)]
    slow_result = solve(map, **slow).to_dict()
    return [(slow, slow_result) if i % 10 == 0 else (r, solve(map, **r).to_dict()) for i, r in enumerate(requests)]


def insist(servers, method, path, **arguments):
    """As a careful client does: try any server until one answers."""

    def attempt():
        with suppress(httpx.TransportError):
            response = random.choice(servers).client.request(method, path, **arguments)
            assert response.status_code in (200, 201, 202, 503), response.text
            return response.is_success and response.json()

    return until(attempt, 200)


def test_300_jobs_end_once_and_rightly_while_processes_are_killed(database_url, tmp_path, workload, request):
    dialect, rng = database_url.partition(":")[0], random.Random(2)
    settings = {"database_url": database_url, "workers": 2, "stalled_seconds": 2}
    servers = [Server(tmp_path, **settings) for _ in range(1 if dialect == "sqlite" else 2)]
    workers = [Worker(tmp_path, **settings) for _ in range(0 if dialect == "sqlite" else 2)]

    def restart(command):
        command.kill()
        command.start()

    def restart_database():
        postgres = request.getfixturevalue("postgres")
        postgres.crash()
        postgres.start()

    def kill_a_child():
        # Three deaths of one job rightly fail it, and that is another test.
        with suppress(UnavailableError):
            unlucky = sql(database_url, "SELECT id FROM manyways_jobs WHERE crashes > 0 AND finished_at IS NULL")
            forked = [each for one in servers + workers for each in one.forked()]
            if forked and not unlucky:
                kill(rng.choice([each for one in servers + workers for each in one.busy()] or forked))

    def submit(number):
        fields = workload[number][0] | {"map_id": MAP_ID}
        path = f"/v1/jobs?wait={0.05 * (number % 3 == 1)}"  # a caller who waits has its job solved before it is stored
        return insist(servers, "POST", path, json=fields, headers={"Idempotency-Key": str(number)})["id"]

    faults = [lambda: restart(servers[0]), lambda: kill(rng.choice(workers or servers).children()[0])]
    if workers:
        faults += [lambda: restart(rng.choice(workers)), restart_database]
    rng.shuffle(faults)
    moments = dict(zip(sorted(rng.sample(range(3, 28), len(faults))), faults, strict=True))

    with ExitStack() as stack, ThreadPoolExecutor(10) as threads:
        for command in [stack.enter_context(each) for each in servers + workers]:
            command.ready()
        for statement in "CREATE TABLE ends (id TEXT)", *AUDIT[dialect]:
            sql(database_url, statement)
        ids = []
        for batch in range(30):
            posted = threads.map(submit, range(10 * batch, 10 * batch + 10))
            time.sleep(rng.uniform(0, 0.1))
            if moments.get(batch) is restart_database:  # a process that is starting would give up
                for command in servers + workers:
                    command.ready()
            with suppress(IndexError):  # a process that is starting has no child yet
                moments.get(batch, kill_a_child)()
            ids += posted

        def ended(id):
            return until(lambda: (job := insist(servers, "GET", f"/v1/jobs/{id}?wait=20"))["finished_at"] and job, 200)

        jobs = list(map(ended, ids))
        assert [job["error"] or job["result"] for job in jobs] == [result for _, result in workload]
        assert sorted(sql(database_url, "SELECT id FROM ends")) == sorted(ids)
        assert sorted(sql(database_url, "SELECT id FROM manyways_jobs")) == sorted(ids)
        assert any(job["attempts"] > 1 for job in jobs)
        if workers:
            until(lambda: not sql(database_url, "SELECT id FROM procrastinate_jobs"))


def test_a_job_that_keeps_losing_its_process_fails_after_three_tries_with_the_reason(api, service):
    id = submitted(api, endless())
    for attempt in 1, 2, 3:
        searching(api, id, attempt)
        kill(busiest(service.solver))
        assert solved(api, map=RING)["attempts"] == 1
    job = read(api, id, wait=60)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 3, "solver_crashed")
    assert "signal 9" in job["error"]["detail"]


def test_the_job_of_a_killed_worker_goes_to_the_next(postgres_service):
    api, worker = postgres_service.server.client, postgres_service.solver
    id = searching(api, submitted(api, endless(time_limit=2)))
    worker.kill()
    worker.start().ready()
    job = read(api, id, wait=60)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)


def test_cancel_ends_the_process_that_searches(api, service):
    id, child = searching(api, submitted(api, endless())), busiest(service.solver)
    api.post(f"/v1/jobs/{id}/cancel")
    until(lambda: has_ended(child), 20)


def test_the_time_limit_holds_for_a_process_that_hangs(sqlite_service):
    api = sqlite_service.server.client
    id = searching(api, submitted(api, endless(time_limit=2)))
    busiest(sqlite_service.solver).suspend()
    assert solved(api, map=RING)["result"]["complete"]
    assert read(api, id, wait=60)["error"]["code"] == "time_limit"


def test_a_search_that_meets_its_memory_limit_answers_with_what_it_has(api):
    result = solved(api, **endless(memory_limit=2))["result"]
    assert not result["complete"]
    assert "memory" in result["reason"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process")
def test_a_full_disk_is_a_clear_503_and_damages_nothing(sqlite_service):
    server, api = sqlite_service.server, sqlite_service.server.client
    kept, running = solved(api, map=RING), searching(api, submitted(api, endless(time_limit=2)))
    process = psutil.Process(server.process.pid)
    limit = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (0, limit[1]))
    try:
        for request in {"map": RING}, {"map": room(1200)}:  # the second body does not fit in memory either
            problem(response := api.post("/v1/jobs", json=request | {"label": "refused"}), 503, "disk_full")
            assert response.headers["retry-after"]
        assert read(api, kept["id"]) == kept
        assert read(api, running, wait=2.5)["status"] == "running"  # its answer is held until it can be stored
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, limit)
    assert read(api, running, wait=60)["status"] == "succeeded"
    assert api.get("/v1/jobs?label=refused").json()["jobs"] == []
    assert sql(server.database_url, "PRAGMA integrity_check") == ["ok"]


def test_a_job_whose_queue_entry_finds_no_room_is_not_stored_either(postgres_service):
    api, url = postgres_service.server.client, postgres_service.server.database_url
    sql(url, "CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'")
    sql(url, "CREATE TRIGGER full_disk BEFORE INSERT ON procrastinate_jobs EXECUTE FUNCTION full_disk()")
    try:
        problem(api.post("/v1/jobs?wait=0", json={"map": RING, "label": "refused"}), 503, "disk_full")
    finally:
        sql(url, "DROP FUNCTION full_disk CASCADE")
    assert api.get("/v1/jobs?label=refused").json()["jobs"] == []


def test_while_the_database_is_down_the_server_says_so_and_a_running_job_goes_on(postgres_service, postgres):
    api = postgres_service.server.client
    id = searching(api, submitted(api, endless(time_limit=2)))
    postgres.crash()
    try:
        for path in "/readyz", f"/v1/jobs/{id}":
            problem(api.get(path), 503, "database_unavailable")
        assert api.get("/healthz").is_success
        assert "manyways_queue_depth NaN" in api.get("/metrics").text
    finally:
        postgres.start()
    job = read(api, id, wait=60)
    assert (job["status"], job["attempts"]) == ("succeeded", 1)
