"""Take jobs from a queue, solve each in a child, and store how it ended.

There are `workers` slots for long jobs, and one child more than that. So a child is always free for new jobs, most of
which end in milliseconds. One that runs longer needs a slot; without one it is preempted: stopped and queued again.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from sqlalchemy import Connection

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError
from manyways.service.jobs.queue import Entry, Queue
from manyways.service.limits import Limits
from manyways.service.monitoring.logs import fields, log
from manyways.service.processes.child import Child, ChildDiedError
from manyways.service.processes.pool import Pool
from manyways.service.store import runs
from manyways.service.store.database import Database
from manyways.service.store.notifications import Notification
from manyways.service.store.tables import now
from manyways.service.tasks.solving import hard_time_limit, solve_job

_TICK = 0.2  # seconds between checks of a job that has no slot
_REPORT_SECONDS = 0.5  # between progress reports of a job with a slot: each is a commit
_QUICK_CPU_SECONDS = 0.09  # a search reports for the first time after 0.1 s
_QUICK_CELLS = 1024 * 1024  # on a larger map, even the work before the search is long
_MAX_UNSTORED = 32  # results that may wait for the database before no more jobs are taken
_HARD_LIMITS = {
    TimeoutError: ("time_limit", "the job ran far past its time_limit and was stopped. Raise it, or ask for less."),
    MemoryError: ("memory_limit", "the job needed more than its memory_limit. Raise it, or ask for less."),
}

Record = Callable[[Connection], None]


@dataclass
class _Run:
    entry: Entry
    child: Child
    started: datetime = field(default_factory=now)
    is_wanted: bool = True
    is_preempted: bool = False


class Runner:
    def __init__(self, database: Database, queue: Queue, pool: Pool, workers: int, limits: Limits) -> None:
        self._database, self._queue, self._pool, self._workers, self._limits = database, queue, pool, workers, limits
        self._slots: set[int] = set()  # the numbers of the entries that hold one
        self._capacity = asyncio.Semaphore(workers + _MAX_UNSTORED)
        self._runs: set[asyncio.Task[None]] = set()
        self._solving: dict[str, _Run] = {}
        self._changed = asyncio.Event()
        database.listeners.append(self._on_notification)
        self._dispatcher = asyncio.create_task(self._dispatch())

    async def drain(self, seconds: float) -> None:
        """Take no more jobs. Those that have not ended after `seconds` go back to the queue."""
        self._dispatcher.cancel()
        await asyncio.wait([self._dispatcher])
        if self._runs:
            log.info("draining", extra=fields(jobs=len(self._runs), seconds=seconds))
            await asyncio.wait(self._runs, timeout=seconds)
        for task in self._runs:
            task.cancel()
        await asyncio.gather(*self._runs, return_exceptions=True)

    def _on_notification(self, notification: Notification) -> None:
        if notification.status == "queued":
            self._changed.set()
        elif run := self._solving.get(notification.job_id):  # it was cancelled or deleted, or has ended elsewhere
            run.is_wanted = False
            run.child.kill()

    async def _dispatch(self) -> None:
        """An entry is taken only when a child is free for it, and a long one only when a slot is free too."""
        while await self._capacity.acquire():
            child = await self._free_child()
            self._changed.clear()
            if entry := await self._queue.take(long_too=len(self._slots) < self._workers):
                if entry.is_long:
                    self._take_slot(entry)
                task = asyncio.create_task(self._run(_Run(entry, child)))
                self._runs.add(task)
                task.add_done_callback(self._runs.discard)
                continue
            self._pool.release(child)
            self._capacity.release()
            with suppress(TimeoutError):
                async with asyncio.timeout(1):
                    await self._changed.wait()

    async def _free_child(self) -> Child:
        while True:
            try:
                return await self._pool.acquire()
            except UnavailableError:
                await asyncio.sleep(1)

    def _take_slot(self, entry: Entry) -> bool:
        if len(self._slots) < self._workers:
            self._slots.add(entry.number)
        return entry.number in self._slots

    async def _run(self, run: _Run) -> None:
        id = run.entry.job_id
        try:
            record, has_ended = await self._attempt(run)
            if record is not None:
                await self._store(id, record)
            if has_ended:
                await self._queue.discard(run.entry)
            else:
                await self._queue.put_back(run.entry._replace(is_long=run.entry.is_long or run.is_preempted))
        except asyncio.CancelledError:
            with suppress(UnavailableError):
                await self._database.write(runs.pause, id)
            await self._queue.put_back(run.entry)
            raise
        finally:
            self._capacity.release()
            self._changed.set()

    async def _attempt(self, run: _Run) -> tuple[Record | None, bool]:
        """Run the job once. Returns the write that records the outcome, and whether the job has ended."""
        id = run.entry.job_id
        try:
            record = await self._solve(run)
            return record, record is not None or not run.is_preempted
        except ChildDiedError as error:
            if run.is_preempted or not run.is_wanted:
                return None, not run.is_wanted
            log.warning("a job's solver process died", extra=fields(job_id=id, cause=str(error)))
            return partial(runs.count_crash, id=id, cause=str(error)), False
        except UnavailableError:
            await asyncio.sleep(1)
            return None, False
        except InputError as error:
            code, detail = error.code, str(error)
        except (TimeoutError, MemoryError) as error:
            code, detail = _HARD_LIMITS[type(error)]
        except Exception:
            log.exception("a job met a fault", extra=fields(job_id=id))
            code, detail = "internal_error", "the solver met a fault of ours. The log has it under this job's id."
        log.warning("job failed", extra=fields(job_id=id, code=code))
        return partial(runs.fail, id=id, started=run.started, code=code, detail=detail), True

    async def _solve(self, run: _Run) -> Record | None:
        id = run.entry.job_id
        watcher, self._solving[id] = asyncio.create_task(self._watch(run)), run
        try:
            spec = run.entry.spec or await self._database.read(runs.spec, id)
            if spec is None:
                return None
            if (run.entry.is_long or spec.cells > _QUICK_CELLS) and not self._take_slot(run.entry):
                run.is_preempted = True
                return None
            result = await run.child.call(hard_time_limit(spec), solve_job, spec, self._limits)
        finally:
            watcher.cancel()
            self._solving.pop(id, None)
            self._pool.release(run.child)
            self._slots.discard(run.entry.number)
            self._changed.set()
        log.info("job solved", extra=fields(job_id=id, algorithm=result.algorithm, seconds=round(result.seconds, 6)))
        return partial(runs.succeed, id=id, started=run.started, result=result)

    async def _watch(self, run: _Run) -> None:
        """Store a long job's progress. Kill its child to preempt it, or if a cancel's notification was missed."""
        id, pause, is_wanted = run.entry.job_id, _TICK, True
        while is_wanted and not run.is_preempted:
            await asyncio.sleep(pause)
            with suppress(UnavailableError):
                if self._take_slot(run.entry):
                    pause = _REPORT_SECONDS
                    is_wanted = await self._database.write(runs.report, id, run.started, run.child.progress)
                elif run.child.cpu_seconds > _QUICK_CPU_SECONDS:
                    run.is_preempted = True
                else:
                    is_wanted = await self._database.read(runs.spec, id) is not None
        run.is_wanted &= is_wanted
        run.child.kill()

    async def _store(self, id: str, record: Record) -> None:
        """Keep trying: the database may be restarting, or its disk full."""
        pause = 0.1
        while True:
            try:
                return await self._database.write(record)
            except UnavailableError as error:
                log.warning("could not store a job's end yet", extra=fields(job_id=id, code=error.code))
            except Exception:
                log.exception("could not store a job's end", extra=fields(job_id=id))
                detail = "the answer could not be stored. The log has the cause under this job's id."
                record = partial(runs.fail, id=id, started=None, code="internal_error", detail=detail)
            await asyncio.sleep(pause)
            pause = min(2 * pause, 2)
