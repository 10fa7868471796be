"""The database of a server or a worker, from its migration to its last connection."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from manyways.maps.errors import InputError
from manyways.service.store.database import Database
from manyways.service.store.engine import is_postgres, open_engine
from manyways.service.store.schema import migrate


@asynccontextmanager
async def open_database(database_url: str, to_serve: bool = False) -> AsyncIterator[Database]:
    """Raises InputError or UnavailableError."""
    async with AsyncExitStack() as stack:
        engine = open_engine(database_url)
        stack.callback(engine.dispose)
        await asyncio.to_thread(migrate, engine)
        if to_serve and not is_postgres(engine):
            stack.enter_context(_only_server(Path(engine.url.database or "").resolve()))
        database = Database(engine)
        stack.push_async_callback(database.close)
        yield database


@contextmanager
def _only_server(file: Path) -> Iterator[None]:
    """A server on SQLite has the queue in its memory. A second one would take the running jobs for interrupted."""
    lock = FileLock(f"{file}-server", timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        message = (
            f"another server is using {file}, and a SQLite file takes only one. Stop the other, or run the host "
            "application as one process. To share jobs between processes, set MANYWAYS_DATABASE_URL to PostgreSQL."
        )
        raise InputError(message, "invalid_setting") from None
    try:
        yield
    finally:
        lock.release()
