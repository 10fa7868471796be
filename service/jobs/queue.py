"""What the runner needs of a queue.

A queue has two lanes. A job starts in the first, where it may prove quick. One that turned out to be long while all
the places for long jobs were taken waits in the second.
"""

from typing import NamedTuple, Protocol

from manyways.service.records import Order


class Ticket(NamedTuple):
    job_id: str
    entry: int  # its place in the queue
    is_long: bool = False
    order: Order | None = None  # if it is at hand


class Queue(Protocol):
    """No method raises for a database that is down, and none loses a ticket by it."""

    async def open(self) -> None: ...

    async def close(self) -> None: ...

    async def take(self, long_too: bool) -> Ticket | None:
        """The oldest ticket, if there is one."""

    async def put_back(self, ticket: Ticket) -> None: ...

    async def discard(self, ticket: Ticket) -> None:
        """The job has ended."""
