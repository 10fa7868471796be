"""The queue of many workers on PostgreSQL: Procrastinate's, through its job manager.

Its own worker loop is not used. That cannot share one pool between two queues, and it ends when the database restarts.
"""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from procrastinate import App, PsycopgConnector
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Job, Status
from psycopg.errors import ForeignKeyViolation
from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from manyways.service.errors import UnavailableError
from manyways.service.jobs.queue import Choice, Entry
from manyways.service.monitoring.logs import fields, log
from manyways.service.store import notifications, runs
from manyways.service.store.cancelling import cancel_and_wait
from manyways.service.store.database import Database
from manyways.service.store.engine import conninfo

_QUEUES = "manyways_new", "manyways_long"
_TASK = "manyways.solve"
_AT_ONCE = datetime(2000, 1, 1, tzinfo=UTC)  # not "now": this machine's clock may be ahead of the database's
# Procrastinate's own fetch goes by age alone. This is the same claim, in the order of a `Choice`. An entry that version
# 1.0 queued has no owner.
_TAKE = """
UPDATE procrastinate_jobs SET status = 'doing', worker_id = %(worker)s WHERE id = (
    SELECT id FROM procrastinate_jobs
    WHERE status = 'todo' AND queue_name = ANY(%(queues)s) AND coalesce(args->>'owner', '') <> ALL(%(skipped)s::text[])
    ORDER BY array_position(%(served)s::text[], coalesce(args->>'owner', '')) NULLS FIRST, id * %(direction)s
    LIMIT 1 FOR UPDATE SKIP LOCKED
) RETURNING *
"""
_deferring = App(connector=PsycopgConnector())  # never opened, as it works on its caller's connection


def enqueue(connection: Connection, job_id: str, owner: str) -> None:
    """Add the job's entry in the transaction that stores the job."""
    driver = connection.connection.driver_connection
    try:
        _deferring.configure_task(_TASK, queue=_QUEUES[0], connection=driver).defer(job_id=job_id, owner=owner)
    except ConnectorException as error:
        raise OperationalError(None, None, error.__cause__ or error) from error


class PostgresQueue:
    """A worker's end of the queue. While open, it sends heartbeats and requeues the jobs of stalled workers."""

    def __init__(self, database: Database, stalled_seconds: float, alive_file: Path | None = None) -> None:
        self._database, self._stalled_seconds, self._alive_file = database, stalled_seconds, alive_file
        url = conninfo(database.engine)
        self._app = App(
            connector=PsycopgConnector(conninfo=url, min_size=1, max_size=2, timeout=3, reconnect_timeout=1)
        )
        self._manager = self._app.job_manager
        self._held: set[int] = set()
        self._taking = asyncio.Lock()

    async def open(self) -> None:
        try:
            await self._app.open_async()
            self._worker = await self._manager.register_worker()
        except ConnectorException as error:
            await self._app.close_async()
            raise UnavailableError(f"cannot reach the queue: {error.__cause__}", "database_unavailable") from None
        self._heartbeats = asyncio.create_task(self._send_heartbeats())

    async def close(self) -> None:
        await cancel_and_wait(self._heartbeats)
        with _failure_logged("leave"):
            await self._manager.unregister_worker(self._worker)  # any entry still assigned now counts as stalled
        await self._app.close_async()

    async def take(self, choice: Choice) -> Entry | None:
        async with self._taking:
            with _failure_logged("take a job"):
                if row := await self._fetch(choice):
                    entry = _entry(row)
                    self._held.add(entry.number)
                    return entry
        return None

    async def put_back(self, entry: Entry) -> None:
        async with self._taking:
            self._held.discard(entry.number)
            with _failure_logged("put a job back"):
                await self._requeue(entry)

    async def discard(self, entry: Entry) -> None:
        with _failure_logged("remove an entry"):
            await self._manager.finish_job_by_id_async(entry.number, Status.SUCCEEDED, delete_job=True)
        self._held.discard(entry.number)

    async def _fetch(self, choice: Choice) -> Job | None:
        try:
            rows = await self._app.connector.execute_query_all_async(
                _TAKE,
                worker=self._worker,
                queues=list(_QUEUES[:1] if choice.new_only else _QUEUES),
                skipped=list(choice.skipped),
                served=list(choice.served),
                direction=-1 if choice.newest else 1,
            )
            return Job.from_row(rows[0]) if rows else None
        except ConnectorException as error:
            if isinstance(error.__cause__, ForeignKeyViolation):  # this worker was pruned as stalled
                self._worker = await self._manager.register_worker()
            raise

    async def _requeue(self, entry: Entry) -> None:
        await self._manager.retry_job_by_id_async(entry.number, _AT_ONCE, queue=_QUEUES[entry.is_long])
        await self._database.write(notifications.send, notifications.Notification(entry.job_id, "queued"))

    async def _send_heartbeats(self) -> None:
        last_failure = -self._stalled_seconds
        while True:
            try:
                await self._manager.update_heartbeat(self._worker)
                await self._requeue_orphans()
                # After an outage every worker looks stalled. Give each the full time to send a heartbeat.
                if time.monotonic() - last_failure >= self._stalled_seconds:
                    await self._recover_stalled()
            except Exception as error:  # no error may stop the heartbeats
                last_failure = time.monotonic()
                log.warning("could not keep up the queue", extra=fields(cause=str(error.__cause__ or error)))
            else:
                if self._alive_file is not None:
                    with suppress(OSError):  # the health check then fails, which reports it
                        self._alive_file.touch()
            await asyncio.sleep(min(self._stalled_seconds / 5, 10))

    async def _requeue_orphans(self) -> None:
        """Requeue entries assigned to this worker that it is not running: its connection broke during a change."""
        async with self._taking:
            held = set(self._held)
            for row in await self._manager.list_jobs_async(status="doing", worker_id=self._worker):
                if row.id not in held:
                    await self._requeue(_entry(row))

    async def _recover_stalled(self) -> None:
        silence = self._stalled_seconds
        for row in await self._manager.get_stalled_jobs(task_name=_TASK, seconds_since_heartbeat=silence):
            entry = _entry(row)
            log.warning("a job's worker went silent", extra=fields(job_id=entry.job_id))
            await self._database.write(runs.count_interruption, entry.job_id)
            with _failure_logged("put a job back"):  # another worker may have been quicker
                await self._requeue(entry)
        await self._manager.prune_stalled_workers(10 * silence)


def _entry(row: Job) -> Entry:
    return Entry(
        str(row.task_kwargs["job_id"]), str(row.task_kwargs.get("owner", "")), row.id or 0, row.queue == _QUEUES[1]
    )


@contextmanager
def _failure_logged(action: str) -> Iterator[None]:
    try:
        yield
    except (ConnectorException, UnavailableError) as error:
        log.warning(f"could not {action}", extra=fields(cause=str(error.__cause__)))
