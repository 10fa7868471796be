"""The resources of a running server, and the order in which they are opened and closed."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from manyways.service.authentication import Authenticator
from manyways.service.jobs.solving import solving
from manyways.service.jobs.sqlite_queue import SqliteQueue
from manyways.service.jobs.submitting import Submitter
from manyways.service.jobs.waiting import Waiters
from manyways.service.monitoring.metrics import Metrics
from manyways.service.processes.fork_server import ForkServer
from manyways.service.processes.pool import Pool
from manyways.service.processes.readers import Readers
from manyways.service.settings import Settings
from manyways.service.store.database import Database
from manyways.service.store.expiry import keep_expiring
from manyways.service.store.fetching import fetcher
from manyways.service.store.notifications import Notification
from manyways.service.store.opening import open_database
from manyways.service.tasks.intake import prepare_checks
from manyways.service.tasks.solving import prepare_solver
from manyways.service.tasks.views import prepare_reader


class Runtime:
    def __init__(self, settings: Settings, metrics: Metrics, database: Database, readers: Readers) -> None:
        self.settings, self.metrics, self.database, self.readers = settings, metrics, database, readers
        self.authenticator = Authenticator(database, settings)
        self.submitter = Submitter(database, readers, settings.limits)
        self.waiters = Waiters()
        self._solving = AsyncExitStack()
        database.listeners += [self.waiters.on_notification, self._count]

    async def solve_locally(self, fork_server: ForkServer) -> None:
        queue = SqliteQueue(self.database)
        await self._solving.enter_async_context(solving(self.database, queue, fork_server, self.settings))

    async def drain(self) -> None:
        """Let running jobs end, then answer the requests that still wait."""
        await self._solving.aclose()
        self.waiters.release_all()

    def _count(self, notification: Notification) -> None:
        if notification.status not in ("queued", "deleted"):
            self.metrics.ended(notification.status, notification.algorithm, notification.seconds)


@asynccontextmanager
async def running(settings: Settings, metrics: Metrics) -> AsyncIterator[Runtime]:
    async with AsyncExitStack() as stack:
        database = await stack.enter_async_context(open_database(settings.database_url))
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="manyways-")))
        fork_server = ForkServer(prepare_reader if database.is_shared else prepare_solver, fetcher(database))
        stack.push_async_callback(fork_server.close)
        pool = Pool(fork_server, settings.readers)
        stack.push_async_callback(pool.close)
        checks = asyncio.get_running_loop().run_in_executor(None, prepare_checks)
        await pool.start()
        await checks

        runtime = Runtime(settings, metrics, database, Readers(pool, folder, settings.limits))
        stack.push_async_callback(runtime.drain)
        if not database.is_shared:
            await runtime.solve_locally(fork_server)
        if settings.expire_days is not None:
            stack.callback(asyncio.create_task(keep_expiring(database, timedelta(settings.expire_days))).cancel)
        yield runtime
