"""A runner with its pool and its queue, from start to drain."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from manyways.service.jobs.queue import Queue
from manyways.service.jobs.runner import Runner
from manyways.service.processes.fork_server import ForkServer
from manyways.service.processes.pool import Pool
from manyways.service.settings import Settings
from manyways.service.store.database import Database


@asynccontextmanager
async def solving(database: Database, queue: Queue, fork_server: ForkServer, settings: Settings) -> AsyncIterator[None]:
    """Solve the jobs of `queue`. Entering waits for the kernels, and leaving for the jobs that are running."""
    pool = Pool(fork_server, settings.workers + 1)
    async with AsyncExitStack() as stack:
        stack.push_async_callback(pool.close)
        await pool.start()
        await queue.open()
        stack.push_async_callback(queue.close)
        runner = Runner(database, queue, pool, settings.workers, settings.limits)
        stack.push_async_callback(runner.drain, settings.drain_seconds)
        yield
