"""The queue of a server on SQLite: the unfinished jobs of the database, kept in order in memory."""

from heapq import heappop, heappush
from itertools import count

from manyways.service.jobs.queue import Ticket
from manyways.service.records import Order
from manyways.service.store import runs
from manyways.service.store.database import Database
from manyways.service.store.notices import Notice

_KEPT_BYTES = 2**14


class LocalQueue:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lanes: tuple[list[Ticket], list[Ticket]] = [], []  # heaps, and so by the time in the job's id
        self._entries = count()
        self._orders: dict[str, Order] = {}

    async def open(self) -> None:
        for id, status in await self._database.read(runs.unfinished):
            if status == "running":
                await self._database.write(runs.count_interruption, id)
            self._hear(Notice(id, "queued"))
        self._database.listeners.append(self._hear)

    async def close(self) -> None:
        self._database.listeners.remove(self._hear)

    async def take(self, long_too: bool) -> Ticket | None:
        lanes = [lane for lane in self._lanes[: 1 + long_too] if lane]
        if not lanes:
            return None
        ticket = heappop(min(lanes, key=lambda lane: lane[0]))
        return ticket._replace(order=self._orders.pop(ticket.job_id, None))

    async def put_back(self, ticket: Ticket) -> None:
        heappush(self._lanes[ticket.is_long], ticket)

    async def discard(self, ticket: Ticket) -> None:
        pass

    def _hear(self, notice: Notice) -> None:
        if notice.status == "queued":
            heappush(self._lanes[0], Ticket(notice.job_id, next(self._entries)))
        if notice.order is not None and len(notice.order.request) <= _KEPT_BYTES:
            self._orders[notice.job_id] = notice.order
        else:  # without its order, the runner will read that the job has ended
            self._orders.pop(notice.job_id, None)
