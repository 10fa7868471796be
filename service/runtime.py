"""The resources of a running server, and the order in which they are opened and closed."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta

from manyways.service.callers.authentication import Authenticator
from manyways.service.callers.quota import Quota
from manyways.service.callers.rates import RateLimiter
from manyways.service.jobs.solving import solving
from manyways.service.jobs.sqlite_queue import SqliteQueue
from manyways.service.jobs.startup import Children, started_children
from manyways.service.jobs.submitting import Submitter
from manyways.service.jobs.waiting import Waiters, released_on_signal
from manyways.service.monitoring.metrics import Metrics
from manyways.service.processes.pool import BACKGROUND, Pool
from manyways.service.processes.readers import Readers
from manyways.service.settings import Settings
from manyways.service.store.database import Database
from manyways.service.store.expiry import keep_expiring
from manyways.service.store.notifications import Notification
from manyways.service.store.opening import open_database


class Runtime:
    """Each kind of work for requests has its own pool of readers, so that none waits behind another kind."""

    def __init__(self, settings: Settings, metrics: Metrics, database: Database, children: Children) -> None:
        self.settings, self.metrics, self.database, self.children = settings, metrics, database, children
        self._pools: list[Pool] = []
        trials = self._readers(settings.workers, 0, "Use a smaller map, or fewer cells in the query.")
        self.documents = self._readers(settings.workers, 0, "Read the job's routes in pages.")
        self.parsers = self._readers(
            settings.readers, BACKGROUND // 2, "Send a smaller map, or send it as an image or .npz."
        )
        self.views = self._readers(settings.readers, BACKGROUND, "Ask for one point, or fewer routes.")
        self.maps = self.views.with_advice("The map can still be used by its id, and GET /v1/maps has its facts.")
        self.authenticator = Authenticator(database, settings)
        self.rates = RateLimiter(settings.max_requests_per_minute)
        self.quota = Quota(database, settings.max_stored_bytes)
        self.submitter = Submitter(database, trials, self.parsers, settings.limits, self.quota)
        self.waiters = Waiters()
        self._solving = AsyncExitStack()
        database.listeners += [self.waiters.on_notification, self._count]

    async def start(self) -> None:
        await self._pools[0].start()
        if not self.database.is_shared:
            queue = SqliteQueue(self.database)
            await self._solving.enter_async_context(solving(self.database, queue, self.children, self.settings))

    async def drain(self) -> None:
        """Let running jobs end, then answer the requests that still wait."""
        await self._solving.aclose()
        self.waiters.release_all()

    async def close(self) -> None:
        await self.drain()
        for pool in self._pools:
            await pool.close()

    def _readers(self, size: int, niceness: int, advice: str) -> Readers:
        self._pools.append(pool := Pool(self.children.fork_server, size, spare=1, niceness=niceness))
        return Readers(pool, self.settings.limits, advice)

    def _count(self, notification: Notification) -> None:
        if notification.status not in ("queued", "deleted"):
            self.metrics.ended(notification.status, notification.algorithm, notification.seconds)


@asynccontextmanager
async def running(settings: Settings, metrics: Metrics) -> AsyncIterator[Runtime]:
    async with AsyncExitStack() as stack:
        database = await stack.enter_async_context(open_database(settings.database_url, to_serve=True))
        children = await stack.enter_async_context(started_children(database, settings))
        runtime = Runtime(settings, metrics, database, children)
        stack.push_async_callback(runtime.close)
        await runtime.start()
        stack.enter_context(released_on_signal(runtime.waiters))
        if settings.expire_days is not None:
            stack.callback(asyncio.create_task(keep_expiring(database, timedelta(settings.expire_days))).cancel)
        yield runtime
