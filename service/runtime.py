"""All that a started server holds."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from manyways.service.authentication import Access
from manyways.service.jobs.solving import solving
from manyways.service.jobs.sqlite_queue import LocalQueue
from manyways.service.jobs.submitting import Submitting
from manyways.service.jobs.waiting import Waiting
from manyways.service.monitoring.metrics import Metrics
from manyways.service.processes.fork_server import Nursery
from manyways.service.processes.pool import Pool
from manyways.service.processes.readers import Readers
from manyways.service.settings import Settings
from manyways.service.store.database import Database
from manyways.service.store.expiry import keep_expiring
from manyways.service.store.fetching import fetcher
from manyways.service.store.notices import Notice
from manyways.service.store.opening import open_database
from manyways.service.tasks.intake import prepare_checks
from manyways.service.tasks.solving import prepare_solver
from manyways.service.tasks.views import prepare_reader


class Runtime:
    def __init__(self, settings: Settings, metrics: Metrics, database: Database, readers: Readers) -> None:
        self.settings, self.metrics, self.database, self.readers = settings, metrics, database, readers
        self.access = Access(database, settings)
        self.submitting = Submitting(database, readers, settings.limits)
        self.waiting = Waiting()
        self._solving = AsyncExitStack()
        database.listeners += [self.waiting.hear, self._count]

    async def solve_locally(self, nursery: Nursery) -> None:
        queue = LocalQueue(self.database)
        await self._solving.enter_async_context(solving(self.database, queue, nursery, self.settings))

    async def drain(self) -> None:
        """Let running jobs end, then answer the requests that still wait."""
        await self._solving.aclose()
        self.waiting.release_all()

    def _count(self, notice: Notice) -> None:
        if notice.status not in ("queued", "deleted"):
            self.metrics.ended(notice.status, notice.algorithm, notice.seconds)


@asynccontextmanager
async def running(settings: Settings, metrics: Metrics) -> AsyncIterator[Runtime]:
    async with AsyncExitStack() as stack:
        database = await stack.enter_async_context(open_database(settings.database_url))
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="manyways-")))
        nursery = Nursery(prepare_reader if database.is_shared else prepare_solver, fetcher(database))
        stack.push_async_callback(nursery.close)
        pool = Pool(nursery, settings.readers)
        stack.push_async_callback(pool.close)
        checks = asyncio.get_running_loop().run_in_executor(None, prepare_checks)
        await pool.start()
        await checks

        runtime = Runtime(settings, metrics, database, Readers(pool, folder, settings.limits))
        stack.push_async_callback(runtime.drain)
        if not database.is_shared:
            await runtime.solve_locally(nursery)
        if settings.expire_days is not None:
            stack.callback(asyncio.create_task(keep_expiring(database, timedelta(settings.expire_days))).cancel)
        yield runtime
