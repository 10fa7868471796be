"""The queue of a server on SQLite: the unfinished jobs of the database, kept in order in memory."""

from bisect import insort
from itertools import count

from manyways.service.jobs.queue import Choice, Entry
from manyways.service.records import JobSpec
from manyways.service.store import runs
from manyways.service.store.database import Database
from manyways.service.store.notifications import Notification

_KEPT_BYTES = 2**14


class SqliteQueue:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lists: dict[tuple[str, bool], list[Entry]] = {}  # by owner and `is_long`; sorted by id, and so by age
        self._numbers = count()
        self._specs: dict[str, JobSpec] = {}

    async def open(self) -> None:
        for id, owner, status in await self._database.read(runs.unfinished):
            if status == "running":
                await self._database.write(runs.count_interruption, id)
            self._on_notification(Notification(id, "queued", owner=owner))
        self._database.listeners.append(self._on_notification)

    async def close(self) -> None:
        self._database.listeners.remove(self._on_notification)

    async def take(self, choice: Choice) -> Entry | None:
        ranks, end = {owner: rank for rank, owner in enumerate(choice.served)}, -1 if choice.newest else 0
        candidates = [
            entries[end]
            for (owner, is_long), entries in self._lists.items()
            if owner not in choice.skipped and not (is_long and choice.new_only)
        ]
        if not candidates:
            return None
        entry = min(sorted(candidates, reverse=choice.newest), key=lambda entry: ranks.get(entry.owner, -1))
        entries = self._lists[entry.owner, entry.is_long]
        entries.pop(end)
        if not entries:
            del self._lists[entry.owner, entry.is_long]
        return entry._replace(spec=self._specs.pop(entry.job_id, None))

    async def put_back(self, entry: Entry) -> None:
        self._add(entry._replace(spec=None))  # the job may be cancelled while it waits

    async def discard(self, entry: Entry) -> None:
        pass

    def _add(self, entry: Entry) -> None:
        insort(self._lists.setdefault((entry.owner, entry.is_long), []), entry)

    def _on_notification(self, notification: Notification) -> None:
        if notification.status == "queued":
            self._add(Entry(notification.job_id, notification.owner, next(self._numbers)))
        if notification.spec is not None and len(notification.spec.request) <= _KEPT_BYTES:
            self._specs[notification.job_id] = notification.spec
        else:  # without its spec, the runner reads from the database that the job has ended
            self._specs.pop(notification.job_id, None)
