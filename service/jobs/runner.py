"""Take jobs from a queue, solve each in a child, and store how it ended.

There are `workers` places for long jobs, and one child more than that. So a child is always free for new jobs, and
most of those end in milliseconds. One that does not takes a place, or gives way and waits for one.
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
from manyways.service.jobs.queue import Queue, Ticket
from manyways.service.limits import Limits
from manyways.service.monitoring.logs import fields, log
from manyways.service.processes.child import Child, ChildDiedError
from manyways.service.processes.pool import Pool
from manyways.service.store import runs
from manyways.service.store.database import Database
from manyways.service.store.notices import Notice
from manyways.service.store.tables import now
from manyways.service.tasks.solving import allowance, solve_job

_TICK = 0.2  # between looks at a job that has no place
_REPORT_SECONDS = 0.5  # between reports of one that has: each is a commit
_QUICK_CPU_SECONDS = 0.09  # a search reports for the first time after 0.1 s
_QUICK_CELLS = 1024 * 1024  # on a larger map, even the work before the search is long
_UNSTORED = 32  # answers that may wait for the database before no more jobs are taken
_HARD_LIMITS = {
    TimeoutError: ("time_limit", "the job ran far past its time_limit and was stopped. Raise it, or ask for less."),
    MemoryError: ("memory_limit", "the job needed more than its memory_limit. Raise it, or ask for less."),
}

Record = Callable[[Connection], None]


@dataclass
class _Run:
    ticket: Ticket
    child: Child
    started: datetime = field(default_factory=now)
    is_wanted: bool = True
    gives_way: bool = False


class Runner:
    def __init__(self, database: Database, queue: Queue, pool: Pool, workers: int, limits: Limits) -> None:
        self._database, self._queue, self._pool, self._workers, self._limits = database, queue, pool, workers, limits
        self._places: set[int] = set()  # the entries that hold one
        self._room = asyncio.Semaphore(workers + _UNSTORED)
        self._runs: set[asyncio.Task[None]] = set()
        self._solving: dict[str, _Run] = {}
        self._changed = asyncio.Event()
        database.listeners.append(self._hear)
        self._taker = asyncio.create_task(self._take_jobs())

    async def drain(self, seconds: float) -> None:
        """Take no more jobs. Those that have not ended after `seconds` go back to the queue."""
        self._taker.cancel()
        await asyncio.wait([self._taker])
        if self._runs:
            log.info("draining", extra=fields(jobs=len(self._runs), seconds=seconds))
            await asyncio.wait(self._runs, timeout=seconds)
        for task in self._runs:
            task.cancel()
        await asyncio.gather(*self._runs, return_exceptions=True)

    def _hear(self, notice: Notice) -> None:
        if notice.status == "queued":
            self._changed.set()
        elif run := self._solving.get(notice.job_id):  # it was cancelled or deleted, or has ended elsewhere
            run.is_wanted = False
            run.child.kill()

    async def _take_jobs(self) -> None:
        while await self._room.acquire():
            child = await self._free_child()
            self._changed.clear()
            if ticket := await self._queue.take(long_too=len(self._places) < self._workers):
                if ticket.is_long:
                    self._take_place(ticket)
                task = asyncio.create_task(self._run(_Run(ticket, child)))
                self._runs.add(task)
                task.add_done_callback(self._runs.discard)
                continue
            self._pool.release(child)
            self._room.release()
            with suppress(TimeoutError):
                async with asyncio.timeout(1):
                    await self._changed.wait()

    async def _free_child(self) -> Child:
        while True:
            try:
                return await self._pool.acquire()
            except UnavailableError:
                await asyncio.sleep(1)

    def _take_place(self, ticket: Ticket) -> bool:
        if len(self._places) < self._workers:
            self._places.add(ticket.entry)
        return ticket.entry in self._places

    async def _run(self, run: _Run) -> None:
        id = run.ticket.job_id
        try:
            record, has_ended = await self._attempt(run)
            if record is not None:
                await self._store(id, record)
            if has_ended:
                await self._queue.discard(run.ticket)
            else:
                await self._queue.put_back(run.ticket._replace(is_long=run.ticket.is_long or run.gives_way))
        except asyncio.CancelledError:
            with suppress(UnavailableError):
                await self._database.write(runs.pause, id)
            await self._queue.put_back(run.ticket)
            raise
        finally:
            self._room.release()
            self._changed.set()

    async def _attempt(self, run: _Run) -> tuple[Record | None, bool]:
        """What to store of one try, and whether that is the job's end."""
        id = run.ticket.job_id
        try:
            record = await self._solve(run)
            return record, record is not None or not run.gives_way
        except ChildDiedError as error:
            if run.gives_way or not run.is_wanted:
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
        id = run.ticket.job_id
        watcher, self._solving[id] = asyncio.create_task(self._watch(run)), run
        try:
            order = run.ticket.order or await self._database.read(runs.order, id)
            if order is None:
                return None
            if (run.ticket.is_long or order.cells > _QUICK_CELLS) and not self._take_place(run.ticket):
                run.gives_way = True
                return None
            answer = await run.child.call(allowance(order), solve_job, order, self._limits)
        finally:
            watcher.cancel()
            self._solving.pop(id, None)
            self._pool.release(run.child)
            self._places.discard(run.ticket.entry)
            self._changed.set()
        log.info("job solved", extra=fields(job_id=id, algorithm=answer.algorithm, seconds=round(answer.seconds, 6)))
        return partial(runs.succeed, id=id, started=run.started, answer=answer)

    async def _watch(self, run: _Run) -> None:
        """Store the progress of a job that is not quick. Kill its child if it must give way, or has ended unheard."""
        id, pause, is_wanted = run.ticket.job_id, _TICK, True
        while is_wanted and not run.gives_way:
            await asyncio.sleep(pause)
            with suppress(UnavailableError):
                if self._take_place(run.ticket):
                    pause = _REPORT_SECONDS
                    is_wanted = await self._database.write(runs.report, id, run.started, run.child.progress)
                elif run.child.cpu_seconds > _QUICK_CPU_SECONDS:
                    run.gives_way = True
                else:
                    is_wanted = await self._database.read(runs.order, id) is not None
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
