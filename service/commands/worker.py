"""A worker: it solves the jobs of a PostgreSQL database, beside any number of others."""

import asyncio
from pathlib import Path

from manyways.maps.errors import InputError
from manyways.service.commands.signals import stop_signal
from manyways.service.jobs.postgres_queue import PostgresQueue
from manyways.service.jobs.solving import solving
from manyways.service.monitoring import logs
from manyways.service.processes.fork_server import ForkServer
from manyways.service.settings import Settings
from manyways.service.store.fetching import fetcher
from manyways.service.store.opening import open_database
from manyways.service.tasks.solving import prepare_solver


def work(settings: Settings, alive_file: Path | None = None) -> None:
    """Work until a signal comes, then drain. Raises InputError or UnavailableError if it cannot start."""
    if not settings.database_url.startswith("postgres"):
        message = "a worker needs PostgreSQL: set MANYWAYS_DATABASE_URL. On SQLite, `manyways serve` solves the jobs."
        raise InputError(message, "invalid_setting")
    logs.configure(settings)
    asyncio.run(_work(settings, alive_file))


async def _work(settings: Settings, alive_file: Path | None) -> None:
    async with open_database(settings.database_url) as database:
        queue = PostgresQueue(database, settings.stalled_seconds, alive_file)
        fork_server = ForkServer(prepare_solver, fetcher(database))
        try:
            async with solving(database, queue, fork_server, settings):
                stop = stop_signal()
                logs.log.info("worker started", extra=logs.fields(workers=settings.workers))
                await stop
        finally:
            await fork_server.close()
    logs.log.info("worker stopped")
