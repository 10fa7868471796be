"""Databases that released versions wrote must open whole in this one. `stored/write.py` makes them."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import MetaData, insert, select, text

from manyways.service import Settings, create_app
from manyways.service.store.engine import open_engine, transaction
from manyways.service.store.schema import migrate
from tests.service.calls import read

DUMPS = sorted((Path(__file__).parent / "stored").glob("*.sql"))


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


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_a_stored_database_answers_as_it_did_and_finishes_its_jobs(dump, database_url, tmp_path):
    restore(dump, tmp_path / "manyways.db", database_url)
    facts, *calls = map(json.loads, dump.with_suffix(".jsonl").read_text().splitlines())
    app = create_app(Settings(database_url=database_url, workers=1))
    with TestClient(app, headers={"Authorization": f"Bearer {facts['key']}"}) as api:
        for call in calls:
            assert known_part(api.get(call["path"]).json(), call["answer"]) == call["answer"], call["path"]
        if database_url.startswith("sqlite"):
            jobs = [read(api, id, wait=60) for id in facts["unfinished"]]
            assert [(job["result"]["route_count"], job["attempts"]) for job in jobs] == [("2", 2), ("2", 1)]
