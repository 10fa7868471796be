"""Take jobs from a queue, solve each in a child, and store how it ended.

There are `workers` slots, in which jobs run to their end at a low priority. While all are taken, each new job gets a
trial in a further child, and most end within it. One that does not is queued again, and waits for a slot.

Keys take turns at both. A key has one trial at a time, so there is a child left for another key's.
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
from manyways.service.jobs.queue import Choice, Entry, Queue
from manyways.service.jobs.startup import Children
from manyways.service.limits import Limits
from manyways.service.monitoring.logs import fields, log
from manyways.service.processes.child import Child, ChildDiedError
from manyways.service.processes.pool import BACKGROUND, Pool
from manyways.service.records import EncodedResult, JobSpec
from manyways.service.store import runs
from manyways.service.store.cancelling import cancel_and_wait
from manyways.service.store.database import Database
from manyways.service.store.notifications import Notification
from manyways.service.store.tables import now
from manyways.service.tasks.solving import hard_time_limit, solve_job, try_job

_RUNNING_AFTER = 0.2  # seconds before a job in a slot is shown as running
_REPORT_SECONDS = 0.5  # between its progress reports: each is a commit
_TRIAL_SECONDS = 0.1  # of processor time
_TRIALS = 2  # at once
_REMEMBERED_OWNERS = 100
_MAX_UNSTORED = 32  # results that may wait for the database before no more jobs are taken
_HARD_LIMITS = {
    TimeoutError: ("time_limit", "the job ran far past its time_limit and was stopped. Raise it, or ask for less."),
    MemoryError: ("memory_limit", "the job needed more than its memory_limit. Raise it, or ask for less."),
}

Record = Callable[[Connection], None]


class _Turns:
    """A pool, and whose turn it is there: the owner with the fewest runs, and then the one served longest ago."""

    def __init__(self, pool: Pool, size: int) -> None:
        self.pool, self._size = pool, size
        self.running: list[str] = []  # the owner of each run
        self._served: dict[str, None] = {}  # from the one served longest ago
        self.count = 0  # of the runs begun

    @property
    def has_room(self) -> bool:
        return len(self.running) < self._size

    def order(self) -> list[str]:
        return sorted(self._served, key=self.running.count)

    def begin(self, owner: str) -> None:
        self.running.append(owner)
        self._served.pop(owner, None)
        self._served[owner] = None
        self.count += 1
        if len(self._served) > _REMEMBERED_OWNERS:
            del self._served[next(iter(self._served))]


@dataclass
class _Run:
    entry: Entry
    is_trial: bool
    child: Child | None = None
    started: datetime = field(default_factory=now)
    is_wanted: bool = True
    needs_slot: bool = False


class Runner:
    def __init__(self, database: Database, queue: Queue, children: Children, workers: int, limits: Limits) -> None:
        self._database, self._queue, self._limits = database, queue, limits
        self._slots = _Turns(Pool(children.fork_server, workers, niceness=BACKGROUND), workers)
        self._trials = _Turns(Pool(children.fork_server, _TRIALS), _TRIALS)
        self._capacity = asyncio.Semaphore(workers + _MAX_UNSTORED)
        self._runs: set[asyncio.Task[None]] = set()
        self._solving: dict[str, _Run] = {}
        self._changed = asyncio.Event()
        database.listeners.append(self._on_notification)
        self._dispatcher = asyncio.create_task(self._dispatch(children.can_solve))

    async def drain(self, seconds: float) -> None:
        """Take no more jobs. Those that have not ended after `seconds` go back to the queue."""
        await cancel_and_wait(self._dispatcher)
        if self._runs:
            log.info("draining", extra=fields(jobs=len(self._runs), seconds=seconds))
            await asyncio.wait(self._runs, timeout=seconds)
        for task in self._runs:
            task.cancel()
        await asyncio.gather(*self._runs, return_exceptions=True)
        await self._slots.pool.close()
        await self._trials.pool.close()

    def _on_notification(self, notification: Notification) -> None:
        if notification.status == "queued":
            self._changed.set()
        elif run := self._solving.get(notification.job_id):  # it was cancelled or deleted, or has ended elsewhere
            run.is_wanted = False
            if run.child is not None and not run.is_trial:  # a trial ends soon, and its child has warm caches
                run.child.kill()

    async def _dispatch(self, can_solve: asyncio.Event) -> None:
        """An entry is taken only when there is room to run it at once, so no other worker could start it sooner."""
        await can_solve.wait()
        while await self._capacity.acquire():
            self._changed.clear()
            if run := await self._next_run():
                self._turns_of(run).begin(run.entry.owner)
                task = asyncio.create_task(self._run(run))
                self._runs.add(task)
                task.add_done_callback(self._runs.discard)
                continue
            self._capacity.release()
            with suppress(TimeoutError):
                async with asyncio.timeout(1):
                    await self._changed.wait()

    async def _next_run(self) -> _Run | None:
        trials, is_trial = self._trials, not self._slots.has_room
        if not is_trial:
            choice = Choice(self._slots.order())
        elif trials.has_room:
            # Newest first, so that a short trip passes the untried jobs before it. Every third is the oldest, so that
            # none waits for ever.
            choice = Choice(trials.order(), set(trials.running), new_only=True, newest=trials.count % 3 > 0)
        else:
            return None
        entry = await self._queue.take(choice)
        return None if entry is None else _Run(entry, is_trial)

    def _turns_of(self, run: _Run) -> _Turns:
        return self._trials if run.is_trial else self._slots

    async def _run(self, run: _Run) -> None:
        id = run.entry.job_id
        try:
            record, has_ended = await self._attempt(run)
            if record is not None:
                await self._store(id, record)
            if has_ended:
                await self._queue.discard(run.entry)
            else:
                await self._queue.put_back(run.entry._replace(is_long=run.entry.is_long or run.needs_slot))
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
            return record, record is not None or not run.needs_slot
        except ChildDiedError as error:
            run.needs_slot = error.passed_cpu_cap
            if run.needs_slot or not run.is_wanted:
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
        id, turns = run.entry.job_id, self._turns_of(run)
        self._solving[id] = run
        try:
            spec = run.entry.spec or await self._database.read(runs.spec, id)
            if spec is None:
                return None
            run.child = await turns.pool.acquire()
            result = await self._call(run, run.child, spec) if run.is_wanted else None
        finally:
            self._solving.pop(id, None)
            if run.child is not None:
                turns.pool.release(run.child)
            turns.running.remove(run.entry.owner)
            self._changed.set()
        if result is None:
            run.needs_slot = run.is_wanted
            return None
        log.info("job solved", extra=fields(job_id=id, algorithm=result.algorithm, seconds=round(result.seconds, 6)))
        return partial(runs.succeed, id=id, started=run.started, result=result)

    async def _call(self, run: _Run, child: Child, spec: JobSpec) -> EncodedResult | None:
        if run.is_trial:
            return await child.call(hard_time_limit(spec), try_job, spec, self._limits, _TRIAL_SECONDS)
        watcher = asyncio.create_task(self._watch(run, child))
        try:
            return await child.call(hard_time_limit(spec), solve_job, spec, self._limits)
        finally:
            watcher.cancel()

    async def _watch(self, run: _Run, child: Child) -> None:
        """Store a job's progress. Kill its child if the job has ended, and the notification of that was missed."""
        pause, is_wanted = _RUNNING_AFTER, True
        while is_wanted:
            await asyncio.sleep(pause)
            pause = _REPORT_SECONDS
            with suppress(UnavailableError):
                is_wanted = await self._database.write(runs.report, run.entry.job_id, run.started, *child.progress)
        run.is_wanted = False
        child.kill()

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
