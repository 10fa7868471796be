"""Notifications that a job was queued or has ended. They are sent in a transaction, and delivered after its commit.

They only cut latency, and may be lost: whoever waits for one also polls the database.
"""

import asyncio
import json
from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import Connection, Engine, text

from manyways.service.records import Job, JobSpec
from manyways.service.store.engine import is_postgres, libpq_url

_CHANNEL = "manyways"
_SENT = 4  # the number of leading fields that go through NOTIFY
_NOTIFY = text(f"SELECT pg_notify('{_CHANNEL}', :payload)")
OUTBOX = "manyways_notices"  # in `Connection.info`, where SQLite's writer collects them


class Notification(NamedTuple):
    job_id: str
    status: str  # a job's status, or "deleted"
    algorithm: str | None = None  # the one that gave the result
    seconds: float = 0
    # These are set only within the sending process, where they save the listener a query.
    spec: JobSpec | None = None
    job: Job | None = None


def send(connection: Connection, notification: Notification) -> None:
    if is_postgres(connection):
        connection.execute(_NOTIFY, {"payload": json.dumps(notification[:_SENT])})
    else:
        connection.info.setdefault(OUTBOX, []).append(notification)


async def listen(engine: Engine, deliver: Callable[[Notification], None]) -> None:
    """Pass on PostgreSQL's notifications until cancelled, through every restart of the database."""
    import psycopg

    while True:
        try:
            async with await psycopg.AsyncConnection.connect(libpq_url(engine), autocommit=True) as connection:
                await connection.execute(f"LISTEN {_CHANNEL}")
                async for message in connection.notifies():
                    deliver(Notification(*json.loads(message.payload)[:_SENT]))
        except psycopg.Error:
            await asyncio.sleep(0.5)
