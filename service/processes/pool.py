"""A number of children, each started when it is first needed and replaced when it has died."""

import asyncio

from manyways.service.processes.child import Child
from manyways.service.processes.fork_server import ForkServer


class Pool:
    def __init__(self, fork_server: ForkServer, size: int) -> None:
        self._fork_server = fork_server
        self._free = asyncio.Semaphore(size)
        self._idle: list[Child] = []  # the last one used has the warmest caches
        self._children: set[Child] = set()

    async def acquire(self) -> Child:
        """Raises UnavailableError."""
        await self._free.acquire()
        try:
            while self._idle:
                if (child := self._idle.pop()).is_alive:
                    return child
                self._children.discard(child)
                await child.close()
            self._children.add(child := await self._fork_server.new_child())
        except BaseException:
            self._free.release()
            raise
        return child

    def release(self, child: Child) -> None:
        self._idle.append(child)
        self._free.release()

    async def start(self) -> None:
        """Wait until a child can work: at the first start, until the kernels are compiled."""
        self.release(await self.acquire())

    async def close(self) -> None:
        while self._children:
            await self._children.pop().close()
