"""What a server or worker needs before it has children: the scratch folder, the fork server and the kernels."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from typing import Any

from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import fields, log
from manyways.service.processes.child import ChildDiedError
from manyways.service.processes.fork_server import PREPARE_SECONDS, ForkServer
from manyways.service.processes.scratch import Scratch
from manyways.service.settings import Settings
from manyways.service.store.database import Database
from manyways.service.store.fetching import fetch
from manyways.service.tasks import kernels
from manyways.service.tasks.stored import share_maps

# The kernels in the order in which they are compiled, each with the algorithm whose warm-up needs them.
STAGES = {"the exact search": "auto", "MMEA-SES": "mmea-ses"}


class Children:
    """The source of children. At a first start they do all but solve, while the kernels are compiled beside them."""

    def __init__(self, database: Database, scratch: Scratch, settings: Settings) -> None:
        self._database, self.scratch = database, scratch
        prepare = partial(share_maps, scratch.folder, int(settings.map_cache_megabytes * 2**20))
        self.fork_server = ForkServer(prepare, self._fetch, scratch.folder)
        self.compiling: str | None = None  # the name of a stage
        self.can_solve = asyncio.Event()

    async def load_cached(self) -> bool:
        """Load every stage, if none has to be compiled. Raises UnavailableError."""
        if await self.fork_server.try_step(partial(kernels.load_if_cached, tuple(STAGES.values()))):
            self.can_solve.set()
        else:
            self.compiling = next(iter(STAGES))
        return self.can_solve.is_set()

    async def compile(self) -> None:
        """A child compiles each stage into the cache, so the fork server stays free. Then that loads the stage."""
        for self.compiling, algorithm in STAGES.items():
            log.info("compiling", extra=fields(kernels=self.compiling))
            try:
                child = await self.fork_server.new_child()
                try:
                    await child.call(PREPARE_SECONDS, kernels.compile_for_parent, [algorithm])
                finally:
                    await child.close()
                await self.fork_server.add_step(partial(kernels.load, [algorithm]))
            except (ChildDiedError, UnavailableError, RuntimeError, MemoryError, TimeoutError):
                log.exception("could not compile the kernels ahead: the jobs that need them will")
            self.can_solve.set()
        self.compiling = None

    async def _fetch(self, kind: str, key: str) -> Any:
        self.scratch.restore()  # a child that fetches a map is about to put it there
        return await fetch(self._database, kind, key)


@asynccontextmanager
async def started_children(database: Database, settings: Settings) -> AsyncIterator[Children]:
    async with AsyncExitStack() as stack:
        scratch = await asyncio.to_thread(Scratch)
        stack.callback(scratch.close)
        children = Children(database, scratch, settings)
        stack.push_async_callback(children.fork_server.close)
        if not await children.load_cached():
            compiling = asyncio.create_task(children.compile())
            stack.push_async_callback(asyncio.wait, [compiling])
            stack.callback(compiling.cancel)
        yield children
