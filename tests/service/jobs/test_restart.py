from concurrent.futures import ThreadPoolExecutor

from manyways.service.api import examples
from manyways.service.store import jobs
from manyways.service.store.tables import ANONYMOUS
from tests.service.calls import RING, endless, in_database, read, room, searching, solved, submitted
from tests.service.servers import Server, has_ended, until


def have_ended(processes):
    return until(lambda: all(map(has_ended, processes)))


def test_a_killed_server_loses_nothing_and_a_stopped_one_drains(tmp_path):
    with Server(tmp_path, workers=1, drain_seconds=4) as server, ThreadPoolExecutor() as threads:
        api = server.ready().client
        answered = [
            solved(api, map=RING),
            solved(api, map=room(40), max_routes=2),
            solved(api, map_id="roads-layers-40"),
            solved(api, map_id="town-streets"),
        ]
        paths = [
            f"/v1/jobs/{job['id']}{view}" for job in answered for view in ("", "/routes?offset=1", "/usage", "/map")
        ]
        before = [api.get(path).raise_for_status().content for path in paths]
        interrupted = searching(api, submitted(api, endless(time_limit=2)))
        queued, children = submitted(api, endless(time_limit=0.3)), server.children()
        server.kill()
        assert have_ended(children)
        assert not list(tmp_path.glob("manyways-scratch-*"))

        server.start().ready()
        assert [api.get(path).content for path in paths] == before
        ends = [read(api, id, wait=60) for id in (interrupted, queued)]
        assert [(job["status"], job["attempts"]) for job in ends] == [("succeeded", 2), ("succeeded", 1)]

        short = searching(api, submitted(api, endless(time_limit=2)))
        waiters = [threads.submit(read, api, short, 60), threads.submit(api.post, "/v1/jobs?wait=60", json=endless())]
        until(lambda: api.get("/v1/jobs?status=queued").json()["jobs"])
        children = server.children()
        for process in server.process, *children:  # as a supervisor signals the whole group
            process.terminate()
        assert waiters[0].result()["status"] == "succeeded"
        assert waiters[1].result().status_code == 202
        assert server.process.wait(60) == 0
        assert have_ended(children)
        left = in_database(server.database_url, jobs.read, ANONYMOUS, waiters[1].result().json()["id"])
        assert (left.status, left.attempts) == ("queued", 0)
        assert "Traceback" not in server.log_path.read_text()


def test_on_postgres_a_new_server_reads_the_road_jobs_of_another_and_of_a_worker(postgres_service, tmp_path):
    first, request = postgres_service.server, {"map": examples.ROAD_MAP, "start": "depot", "goal": "port"}
    ended = solved(first.client, **request), read(first.client, submitted(first.client, request), wait=60)
    with Server(tmp_path, database_url=first.database_url, auth="open") as server:
        api = server.ready().client
        for job in ended:
            assert read(api, job["id"]) == job
            assert api.get(f"/v1/jobs/{job['id']}/usage").json()["edges"] == [0, 1, 2]
