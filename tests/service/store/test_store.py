import asyncio
import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event, func, select, text, update
from typer.testing import CliRunner

from manyways.cli.app import app
from manyways.maps import InputError, Map
from manyways.service.errors import UnavailableError
from manyways.service.records import EncodedResult, Submission
from manyways.service.store import additions, fetching, jobs, maps, runs, tables
from manyways.service.store.engine import open_engine, transaction
from manyways.service.store.opening import open_database
from manyways.service.store.schema import migrate
from manyways.service.tasks.packing import pack
from tests.service.calls import room

RESULT = EncodedResult("exact", 0.1, "{}", b"x\x9c\x03\x00\x00\x00\x00\x01", b"routes")


@pytest.fixture
def engine(database_url):
    migrate(engine := open_engine(database_url))
    yield engine
    engine.dispose()


def add_job(connection, side=2):
    map = pack(Map.from_dict(room(side)))
    job = additions.NewJob("", Submission("{}", map.id, None, "auto", 30, map), None, jobs.now())
    return additions.add(connection, [job], 100, None)[0].id


def count(connection, table):
    return connection.scalar(select(func.count()).select_from(table))


def test_the_migrations_make_the_tables_that_the_code_uses(engine):
    def is_ours(name, kind, _):
        return kind != "table" or name in tables.metadata.tables

    with engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": is_ours})
        assert compare_metadata(context, tables.metadata) == []


def test_processes_that_start_at_once_migrate_once(database_url):
    code = "from manyways.service.store import engine, schema; print(); schema.migrate(engine.open_engine(input()))"
    starters = [
        subprocess.Popen([sys.executable, "-uc", code], stdin=-1, stdout=-1, text=True, bufsize=1) for _ in range(3)
    ]
    for process in starters:
        process.stdout.readline()
    for process in starters:
        process.stdin.write(database_url + "\n")
    for process in starters:
        process.communicate()
    assert [process.returncode for process in starters] == [0, 0, 0]


def test_a_database_of_a_later_version_is_left_alone(engine):
    with transaction(engine) as connection:
        connection.execute(text("UPDATE manyways_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="later version"):
        migrate(engine)


def test_a_database_that_cannot_be_opened_is_named_without_its_password(tmp_path, postgres):
    (tmp_path / "notes.db").write_text("These are somebody's notes, and no database at all.")
    absent = postgres.new_database().replace("@", ":secret@") + "_absent"
    for url, cause in (f"sqlite:///{tmp_path}/notes.db", "not a database"), (absent, "does not exist"):
        with pytest.raises(UnavailableError, match=cause) as refusal:
            migrate(open_engine(url))
        assert "secret" not in str(refusal.value)
    assert (tmp_path / "notes.db").read_text().startswith("These")


def test_the_first_end_of_a_job_is_kept(engine):
    with transaction(engine) as connection:
        done, cancelled = add_job(connection), add_job(connection)
        runs.succeed(connection, done, tables.now(), RESULT)
        jobs.cancel(connection, "", cancelled)
        before = [jobs.read(connection, "", id) for id in (done, cancelled)]
        for id in done, cancelled:
            assert not runs.report(connection, id, tables.now(), 0.5)
            runs.succeed(connection, id, tables.now(), RESULT._replace(route_set=b"late"))
            runs.fail(connection, id, None, "late", "late")
            runs.count_crash(connection, id, "died")
            runs.pause(connection, id)
            jobs.cancel(connection, "", id)
        assert [jobs.read(connection, "", id) for id in (done, cancelled)] == before
        assert [fetching.route_set(connection, id) for id in (done, cancelled)] == [b"routes", None]


def test_a_job_under_which_servers_keep_dying_ends_too(engine):
    with transaction(engine) as connection:
        id = add_job(connection)
        while runs.report(connection, id, tables.now(), 0):
            runs.count_interruption(connection, id)
            runs.count_interruption(connection, id)  # a second worker that noticed
        job = jobs.read(connection, "", id)
    assert (job.status, job.attempts, "interrupted" in job.error) == ("failed", 10, True)


def test_expire_removes_old_ended_jobs_with_their_maps_and_nothing_else(engine, database_url, monkeypatch):
    long_ago = tables.now() - timedelta(days=10)
    with transaction(engine) as connection, monkeypatch.context() as past:
        for module in jobs, maps:
            past.setattr(module, "now", lambda: long_ago)
        old, uploaded, lately_ended, unfinished = (add_job(connection, side) for side in (2, 3, 4, 5))
        upload = pack(Map.from_dict(room(3)))
        maps.add(connection, "", upload.id, upload, "upload")
        for id in old, uploaded, lately_ended:
            runs.succeed(connection, id, long_ago, RESULT)
        connection.execute(
            update(tables.jobs).where(tables.jobs.c.id.in_([old, uploaded])).values(finished_at=long_ago)
        )
    done = CliRunner().invoke(app, ["expire", "--days", "7"], env={"MANYWAYS_DATABASE_URL": database_url})
    assert "Jobs removed: 2." in done.stdout
    with engine.connect() as connection:
        assert set(connection.scalars(select(tables.jobs.c.id))) == {lately_ended, unfinished}
        assert [count(connection, table) for table in (tables.results, tables.maps, tables.contents)] == [1, 3, 3]


def test_of_writes_at_once_only_the_one_at_fault_fails(database_url):
    def faulty(connection):
        add_job(connection, 9)
        raise InputError("no")

    async def write():
        async with open_database(database_url) as database:
            works = [add_job] * 4 + [faulty] + [add_job] * 4
            outcomes = await asyncio.gather(*map(database.write, works), return_exceptions=True)
            assert [type(outcome) for outcome in outcomes] == [str] * 4 + [InputError] + [str] * 4
            assert [await database.read(count, table) for table in (tables.jobs, tables.contents)] == [8, 1]

    asyncio.run(write())


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_sqlite_commits_durably_and_names_a_full_disk(engine):
    def fill():
        with transaction(engine) as connection:
            connection.exec_driver_sql("PRAGMA max_page_count = 1")
            runs.succeed(connection, add_job(connection), tables.now(), RESULT._replace(route_set=bytes(10**6)))

    with pytest.raises(UnavailableError, match="disk is full"):
        fill()
    with engine.connect() as connection:
        assert [connection.scalar(text(f"PRAGMA {name}")) for name in ("journal_mode", "synchronous")] == ["wal", 2]
        assert count(connection, tables.jobs) == 0


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
@pytest.mark.parametrize("name", ["status", "map_id", "label", "since", "until"])
def test_every_list_walks_the_index_of_its_filter_and_sorts_nothing(engine, name):
    statements = []
    event.listen(engine, "before_cursor_execute", lambda _, __, *statement: statements.append(statement[:2]))
    with engine.connect() as connection:
        value = datetime(2026, 1, 1) if name in ("since", "until") else "x"
        jobs.page(connection, "", jobs.Filters(**{name: value}), "f" * 32, 50)
        ((*_, plan),) = connection.exec_driver_sql("EXPLAIN QUERY PLAN " + statements[0][0], statements[0][1])
    assert plan.startswith("SEARCH")
    assert {"since": "id>?", "until": "id<?"}.get(name, f"{name}=?") in plan
