"""What the runner needs of a queue.

A job is queued as new. While every slot for long jobs is taken, a new job gets a trial, since most jobs are quick.
One that outlasts its trial is queued again as long, and waits for a slot.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from manyways.service.records import JobSpec


class Entry(NamedTuple):
    job_id: str
    owner: str
    number: int  # unique in the queue
    is_long: bool = False
    spec: JobSpec | None = None  # if known, which saves the runner a query


class Choice(NamedTuple):
    """Which entry is wanted."""

    served: Sequence[str]  # an owner that is not listed comes first; then these, in this order
    skipped: Collection[str] = ()  # owners
    new_only: bool = False
    newest: bool = False  # of the chosen owner's entries; else the oldest


class Queue(Protocol):
    """No method raises for a database that is down, and none loses an entry by it."""

    async def open(self) -> None: ...

    async def close(self) -> None: ...

    async def take(self, choice: Choice) -> Entry | None: ...

    async def put_back(self, entry: Entry) -> None: ...

    async def discard(self, entry: Entry) -> None:
        """The job has ended."""
