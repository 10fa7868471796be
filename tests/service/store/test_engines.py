"""Databases as other people have them."""

import asyncio
import sqlite3
from contextlib import suppress

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from manyways.maps import InputError, Map
from manyways.service.jobs.postgres_queue import PostgresQueue
from manyways.service.store import engine, fetching, maps, notifications
from manyways.service.store.opening import open_database
from manyways.service.store.schema import migrate
from manyways.service.tasks.packing import pack
from tests.service.calls import RING, in_database, problem, read, room, solved, submitted
from tests.service.servers import Server, Worker, free_port


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgres://u:a+b%20c%40@h/d", {"password": "a+b c@", "host": "h", "dbname": "d"}),
        ("postgresql://u@h/d?options=-c%20a%3Db", {"options": "-c a=b"}),
        ("postgresql://u:a,b@h1:1,h2/d?sslmode=require", {"password": "a,b", "host": "h1,h2", "port": "1,5432"}),
        ("postgresql://u:a,b@h/d", {"password": "a,b", "host": "h"}),
        ("postgresql://[::1]:1,h2:2/d", {"host": "::1,h2", "port": "1,2"}),
        ("postgresql://u@/d?host=h1:1&host=h2:2", {"host": "h1,h2", "port": "1,2"}),
        ("postgresql:///d?host=/run/a%2Bb", {"host": "/run/a+b"}),
    ],
)
def test_every_connection_gets_what_the_url_says(url, expected):
    assert expected.items() <= conninfo_to_dict(engine.conninfo(engine.open_engine(url))).items()


def test_the_queue_and_the_listener_connect_through_a_list_of_hosts(postgres):
    url = postgres.new_database().replace("@", f":a+b@127.0.0.1:{free_port()},")

    async def run():
        async with open_database(url) as database:
            queue, received = PostgresQueue(database, 60), []
            await queue.open()
            await queue.close()
            database.listeners.append(received.append)
            async with asyncio.timeout(30):
                while not received:
                    await database.write(notifications.send, notifications.Notification("j", "queued"))

    asyncio.run(run())


def test_a_listener_that_cannot_connect_says_so_once(caplog):
    unreachable = engine.open_engine(f"postgresql://127.0.0.1:{free_port()}/d")
    with pytest.raises(TimeoutError):
        asyncio.run(asyncio.wait_for(notifications.listen(unreachable, print), 1.2))
    assert ["cannot listen" in record.message for record in caplog.records if record.name == "manyways"] == [True]


def test_a_large_value_is_read_in_pieces(postgres, monkeypatch):
    url, map = postgres.new_database(), pack(Map.from_dict(room(9)))
    migrate(opened := engine.open_engine(url))
    opened.dispose()
    in_database(url, maps.add, "", map.id, map, "upload")
    for size in 7, len(map.data), len(map.data) + 1:
        monkeypatch.setattr(fetching, "PIECE_BYTES", size)
        assert in_database(url, fetching.map_data, map.digest) == map.data
    assert in_database(url, fetching.map_data, "gone") is None


def encoded_database(postgres, encoding):
    with psycopg.connect(url := postgres.new_database(), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {connection.info.dbname}_other ENCODING '{encoding}' TEMPLATE template0")
    return f"{url}_other"


def test_a_latin1_database_is_refused_with_the_cause(postgres):
    opened = engine.open_engine(encoded_database(postgres, "LATIN1"))
    with pytest.raises(InputError, match="make one in UTF8"):
        migrate(opened)
    opened.dispose()


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "WIN1252"])
def test_a_database_of_another_encoding_works_or_names_the_text_that_it_cannot_hold(postgres, tmp_path, encoding):
    settings = {"database_url": encoded_database(postgres, encoding), "workers": 1}
    with Server(tmp_path, **settings) as server, Worker(tmp_path, **settings):
        api, request = server.ready().client, {"map": RING | {"layers": {"危険": [[1] * 5] * 3}}, "label": "dépôt"}
        job = read(api, submitted(api, request), wait=60)
        assert (job["label"], job["result"]) == ("dépôt", solved(api, **request)["result"])
        assert api.get("/v1/jobs?label=dépôt").json()["jobs"][0]["result"]["objectives"][-1] == "危険"
        for response in api.post("/v1/jobs", json=request | {"label": "🚗"}), api.get("/v1/jobs?label=🚗"):
            assert "🚗" in response.text if encoding == "SQL_ASCII" else problem(response, 422, "unstorable_text")


def test_an_old_sqlite_is_refused_with_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(InputError, match=r"needs 3\.35 or later"):
        engine.open_engine(f"sqlite:///{tmp_path}/manyways.db")


def test_a_database_closes_though_its_driver_swallows_a_cancellation(postgres, monkeypatch):
    async def listen(*_):
        with suppress(asyncio.CancelledError):
            await asyncio.sleep(600)
        await asyncio.sleep(600)

    async def run():
        async with open_database(postgres.new_database()):
            await asyncio.sleep(0)
        assert asyncio.all_tasks() == {asyncio.current_task()}

    monkeypatch.setattr(notifications, "listen", listen)
    asyncio.run(run())
