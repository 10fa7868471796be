"""Write this version's database and its answers as a fixture: python -m tests.service.store.stored.write KIND

KIND is sqlite or postgres. Run both once for a release that changes what is stored. The files of earlier releases stay.
"""

import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import ExitStack, closing
from importlib.metadata import version
from pathlib import Path

from sqlalchemy import text, update

from manyways.service.jobs.postgres_queue import enqueue
from manyways.service.settings import Settings
from manyways.service.store import additions, jobs, keys, runs, tables
from manyways.service.tasks.intake import read_submission
from tests.service.calls import RING, in_database, room, solved
from tests.service.servers import Server, Worker, postgres_programs, running_postgres

KEY = "mw_fixture"
FLOOR = {"grid": ["......", "..##..", "......", "......"], "cell_size": 0.25, "origin": [-1, 2, 0]}
LOOP = {"grid": ["S" + "." * 39 + "G", "." + "#" * 39 + ".", "." * 41]}
HILL = room(4) | {
    "elevation": [[0, 1, 2, 3], [1, 5, 6, 2], [2, 6, 5, 1], [3, 2, 1, 0.5]],
    "one_way": {"east": [[1, 0]]},
}
EDGES = [("dépôt", "bridge", 4, 2), ("bridge", 7, 3, 0), ("dépôt", 7, 12, 0)]
ROADS = {"directed": True, "edges": [dict(zip(("source", "target", "time", "toll"), e, strict=True)) for e in EDGES]}
REQUESTS = [
    {"map": RING, "label": "dépôt \"run\"\n'1'"},
    {"map": room(36), "max_routes": 2},
    {"map": {"grid": ["S#G"]}},
    {"map": {"grid": ["S...G", "##.##", "##Y##"]}, "objectives": ["turns"]},
    {"map": FLOOR, "units": "metres", "start": [-0.9, 2.1], "goal": [-0.3, 2.6], "snap": 0.3, "moves": 8},
    {"map": LOOP, "algorithm": "commea", "options": {"epsilon": 0.1, "evaluations": 2000}, "seed": 1},
    {"map_id": "roads-congestion-40", "max_routes": 2},
    {"map": RING, "algorithm": "mmea-ses", "options": {"population": 20, "evaluations": 200}, "seed": 1},
    {"map": HILL, "objectives": ["distance", "climb"], "moves": 8, "tolerance": 0.5},
    {"map": LOOP, "alternatives": 1, "slack": 0.2},
    {"map": ROADS, "start": "dépôt", "goal": 7},
]


def add_other_states(connection):
    """The ids of two unfinished jobs, interrupted and never started, and of a cancelled and a failed one."""
    job = read_submission(json.dumps({"map": RING}).encode(), Settings().limits)
    queue = enqueue if connection.dialect.name == "postgresql" else None
    new = [additions.NewJob("fixture", job, f"key{i}", tables.now()) for i in range(4)]
    added = additions.add(connection, new, 9, queue)
    running, queued, cancelled, failed = (job.id for job in added)
    if queue:  # a worker takes the first entry, and is never heard from again
        connection.execute(text("SELECT procrastinate_fetch_job_v2(NULL, procrastinate_register_worker_v1())"))
    jobs.cancel(connection, "fixture", cancelled)
    for _ in range(runs.MAX_CRASHES):
        runs.count_crash(connection, failed, "exited with code 1")
    runs.report(connection, running, tables.now(), 0.5)
    return [running, queued], [cancelled, failed]


def add_key(connection):
    keys.create(connection, "fixture")
    connection.execute(update(tables.keys).values(owner="fixture", digest=keys.digest_of(KEY)))


def sqlite_dump(database_url):
    with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"))) as database:
        return "\n".join(database.iterdump())


def postgres_dump(database_url):
    """Our tables with their rows, then the queue's rows. The queue's schema is Procrastinate's, and is left out."""

    def dump(*flags):
        command = [postgres_programs() / "pg_dump", "--no-owner", "--column-inserts", *flags, database_url]
        lines = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.splitlines()
        return [line for line in lines if line and not line.startswith(("--", "\\"))]

    no_triggers = "SET session_replication_role = replica;"
    return "\n".join([*dump("--table=manyways_*"), no_triggers, *dump("--table=procrastinate_*", "--data-only")])


def main(kind):
    is_postgres = {"sqlite": False, "postgres": True}[kind]
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        settings = {"database_url": stack.enter_context(running_postgres()).new_database()} if is_postgres else {}
        server = stack.enter_context(Server(folder, **settings)).ready()
        worker = stack.enter_context(Worker(folder, workers=1, **settings)).ready() if is_postgres else None
        api = server.client
        in_database(server.database_url, add_key)
        api.headers["Authorization"] = f"Bearer {KEY}"
        uploaded = api.post("/v1/maps?name=floor", json=FLOOR).headers["location"]
        done = [f"/v1/jobs/{solved(api, **request)['id']}" for request in REQUESTS]
        if worker:
            worker.kill()
        unfinished, ended = in_database(server.database_url, add_other_states)
        paths = [job + view for job in done for view in ("", "/front", "/routes?offset=1&limit=1")]
        paths += [f"{done[1]}/routes?offset={10**19}&limit=1", f"{done[0]}/usage", f"{done[0]}/map", uploaded]
        paths += [f"{done[-3]}/map", f"{done[-1]}/map"]
        paths += ["/v1/maps?source=job", "/v1/jobs?status=failed", *(f"/v1/jobs/{id}" for id in ended)]
        answers = [{"path": path, "answer": api.get(path).raise_for_status().json()} for path in paths]
        dump = (postgres_dump if is_postgres else sqlite_dump)(server.database_url)
    facts = {"key": KEY, "unfinished": unfinished} | ({"queue": version("procrastinate")} if is_postgres else {})
    name = version("manyways") + ("-postgres" if is_postgres else "")
    with Path(__file__).with_name(f"{name}.sql").open("x", encoding="utf-8") as file:
        print(dump, file=file)
    with Path(__file__).with_name(f"{name}.jsonl").open("x", encoding="utf-8") as file:
        for line in facts, *answers:
            print(json.dumps(line, separators=(",", ":")), file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
