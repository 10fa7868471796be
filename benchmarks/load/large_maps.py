"""Short trips on large maps: their rate, and their latency beside another key's load."""

import statistics
import time

import httpx

from benchmarks.load.client import SUCCEEDED, get, latencies, median_ms, post, rate
from benchmarks.load.service import service
from benchmarks.load.workload import fixed_work, short_road_trips, short_trips, upload_terrain
from manyways.maps.catalogue.town import generate_town
from manyways.service.cores import usable_cores
from manyways.service.store import jobs, maps
from manyways.service.store.tables import ANONYMOUS
from manyways.service.tasks.packing import pack
from tests.service.calls import in_database, read, room, solved, submitted, with_new_key


def large_maps() -> None:
    """The rate of short trips on 4096 x 4096 cells against 64 x 64, and what a trip with many ties stores."""
    with service() as (server, _):
        ids = [upload_terrain(server.client, side) for side in (64, 4096)]
        for objectives in ["length"], ["length", "cost0"]:
            trips = [short_trips(id, 200, max_routes=1, objectives=objectives) for id in ids]
            calls = [[post("/v1/jobs?wait=60", trip) for trip in each] for each in trips]
            rounds = [[rate(server.url, each, SUCCEEDED, 1) for each in calls] for _ in range(7)][2:]
            small, large = map(statistics.median, zip(*rounds, strict=True))
            print(f"short trips by {objectives}: {large:.0f}/s on 4096, {small:.0f}/s on 64: {large / small:.2f}")
        before = in_database(server.database_url, jobs.stored_bytes, ANONYMOUS)
        answer = server.client.post("/v1/jobs", json=short_trips(ids[1], 1, objectives=["length"])[0])
        stored = in_database(server.database_url, jobs.stored_bytes, ANONYMOUS) - before
        sizes = f"answers {len(answer.content):,} bytes, {answer.num_bytes_downloaded:,} compressed"
        print(f"a trip of {answer.json()['result']['route_count']} ties stores {stored:,} bytes, and {sizes}")


def large_roads() -> None:
    """The rate of short trips on a town of a million nodes against one of 2,500, and the time of the first."""
    with service() as (server, _):
        calls, firsts = [], []
        for nodes in 2500, 10**6:
            packed = pack(town := generate_town(nodes))
            in_database(server.database_url, maps.add, ANONYMOUS, packed.id, packed, "upload")
            trips = short_road_trips(town, 200, map_id=packed.id, max_routes=1)
            calls.append([post("/v1/jobs?wait=60", trip) for trip in trips])
            began = time.perf_counter()
            solved(server.client, **trips[0])
            firsts.append(time.perf_counter() - began)
        rounds = [[rate(server.url, each, SUCCEEDED, 1) for each in calls] for _ in range(7)][2:]
        small, large = map(statistics.median, zip(*rounds, strict=True))
        print(f"short trips on roads: {large:.0f}/s on a million nodes, {small:.0f}/s on 2,500: {large / small:.2f}")
        print(f"the first trip on a million nodes takes {firsts[1]:.1f} s, and on 2,500 {firsts[0]:.2f} s")


def fairness() -> None:
    """A short trip on 2048 x 2048 cells while one key has 200 long jobs waiting, every core, and its readers busy."""
    for name in "SQLite", "PostgreSQL":
        with (
            service(name == "PostgreSQL") as (server, add_worker),
            with_new_key(server) as busy,
            with_new_key(server) as other,
        ):
            if name == "PostgreSQL":
                add_worker(usable_cores())
            callers = {"another key": other, "the same key": busy}
            trips = {who: short_trips(upload_terrain(api, 2048), 1, max_routes=1)[0] for who, api in callers.items()}
            calls = {
                who: post("/v1/jobs?wait=60", trips[who], api.headers["authorization"]) for who, api in callers.items()
            }
            for who, api in callers.items():  # the first trip decodes the map
                solved(api, **trips[who])
            idle = {who: median_ms(server.url, call, SUCCEEDED, 2) for who, call in calls.items()}
            idle_queued = {who: _queued_ms(api, trips[who]) for who, api in callers.items()}

            view = f"/v1/jobs/{solved(busy, map=room(1000), max_routes=1)['id']}/routes?pick=diverse&limit=1000"
            for _ in range(200 + usable_cores()):
                submitted(busy, fixed_work(10**9))
            with server.connections([get(view, busy.headers["authorization"]).decode()] * 8):
                time.sleep(1)
                for who, call in calls.items():
                    times = sorted(latencies(server.url, call, SUCCEEDED, 4))
                    median, queued = statistics.median(times), _queued_ms(callers[who], trips[who])
                    print(
                        f"{name}, {who}: idle {idle[who]:.1f} ms, busy {median:.1f} ms: {median / idle[who]:.2f}; "
                        f"slowest {times[-1]:.0f} ms; with wait=0, idle {idle_queued[who]:.1f} ms, busy {queued:.1f} ms"
                    )


def _queued_ms(api: httpx.Client, trip: dict[str, object]) -> float:
    """The median time for a job that is submitted, and then waited for, so that it passes through the queue."""
    times = []
    for _ in range(15):
        began = time.perf_counter()
        assert read(api, submitted(api, trip), wait=60)["status"] == "succeeded"
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)
