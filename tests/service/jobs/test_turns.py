"""No key holds up another, and no key's long jobs hold up its short trips."""

import asyncio
from contextlib import ExitStack

import pytest

from manyways.maps import Map
from manyways.maps.catalogue.town import generate_town
from manyways.service.jobs.postgres_queue import PostgresQueue, enqueue
from manyways.service.jobs.queue import Choice
from manyways.service.jobs.sqlite_queue import SqliteQueue
from manyways.service.records import Submission
from manyways.service.store import additions, tables
from manyways.service.store.opening import open_database
from manyways.service.tasks.packing import pack
from tests.service.calls import RING, endless, read, room, searching, solved, submitted, with_new_key


@pytest.fixture
def keys(service):
    """Two clients. What they leave running is cancelled."""
    with ExitStack() as stack:
        clients = [stack.enter_context(with_new_key(service.server)) for _ in range(2)]
        yield clients
        for api in clients:
            for job in api.get("/v1/jobs").json()["jobs"]:
                api.post(f"/v1/jobs/{job['id']}/cancel")


def test_a_free_slot_goes_to_the_key_that_was_not_served_last(keys):
    alice, bob = keys
    first = searching(alice, submitted(alice, endless()))
    older, newer = submitted(alice, endless()), submitted(bob, endless())
    for api in keys:  # after this, the trials of the long jobs are over or nearly so
        for _ in range(3):
            assert read(api, submitted(api, {"map": RING}), wait=60)["status"] == "succeeded"
    alice.post(f"/v1/jobs/{first}/cancel")
    searching(bob, newer)
    assert read(alice, older)["status"] == "queued"
    bob.post(f"/v1/jobs/{newer}/cancel")
    searching(alice, older)


def test_a_short_trip_on_a_large_map_needs_no_slot(keys):
    alice, bob = keys
    running = searching(alice, submitted(alice, endless()))
    for _ in range(10):
        submitted(alice, endless())
    for api in alice, bob:
        trip = {"map_id": api.post("/v1/maps", json=room(1100)).json()["id"], "start": [500, 500], "goal": [502, 502]}
        assert solved(api, **trip)["result"]["route_count"] == "6"
        assert read(api, submitted(api, trip), wait=60)["result"]["route_count"] == "6"
    town = generate_town(5000)  # large enough to be shared through a file
    trip = {"map_id": bob.post("/v1/maps", json=town.to_dict()).json()["id"], "goal": town.ids[town.heads[0]]}
    trip["start"] = town.positions[town.tails[0]].tolist()
    assert solved(bob, **trip)["result"] == read(bob, submitted(bob, trip), wait=60)["result"]
    assert read(alice, running)["status"] == "running"


def test_both_queues_give_the_entry_that_is_chosen(database_url):
    map = pack(Map.from_dict(room(2)))
    job = Submission("{}", map.id, None, "auto", 30, map)

    async def run():
        async with open_database(database_url) as database:
            queue = PostgresQueue(database, 60) if database.is_shared else SqliteQueue(database)
            await queue.open()
            names = {}
            for name in "a1", "a2", "a3", "a4", "b1", "b2", "c1":
                new = [additions.NewJob(name[0], job, None, tables.now())]
                (stored,) = await database.write(additions.add, new, 9, enqueue if database.is_shared else None)
                names[stored.id] = name

            async def take(*arguments, **options):
                entry = await queue.take(Choice(*arguments, **options))
                return entry and names[entry.job_id]

            await queue.put_back((await queue.take(Choice([])))._replace(is_long=True))
            assert await take(["b", "a"]) == "c1"
            assert await take(["b", "a"]) == "b1"
            assert await take(["b", "a"], {"b"}, new_only=True) == "a2"
            assert await take(["a", "b"], new_only=True, newest=True) == "a4"
            assert await take([], {"a", "b"}) is None
            assert [await take(["a", "b"]) for _ in range(4)] == ["a1", "a3", "b2", None]
            await queue.close()

    asyncio.run(run())
