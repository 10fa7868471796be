"""The database for the event loop: the store's functions run in threads, and their notifications come back."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import Context
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import IntegrityError

from manyways.service.errors import UnavailableError
from manyways.service.store import notifications
from manyways.service.store.cancelling import cancel_and_wait
from manyways.service.store.engine import CONNECTIONS, failures_explained, is_postgres, transaction
from manyways.service.store.notifications import Notification

P = ParamSpec("P")
T = TypeVar("T")
Item = TypeVar("Item")
Work = Callable[[Connection], Any]

_GATHER_SECONDS = 0.002
_MOST_IN_BATCH = 200
_RACES = 3  # a job inserts up to three unique rows, and another transaction may insert each first


class Database:
    """`read` and `write` raise UnavailableError, or what the work raises."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.is_shared = is_postgres(engine)
        self.listeners: list[Callable[[Notification], None]] = []
        self._threads = ThreadPoolExecutor(CONNECTIONS, "manyways-database")
        self._waiting: list[tuple[Work, asyncio.Future[Any]]] = []
        self._has_work = asyncio.Event()
        background = notifications.listen(engine, self._on_notification) if self.is_shared else self._write_in_groups()
        self._background = asyncio.create_task(background)

    async def close(self) -> None:
        await cancel_and_wait(self._background)
        await asyncio.to_thread(self._threads.shutdown)

    async def read(self, work: Callable[Concatenate[Connection, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        def run() -> T:
            with failures_explained(), self.engine.connect() as connection:
                return work(connection, *args, **kwargs)

        return await asyncio.get_running_loop().run_in_executor(self._threads, run)

    async def write(self, work: Callable[Concatenate[Connection, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Returns once the work is on disk. It may be rolled back and run again, so it must have no side effect."""

        def bound(connection: Connection) -> T:
            return work(connection, *args, **kwargs)

        loop = asyncio.get_running_loop()
        if self.is_shared:
            return await loop.run_in_executor(self._threads, self._write_alone, bound)
        outcome: asyncio.Future[T] = loop.create_future()
        self._waiting.append((bound, outcome))
        self._has_work.set()
        return await outcome

    def _write_alone(self, work: Callable[[Connection], T]) -> T:
        for _ in range(_RACES):
            # Another transaction added or removed a row after this one read it. A retry will see the change.
            with suppress(IntegrityError), transaction(self.engine) as connection:
                return work(connection)
        with transaction(self.engine) as connection:
            return work(connection)

    async def _write_in_groups(self) -> None:
        """Group commit: SQLite has one writer, so all writes that arrive during a commit share the next one's fsync.

        Writes are applied in order of arrival, and none is reported as done before its commit.
        """
        with ThreadPoolExecutor(1, "manyways-writer") as thread:
            while await self._has_work.wait():
                self._has_work.clear()
                group, self._waiting = self._waiting, []
                await self._write_group(thread, group)
                if len(group) + len(self._waiting) > 2:  # under load, fewer and larger groups cost less in all
                    await asyncio.sleep(_GATHER_SECONDS)

    async def _write_group(self, thread: ThreadPoolExecutor, group: list[tuple[Work, asyncio.Future[Any]]]) -> None:
        try:
            values, sent = await asyncio.wrap_future(thread.submit(self._commit, [work for work, _ in group]))
        except Exception as error:
            if len(group) > 1:  # so that only the work at fault fails
                for member in group:
                    await self._write_group(thread, [member])
            elif not group[0][1].done():
                group[0][1].set_exception(error)
            return
        for (_, outcome), value in zip(group, values, strict=True):
            if not outcome.done():
                outcome.set_result(value)
        for notification in sent:
            self._on_notification(notification)

    def _commit(self, works: list[Work]) -> tuple[list[Any], list[Notification]]:
        sent: list[Notification] = []
        with transaction(self.engine) as connection:
            connection.info[notifications.OUTBOX] = sent
            return [work(connection) for work in works], sent

    def _on_notification(self, notification: Notification) -> None:
        for listener in self.listeners:
            listener(notification)


class Batcher(Generic[Item, T]):
    """Hands items to one write function, in batches: all that arrive during one write go into the next.

    `write` returns a value or an exception for each item. If it raises, each item is written again alone.
    """

    def __init__(
        self, database: Database, write: Callable[[Connection, Sequence[Item]], Sequence[T | Exception]]
    ) -> None:
        self._database, self._write = database, write
        self._waiting: list[tuple[Item, asyncio.Future[T]]] = []
        self._writer: asyncio.Task[None] | None = None

    async def add(self, item: Item) -> T:
        """Returns once the item is on disk."""
        outcome: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, outcome))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write_all(), context=Context())
        return await outcome

    async def _write_all(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting[:_MOST_IN_BATCH], self._waiting[_MOST_IN_BATCH:]
            await self._write_batch(batch)
            if len(batch) + len(self._waiting) > 2:  # under load, fewer and larger batches cost less in all
                await asyncio.sleep(_GATHER_SECONDS)

    async def _write_batch(self, batch: list[tuple[Item, asyncio.Future[T]]]) -> None:
        try:
            values = await self._database.write(self._write, [item for item, _ in batch])
        except Exception as error:
            is_down = isinstance(error, UnavailableError) and error.code == "database_unavailable"
            if len(batch) > 1 and not is_down:  # so that only the item at fault fails
                for member in batch:
                    await self._write_batch([member])
                return
            values = [error] * len(batch)
        for (_, outcome), value in zip(batch, values, strict=True):
            if outcome.done():
                continue
            if isinstance(value, Exception):
                outcome.set_exception(value)
            else:
                outcome.set_result(value)
