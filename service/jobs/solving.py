"""A runner with its pools and its queue, from start to drain."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from manyways.service.jobs.queue import Queue
from manyways.service.jobs.runner import Runner
from manyways.service.jobs.startup import Children
from manyways.service.settings import Settings
from manyways.service.store.database import Database


@asynccontextmanager
async def solving(database: Database, queue: Queue, children: Children, settings: Settings) -> AsyncIterator[None]:
    """Solve the jobs of `queue`, from when the kernels are ready. Leaving waits for the jobs that are running."""
    async with AsyncExitStack() as stack:
        await queue.open()
        stack.push_async_callback(queue.close)
        runner = Runner(database, queue, children, settings.workers, settings.limits)
        stack.push_async_callback(runner.drain, settings.drain_seconds)
        yield
