"""The queue of many workers on PostgreSQL: Procrastinate's, through its job manager.

Its own worker loop is not used. That cannot share one pool between two lanes, and it ends when the database restarts.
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
from manyways.service.jobs.queue import Ticket
from manyways.service.monitoring.logs import fields, log
from manyways.service.store import notices, runs
from manyways.service.store.database import Database
from manyways.service.store.engine import libpq_url

_LANES = "manyways_new", "manyways_long"
_TASK = "manyways.solve"
_AT_ONCE = datetime(2000, 1, 1, tzinfo=UTC)  # not "now": this machine's clock may be ahead of the database's
_deferring = App(connector=PsycopgConnector())  # never opened, as it works on its caller's connection


def enqueue(connection: Connection, job_id: str) -> None:
    """Add the job's entry in the transaction that stores the job."""
    driver = connection.connection.driver_connection
    try:
        _deferring.configure_task(_TASK, queue=_LANES[0], connection=driver).defer(job_id=job_id)
    except ConnectorException as error:
        raise OperationalError(None, None, error.__cause__ or error) from error


class SharedQueue:
    """A worker's end of the queue. While it is open it beats, and gives the jobs of silent workers back to all."""

    def __init__(self, database: Database, stalled_seconds: float, alive_file: Path | None = None) -> None:
        self._database, self._stalled_seconds, self._alive_file = database, stalled_seconds, alive_file
        url = libpq_url(database.engine)
        self._app = App(
            connector=PsycopgConnector(conninfo=url, min_size=1, max_size=2, timeout=3, reconnect_timeout=1)
        )
        self._entries = self._app.job_manager
        self._held: set[int] = set()
        self._taking = asyncio.Lock()

    async def open(self) -> None:
        try:
            await self._app.open_async()
            self._worker = await self._entries.register_worker()
        except ConnectorException as error:
            await self._app.close_async()
            raise UnavailableError(f"cannot reach the queue: {error.__cause__}", "database_unavailable") from None
        self._upkeep = asyncio.create_task(self._keep_up())

    async def close(self) -> None:
        self._upkeep.cancel()
        await asyncio.wait([self._upkeep])
        with _failure_logged("leave"):
            await self._entries.unregister_worker(self._worker)  # an entry that it still holds is stalled from now
        await self._app.close_async()

    async def take(self, long_too: bool) -> Ticket | None:
        async with self._taking:
            with _failure_logged("take a job"):
                if entry := await self._fetch(list(_LANES[: 1 + long_too])):
                    ticket = _ticket(entry)
                    self._held.add(ticket.entry)
                    return ticket
        return None

    async def put_back(self, ticket: Ticket) -> None:
        async with self._taking:
            self._held.discard(ticket.entry)
            with _failure_logged("put a job back"):
                await self._requeue(ticket)

    async def discard(self, ticket: Ticket) -> None:
        with _failure_logged("remove an entry"):
            await self._entries.finish_job_by_id_async(ticket.entry, Status.SUCCEEDED, delete_job=True)
        self._held.discard(ticket.entry)

    async def _fetch(self, lanes: list[str]) -> Job | None:
        try:
            return await self._entries.fetch_job(lanes, self._worker)
        except ConnectorException as error:
            if isinstance(error.__cause__, ForeignKeyViolation):  # silent for so long that it was struck off
                self._worker = await self._entries.register_worker()
            raise

    async def _requeue(self, ticket: Ticket) -> None:
        await self._entries.retry_job_by_id_async(ticket.entry, _AT_ONCE, queue=_LANES[ticket.is_long])
        await self._database.write(notices.send, notices.Notice(ticket.job_id, "queued"))

    async def _keep_up(self) -> None:
        last_failure = -self._stalled_seconds
        while True:
            try:
                await self._entries.update_heartbeat(self._worker)
                await self._return_strays()
                # After an outage every worker looks silent. Each gets its full time to be heard again.
                if time.monotonic() - last_failure >= self._stalled_seconds:
                    await self._recover_stalled()
            except Exception as error:  # whatever it is, the beat must go on
                last_failure = time.monotonic()
                log.warning("could not keep up the queue", extra=fields(cause=str(error.__cause__ or error)))
            else:
                if self._alive_file is not None:
                    with suppress(OSError):  # the health check will tell
                        self._alive_file.touch()
            await asyncio.sleep(min(self._stalled_seconds / 5, 10))

    async def _return_strays(self) -> None:
        """Entries in this worker's name that it does not hold: the connection broke as it took or left them."""
        async with self._taking:
            held = set(self._held)
            for entry in await self._entries.list_jobs_async(status="doing", worker_id=self._worker):
                if entry.id not in held:
                    await self._requeue(_ticket(entry))

    async def _recover_stalled(self) -> None:
        silence = self._stalled_seconds
        for entry in await self._entries.get_stalled_jobs(task_name=_TASK, seconds_since_heartbeat=silence):
            ticket = _ticket(entry)
            log.warning("a job's worker went silent", extra=fields(job_id=ticket.job_id))
            await self._database.write(runs.count_interruption, ticket.job_id)
            with _failure_logged("put a job back"):  # another worker may have been quicker
                await self._requeue(ticket)
        await self._entries.prune_stalled_workers(10 * silence)


def _ticket(entry: Job) -> Ticket:
    return Ticket(str(entry.task_kwargs["job_id"]), entry.id or 0, entry.queue == _LANES[1])


@contextmanager
def _failure_logged(action: str) -> Iterator[None]:
    try:
        yield
    except (ConnectorException, UnavailableError) as error:
        log.warning(f"could not {action}", extra=fields(cause=str(error.__cause__)))
