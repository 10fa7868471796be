"""A worker: it solves the jobs of a PostgreSQL database, beside any number of others."""

import asyncio
import sys
from pathlib import Path
from typing import Any

from manyways.maps.errors import InputError
from manyways.service.commands.signals import stop_signal
from manyways.service.jobs.postgres_queue import PostgresQueue
from manyways.service.jobs.solving import solving
from manyways.service.jobs.startup import started_children
from manyways.service.monitoring import logs
from manyways.service.settings import Settings
from manyways.service.store.opening import open_database


def work(settings: Settings, alive_file: Path | None = None) -> None:
    """Work until a signal comes, then drain. Raises InputError or UnavailableError if it cannot start."""
    if not settings.database_url.startswith("postgres"):
        message = "a worker needs PostgreSQL: set MANYWAYS_DATABASE_URL. On SQLite, `manyways serve` solves the jobs."
        raise InputError(message, "invalid_setting")
    if sys.platform == "win32":  # psycopg's asynchronous connections and child processes need different event loops
        raise InputError("workers do not run on Windows. Use WSL or a container, or SQLite.", "invalid_setting")
    logs.configure(settings)
    asyncio.run(_work(settings, alive_file))


async def _work(settings: Settings, alive_file: Path | None) -> None:
    async with open_database(settings.database_url) as database:
        queue = PostgresQueue(database, settings.stalled_seconds, alive_file)
        async with started_children(database, settings) as children, solving(database, queue, children, settings):
            stop, ready = stop_signal(), asyncio.create_task(children.can_solve.wait())
            either: list[asyncio.Future[Any]] = [stop, ready]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if not ready.cancel():
                logs.log.info("worker started", extra=logs.fields(workers=settings.workers))
            await stop
    logs.log.info("worker stopped")
