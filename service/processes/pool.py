"""A pool of children, each started when it is first needed and replaced when it has died. Owners take turns at it."""

import asyncio
from collections import Counter, deque

from manyways.service.processes.child import Child
from manyways.service.processes.fork_server import ForkServer

BACKGROUND = 10  # the niceness of long work, so that the system runs short work first


class Pool:
    """`size` children for anyone, and `spare` more for owners that hold none, so that one owner cannot take them all.

    A child that becomes free goes to the waiting owner that holds the fewest; among equals, in rotation.
    """

    def __init__(self, fork_server: ForkServer, size: int, spare: int = 0, niceness: int = 0) -> None:
        self._fork_server, self._size, self._spare, self._niceness = fork_server, size, spare, niceness
        self._held: Counter[str] = Counter()  # by owner
        self._waiting: dict[str, deque[asyncio.Future[None]]] = {}  # the owner served last comes last
        self._idle: list[Child] = []  # the last one used has the warmest caches
        self._owners: dict[Child, str] = {}  # of every child: its present or last one
        self._closing: set[asyncio.Task[int | None]] = set()

    async def acquire(self, owner: str = "") -> Child:
        """Raises UnavailableError."""
        await self._wait_for_turn(owner)
        try:
            child = await self._usable_child()
        except BaseException:
            self._end_turn(owner)
            raise
        self._owners[child] = owner
        return child

    def release(self, child: Child) -> None:
        if child not in self._owners:  # the pool was closed meanwhile
            return
        self._end_turn(self._owners[child])
        if child.is_alive:
            self._idle.append(child)
        else:
            self._discard(child)

    async def start(self) -> None:
        """Start one child ahead of need."""
        self.release(await self.acquire())

    async def close(self) -> None:
        self._idle.clear()
        while self._owners:
            await self._owners.popitem()[0].close()
        await asyncio.gather(*self._closing)

    def _discard(self, child: Child) -> None:
        del self._owners[child]
        self._closing.add(closing := asyncio.create_task(child.close()))
        closing.add_done_callback(self._closing.discard)

    async def _usable_child(self) -> Child:
        while self._idle:
            child = self._idle.pop()
            if child.is_alive and self._fork_server.is_current(child):
                return child
            self._discard(child)
        return await self._fork_server.new_child(self._niceness)

    def _may_take(self, owner: str) -> bool:
        return self._held.total() < self._size + (0 if self._held[owner] else self._spare)

    async def _wait_for_turn(self, owner: str) -> None:
        if self._may_take(owner):
            self._held[owner] += 1
            return
        turn = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(owner, deque()).append(turn)
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():  # it was granted in the same moment
                self._end_turn(owner)
            raise

    def _end_turn(self, owner: str) -> None:
        """Afterwards no owner waits who may take a child."""
        self._held[owner] -= 1
        if not self._held[owner]:
            del self._held[owner]
        while self._waiting and self._may_take(first := min(self._waiting, key=self._held.__getitem__)):
            turns = self._waiting.pop(first)
            if not (turn := turns.popleft()).cancelled():
                self._held[first] += 1
                turn.set_result(None)
            if turns:
                self._waiting[first] = turns
