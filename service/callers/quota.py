"""The limit on what one key may store."""

import time
from dataclasses import dataclass

from cachetools import LRUCache

from manyways.maps.errors import InputError
from manyways.service.store import jobs
from manyways.service.store.database import Database

_COUNT_SHARE = 0.05  # of the time, at most, is spent on counting one key's rows
_CHEAP_SECONDS = 0.01  # a count that is this quick is made for every request


@dataclass
class _Usage:
    size: int
    valid_until: float


class Quota:
    """Counting reads all of a key's rows. Between counts, what this server stores for the key is added."""

    def __init__(self, database: Database, most_bytes: int | None) -> None:
        self._database, self._most_bytes = database, most_bytes
        self._usage: LRUCache[str, _Usage] = LRUCache(10_000)

    async def check(self, owner: str, more: int) -> None:
        """Raises InputError unless `more` bytes fit."""
        if self._most_bytes is None:
            return
        usage, began = self._usage.get(owner), time.monotonic()
        if usage is None or began >= usage.valid_until:
            size = await self._database.read(jobs.stored_bytes, owner)
            took = time.monotonic() - began
            usage = self._usage[owner] = _Usage(size, began + (took / _COUNT_SHARE if took > _CHEAP_SECONDS else 0))
        if usage.size + more > self._most_bytes:
            message = (
                f"your jobs and maps take {usage.size:,} bytes, and {more:,} more would pass the quota of "
                f"{self._most_bytes:,}. Delete jobs or maps that you no longer need."
            )
            raise InputError(message, "quota_exceeded")

    def count(self, owner: str, more: int) -> None:
        if usage := self._usage.get(owner):
            usage.size += more

    def forget(self, owner: str) -> None:
        """The owner has deleted something."""
        self._usage.pop(owner, None)
