import asyncio
import os
import sys
import time
from types import SimpleNamespace

import psutil
import pytest

from manyways.maps import InputError
from manyways.service.errors import UnavailableError
from manyways.service.processes import fork_server, parent
from manyways.service.processes.child import ChildDiedError
from manyways.service.processes.fork_server import ForkServer
from manyways.service.processes.pool import Pool
from manyways.service.processes.readers import Readers
from manyways.service.settings import Settings


async def fetch(kind, key):
    if key == "gone":
        raise InputError("deleted", "not_found")
    return f"{kind} {key}".encode() * 100_000


def with_pool(test, prepare=os.getpid, spare=0):
    async def run():
        source = ForkServer(prepare, fetch)
        pool = Pool(source, 2, spare)
        try:
            await test(pool)
        finally:
            await pool.close()
            await source.close()

    asyncio.run(run())


@pytest.mark.parametrize("forks", {False, fork_server.FORKS})
def test_a_child_that_dies_busy_or_idle_touches_no_other(forks, monkeypatch):
    monkeypatch.setattr(fork_server, "FORKS", forks)

    async def test(pool):
        doomed, other = await pool.acquire(), await pool.acquire()
        pid = await other.call(60, os.getpid)
        with pytest.raises(ChildDiedError, match="exited with code 7"):
            await doomed.call(60, os._exit, 7)
        pool.release(doomed)
        assert await other.call(60, print, "not a message") is None
        assert await other.call(60, os.getpid) == pid
        pool.release(other)
        os.kill(pid, 9)
        while other.is_alive:
            await asyncio.sleep(0.01)
        assert await (await pool.acquire()).call(60, os.getpid) != pid

    with_pool(test)


def test_a_child_fetches_through_its_parent_and_outlives_errors():
    async def test(pool):
        child = await pool.acquire()
        with pytest.raises(InputError, match="deleted"):
            await child.call(60, parent.fetch, "map", "gone")
        with pytest.raises(RuntimeError, match="ZeroDivisionError"):
            await child.call(60, divmod, 1, 0)
        assert await child.call(60, parent.fetch, "map", "a") == b"map a" * 100_000

    with_pool(test)


@pytest.mark.skipif(sys.platform != "linux", reason="children are forked only on Linux")
def test_children_outlive_their_template_and_a_new_one_is_started():
    async def test(pool):
        first = await pool.acquire()
        template = psutil.Process(await first.call(60, os.getppid))
        template.kill()
        assert await (await pool.acquire()).call(60, os.getppid) != template.pid
        assert await first.call(60, abs, -1) == 1

    with_pool(test)


def test_a_child_that_cannot_start_is_reported():
    with pytest.raises(UnavailableError, match="could not be started"):
        with_pool(Pool.start, prepare=divmod)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit on memory")
def test_heavy_work_meets_hard_limits_and_leaves_the_pool_whole():
    async def test(pool):
        readers = Readers(pool, Settings(max_memory_limit=1024, max_read_seconds=0.3).limits, "Ask for less.")
        with pytest.raises(InputError, match=r"more than the 0\.3 s"):
            await readers.run("", time.sleep, 60)
        readers = Readers(pool, Settings(max_memory_limit=1024).limits, "Ask for less.")
        with pytest.raises(InputError, match=r"more than the 1024 MB allowed\. Ask for less"):
            await readers.run("", bytearray, 2**31)
        with pytest.raises(UnavailableError, match="died"):
            await readers.run("", os._exit, 1)
        assert await readers.run("", abs, -1) == 1

    with_pool(test)


def test_owners_take_turns_and_the_spare_child_is_for_one_who_has_none():
    async def test(pool):
        served, release = [], asyncio.Event()

        async def use(owner):
            child = await pool.acquire(owner)
            served.append(owner)
            await release.wait()
            pool.release(child)

        held = [await pool.acquire("a"), await pool.acquire("a")]
        waiting = [asyncio.create_task(use(owner)) for owner in "aaaa"]
        held.append(await pool.acquire("b"))
        waiting += [asyncio.create_task(use(owner)) for owner in "cdc"]
        await asyncio.sleep(0)
        waiting.pop(0).cancel()
        assert served == []
        release.set()
        pool.release(held.pop())
        while len(served) < 3:
            await asyncio.sleep(0.01)
        assert served == ["c", "d", "c"]
        for child in held:
            pool.release(child)
        await asyncio.gather(*waiting)
        assert served[3:] == ["a"] * 3

    with_pool(test, spare=1)


def spin(seconds):
    with parent.cpu_capped(seconds):
        while True:
            pass


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no timer of processor time")
def test_a_child_that_passes_its_processor_time_is_killed_and_that_is_known():
    async def test(pool):
        with pytest.raises(ChildDiedError) as death:
            await (await pool.acquire()).call(60, spin, 0.01)
        assert death.value.passed_cpu_cap

    with_pool(test)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells how long a process has waited for a core")
def test_time_spent_waiting_for_a_core_does_not_count(monkeypatch):
    async def test(pool):
        starved = await pool.acquire()
        schedstat = SimpleNamespace(read_text=lambda: f"0 {time.monotonic_ns()} 0")
        monkeypatch.setattr("manyways.service.processes.child.Path", lambda _: schedstat)
        assert await starved.call(2.5, time.sleep, 3) is None

    with_pool(test)
