"""What the runner needs of a queue.

A job is first queued as new, and is tried at once, since most jobs are quick. If it proves long while every slot for
long jobs is taken, it is queued again as long, and waits for a slot.
"""

from typing import NamedTuple, Protocol

from manyways.service.records import JobSpec


class Entry(NamedTuple):
    job_id: str
    number: int  # unique in the queue
    is_long: bool = False
    spec: JobSpec | None = None  # if known, which saves the runner a query


class Queue(Protocol):
    """No method raises for a database that is down, and none loses an entry by it."""

    async def open(self) -> None: ...

    async def close(self) -> None: ...

    async def take(self, long_too: bool) -> Entry | None:
        """The oldest entry, if there is one."""

    async def put_back(self, entry: Entry) -> None: ...

    async def discard(self, entry: Entry) -> None:
        """The job has ended."""
