"""The queue of a server on SQLite: the unfinished jobs of the database, kept in order in memory."""

from heapq import heappop, heappush
from itertools import count

from manyways.service.jobs.queue import Entry
from manyways.service.records import JobSpec
from manyways.service.store import runs
from manyways.service.store.database import Database
from manyways.service.store.notifications import Notification

_KEPT_BYTES = 2**14


class SqliteQueue:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._heaps: tuple[list[Entry], list[Entry]] = [], []  # new and long jobs, by id and so by age
        self._entries = count()
        self._specs: dict[str, JobSpec] = {}

    async def open(self) -> None:
        for id, status in await self._database.read(runs.unfinished):
            if status == "running":
                await self._database.write(runs.count_interruption, id)
            self._on_notification(Notification(id, "queued"))
        self._database.listeners.append(self._on_notification)

    async def close(self) -> None:
        self._database.listeners.remove(self._on_notification)

    async def take(self, long_too: bool) -> Entry | None:
        queues = [queue for queue in self._heaps[: 1 + long_too] if queue]
        if not queues:
            return None
        entry = heappop(min(queues, key=lambda queue: queue[0]))
        return entry._replace(spec=self._specs.pop(entry.job_id, None))

    async def put_back(self, entry: Entry) -> None:
        heappush(self._heaps[entry.is_long], entry)

    async def discard(self, entry: Entry) -> None:
        pass

    def _on_notification(self, notification: Notification) -> None:
        if notification.status == "queued":
            heappush(self._heaps[0], Entry(notification.job_id, next(self._entries)))
        if notification.spec is not None and len(notification.spec.request) <= _KEPT_BYTES:
            self._specs[notification.job_id] = notification.spec
        else:  # without its spec, the runner reads from the database that the job has ended
            self._specs.pop(notification.job_id, None)
