"""The service's figures, each as a ratio of two measurements in one run, on servers that it starts on loopback.

python -m benchmarks.load.figures [FIGURE ...]
"""

import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta

from sqlalchemy import Connection, insert, select

from benchmarks.load.client import SUCCEEDED, get, latencies, median_ms, post, rate
from benchmarks.load.large_maps import fairness, large_maps, large_roads
from benchmarks.load.memory import refusals, slow_readers
from benchmarks.load.service import service
from benchmarks.load.workload import fixed_work, small_jobs
from manyways.service.store import tables
from tests.service.calls import in_database, read, room, searching, solved, submitted
from tests.service.servers import has_ended, until


def throughput() -> None:
    """Small jobs solved and stored, against /healthz."""
    jobs = [post("/v1/jobs?wait=60", job) for job in small_jobs(1000)]
    for name in "SQLite", "PostgreSQL":
        with service(name == "PostgreSQL") as (server, add_worker):
            if name == "PostgreSQL":
                add_worker()
            rate(server.url, jobs, SUCCEEDED, 1)
            rounds = [
                (rate(server.url, [get("/healthz")], b"ok", 1), rate(server.url, jobs, SUCCEEDED, 1)) for _ in range(9)
            ]
            health, solves = map(statistics.median, zip(*rounds, strict=True))
            alone = median_ms(server.url, jobs[0], SUCCEEDED, 1)
            print(
                f"{name}: {solves:.0f} jobs/s, {health:.0f} /healthz/s: {solves / health:.3f}; one alone {alone:.1f} ms"
            )


def heavy() -> None:
    """/healthz while callers take diverse picks and large exports, and upload 4096 x 4096 cells as JSON."""
    with service() as (server, _), ThreadPoolExecutor() as threads:
        api, path = server.client, f"/v1/jobs/{solved(server.client, map=room(512), max_routes=1)['id']}"
        large = b'{"grid": [%s]}' % b",".join([str([0] * 4096).encode()] * 4096)
        deadline = time.monotonic() + 8

        def repeat(method: str, url: str, body: bytes | None = None) -> None:
            while time.monotonic() < deadline:
                with api.stream(method, url, content=body) as response:
                    sum(map(len, response.raise_for_status().iter_raw()))

        views = "routes?pick=diverse&limit=100", "export?format=csv&limit=2000", "export?format=png"
        callers = [threads.submit(repeat, "GET", f"{path}/{view}") for view in views]
        callers.append(threads.submit(repeat, "POST", "/v1/maps", large))
        times = sorted(latencies(server.url, get("/healthz"), b"ok", 8))
        for caller in callers:
            caller.result()
        print(f"/healthz under heavy reads: median {statistics.median(times):.1f} ms, slowest {times[-1]:.0f} ms")


def cancel() -> None:
    """From a cancel to the end of the process that searched, on a worker."""
    with service(postgres=True) as (server, add_worker):
        worker, times = add_worker(), []
        for _ in range(10):
            id = searching(server.client, submitted(server.client, fixed_work(10**9)))
            child = until(worker.busy)[0]
            began = time.perf_counter()
            server.client.post(f"/v1/jobs/{id}/cancel")
            while not has_ended(child):
                time.sleep(0.005)
            times.append(time.perf_counter() - began)
        print(f"cancel frees the core: median {statistics.median(times):.2f} s, slowest {max(times):.2f} s")


def _copy_job(connection: Connection, numbers: range) -> None:
    """Older copies of the one real job, with ten labels among them."""
    job = connection.execute(select(tables.jobs).order_by(tables.jobs.c.id.desc()).limit(1)).one()._asdict()
    ids = {n: tables.new_serial(job["created_at"] - timedelta(seconds=n)) for n in numbers}
    connection.execute(insert(tables.jobs), [job | {"id": id, "label": f"label{n % 10}"} for n, id in ids.items()])


def listing() -> None:
    """A page of 50 jobs, from a server with 1,000 and one with 100,000, asked in turn."""
    for name in "SQLite", "PostgreSQL":
        with ExitStack() as stack:
            urls = []
            for count in 1000, 100_000:
                server, add_worker = stack.enter_context(service(name == "PostgreSQL"))
                if name == "PostgreSQL":
                    add_worker()
                job = solved(server.client, **small_jobs(1)[0])
                in_database(server.database_url, _copy_job, range(1, count))
                if name == "PostgreSQL":  # as autovacuum would within a minute
                    in_database(server.database_url, Connection.exec_driver_sql, "ANALYZE")
                urls.append(server.url)
            for query in "", "status=succeeded", "status=failed", "label=label3", f"map_id={job['map_id']}":
                rounds = [[median_ms(url, get(f"/v1/jobs?{query}"), b"jobs", 0.2) for url in urls] for _ in range(5)]
                few, many = map(statistics.median, zip(*rounds, strict=True))
                print(f"{name}, list {query or 'all'}: {few:.2f} ms and {many:.2f} ms: {many / few:.2f}")


def workers() -> None:
    """Four jobs of the same fixed work, on one worker and then on two."""
    with service(postgres=True) as (server, add_worker):
        times = []
        for _ in range(2):
            add_worker()
            began = time.perf_counter()
            for id in [submitted(server.client, fixed_work(1_500_000)) for _ in range(4)]:
                assert read(server.client, id, wait=60)["status"] == "succeeded"
            times.append(time.perf_counter() - began)
        print(f"one worker {times[0]:.1f} s, two workers {times[1]:.1f} s: {times[0] / times[1]:.2f}")


def main() -> None:
    every = throughput, fairness, large_maps, large_roads, slow_readers, refusals, heavy, cancel, listing, workers
    figures = {figure.__name__: figure for figure in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figures", nargs="*", metavar="FIGURE", help=f"any of {', '.join(figures)}; default: all")
    names = parser.parse_args().figures or figures
    if unknown := set(names) - set(figures):
        parser.error(f"unknown figures: {', '.join(unknown)}")
    for name in names:
        figures[name]()


if __name__ == "__main__":
    main()
