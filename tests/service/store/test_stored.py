"""Databases that released versions wrote must open whole in this one. `stored/write.py` makes them."""

import json
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import psycopg
import pytest
from fastapi.testclient import TestClient
from procrastinate.schema import SchemaManager
from sqlalchemy import MetaData, insert, select, text

from manyways.service import Settings, create_app
from manyways.service.store.engine import open_engine, transaction
from manyways.service.store.schema import migrate
from tests.service.calls import read
from tests.service.servers import Worker

STORED = Path(__file__).parent / "stored"
POSTGRES_DUMPS = sorted(STORED.glob("*-postgres.sql"))
SQLITE_DUMPS = sorted(set(STORED.glob("*.sql")) - set(POSTGRES_DUMPS))


def restore(dump, file, database_url):
    """SQLite gets the dump itself. PostgreSQL gets its rows, in the schema of that time."""
    with closing(sqlite3.connect(file)) as database:
        database.executescript(dump.read_text("utf-8"))
    if database_url.startswith("postgres"):
        source, target, tables = open_engine(f"sqlite:///{file}"), open_engine(database_url), MetaData()
        with source.connect() as old:
            tables.reflect(old, only=lambda name, _: name != "manyways_version")
            migrate(target, old.scalar(text("SELECT version_num FROM manyways_version")))
            with transaction(target) as new:
                for table in tables.sorted_tables:
                    new.execute(insert(table), old.execute(select(table)).mappings().all())
        source.dispose()
        target.dispose()


def known_part(answer, earlier):
    """`answer` without the fields that were added since."""
    if isinstance(earlier, dict) and isinstance(answer, dict):
        return {name: known_part(answer[name], earlier[name]) for name in earlier}
    if isinstance(earlier, list) and isinstance(answer, list):
        return [known_part(*pair) for pair in zip(answer, earlier, strict=True)]
    return answer


def recorded(dump):
    """What `write.py` noted about a dump, and the calls that it made with their answers."""
    facts, *calls = map(json.loads, dump.with_suffix(".jsonl").read_text().splitlines())
    return facts, calls


def client(database_url, facts):
    app = create_app(Settings(database_url=database_url, workers=1))
    return TestClient(app, headers={"Authorization": f"Bearer {facts['key']}"})


def assert_same_answers(api, calls):
    for call in calls:
        answer = api.get(call["path"]).json()
        assert known_part(answer, call["answer"]) == call["answer"], call["path"]
        if (result := call["answer"].get("result")) and "gap" not in result:
            assert answer["result"]["gap"] == (0 if result["complete"] else None), call["path"]


def assert_finished(api, ids):
    """The first job was interrupted, and the second had not started."""
    jobs = [read(api, id, wait=60) for id in ids]
    assert [(job["result"]["route_count"], job["attempts"]) for job in jobs] == [("2", 2), ("2", 1)]


@pytest.mark.parametrize("dump", SQLITE_DUMPS, ids=lambda dump: dump.stem)
def test_a_stored_database_answers_as_it_did_and_finishes_its_jobs(dump, database_url, tmp_path):
    restore(dump, tmp_path / "manyways.db", database_url)
    facts, calls = recorded(dump)
    with client(database_url, facts) as api:
        assert_same_answers(api, calls)
        if database_url.startswith("sqlite"):
            assert_finished(api, facts["unfinished"])


@pytest.mark.parametrize("dump", POSTGRES_DUMPS, ids=lambda dump: dump.stem)
def test_a_database_written_on_postgres_answers_as_it_did_and_a_worker_finishes_its_jobs(dump, postgres, tmp_path):
    database_url, (facts, calls) = postgres.new_database(), recorded(dump)
    assert version("procrastinate") == facts["queue"], "the dump's queue needs the schema of the release that wrote it"
    with psycopg.connect(database_url) as connection:
        connection.execute(SchemaManager.get_schema())
        connection.execute(dump.read_text("utf-8"))
        # The dump's workers must look silent, whatever this machine's clock says.
        connection.execute("UPDATE public.procrastinate_workers SET last_heartbeat = now() - interval '1 day'")
    with client(database_url, facts) as api:
        assert_same_answers(api, calls)
        with Worker(tmp_path, database_url=database_url, workers=1, stalled_seconds=1) as worker:
            worker.ready()
            assert_finished(api, facts["unfinished"])
