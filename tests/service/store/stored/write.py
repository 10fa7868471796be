"""Write this version's database, and what it answers, as a fixture: python -m tests.service.store.stored.write

Run it once for a release that changes what is stored. The files of earlier releases stay as they are.
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from sqlalchemy import update

from manyways.service.settings import Settings
from manyways.service.store import jobs, keys, runs, tables
from manyways.service.tasks.intake import read_submission
from tests.service.calls import RING, in_database, room, solved
from tests.service.servers import Server

KEY = "mw_fixture"
FLOOR = {"grid": ["......", "..##..", "......", "......"], "cell_size": 0.25, "origin": [-1, 2, 0]}
LOOP = {"grid": ["S" + "." * 39 + "G", "." + "#" * 39 + ".", "." * 41]}
REQUESTS = [
    {"map": RING, "label": "dépôt \"run\"\n'1'"},
    {"map": room(36), "max_routes": 2},
    {"map": {"grid": ["S#G"]}},
    {"map": {"grid": ["S...G", "##.##", "##Y##"]}, "objectives": ["turns"]},
    {"map": FLOOR, "units": "metres", "start": [-0.9, 2.1], "goal": [-0.3, 2.6], "snap": 0.3, "moves": 8},
    {"map": LOOP, "algorithm": "commea", "options": {"epsilon": 0.1, "evaluations": 2000}, "seed": 1},
    {"map_id": "roads-congestion-40", "max_routes": 2},
    {"map": RING, "algorithm": "mmea-ses", "options": {"population": 20, "evaluations": 200}, "seed": 1},
]


def add_other_states(connection):
    """The ids of two unfinished jobs, interrupted and never started, and of a cancelled and a failed one."""
    job = read_submission(json.dumps({"map": RING}).encode(), Settings().limits)
    cancelled, failed, running, queued = (jobs.add(connection, "fixture", job, f"key{i}", 9, None).id for i in range(4))
    jobs.cancel(connection, "fixture", cancelled)
    for _ in range(runs.MAX_CRASHES):
        runs.count_crash(connection, failed, "exited with code 1")
    runs.report(connection, running, tables.now(), 0.5)
    return [running, queued], [cancelled, failed]


def add_key(connection):
    keys.create(connection, "fixture")
    connection.execute(update(tables.keys).values(owner="fixture", digest=keys.digest_of(KEY)))


def main():
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        api = server.ready().client
        in_database(server.database_url, add_key)
        api.headers["Authorization"] = f"Bearer {KEY}"
        uploaded = api.post("/v1/maps?name=floor", json=FLOOR).headers["location"]
        done = [f"/v1/jobs/{solved(api, **request)['id']}" for request in REQUESTS]
        unfinished, ended = in_database(server.database_url, add_other_states)
        paths = [job + view for job in done for view in ("", "/front", "/routes?offset=1&limit=1")]
        paths += [f"{done[1]}/routes?offset={10**19}&limit=1", f"{done[0]}/usage", f"{done[0]}/map", uploaded]
        paths += ["/v1/maps?source=job", "/v1/jobs?status=failed", *(f"/v1/jobs/{id}" for id in ended)]
        answers = [{"path": path, "answer": api.get(path).raise_for_status().json()} for path in paths]
        with closing(sqlite3.connect(f"{folder}/manyways.db")) as database:
            dump = "\n".join(database.iterdump())
    here = Path(__file__).parent
    with (here / f"{version('manyways')}.sql").open("x", encoding="utf-8") as file:
        print(dump, file=file)
    with (here / f"{version('manyways')}.jsonl").open("x", encoding="utf-8") as file:
        for line in {"key": KEY, "unfinished": unfinished}, *answers:
            print(json.dumps(line, separators=(",", ":")), file=file)


if __name__ == "__main__":
    main()
