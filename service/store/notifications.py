"""Notifications that a job was queued or has ended. They are sent in a transaction, and delivered after its commit.

They only cut latency, and may be lost: whoever waits for one also polls the database.
"""

import asyncio
import json
from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import Connection, Engine, text

from manyways.service.monitoring.logs import fields, log
from manyways.service.records import Job, JobSpec
from manyways.service.store.engine import conninfo, is_postgres

_CHANNEL = "manyways"
_SENT = 4  # the number of leading fields that go through NOTIFY
_NOTIFY = text(f"SELECT pg_notify('{_CHANNEL}', payload) FROM unnest(CAST(:payloads AS text[])) AS payload")
OUTBOX = "manyways_notices"  # in `Connection.info`, where SQLite's writer collects them


class Notification(NamedTuple):
    job_id: str
    status: str  # a job's status, or "deleted"
    algorithm: str | None = None  # the one that gave the result
    seconds: float = 0
    # These are set only within the sending process, where they save the listener a query.
    owner: str = ""
    spec: JobSpec | None = None
    job: Job | None = None


def send(connection: Connection, *notifications: Notification) -> None:
    if not is_postgres(connection):
        connection.info.setdefault(OUTBOX, []).extend(notifications)
    elif notifications:
        connection.execute(_NOTIFY, {"payloads": [json.dumps(each[:_SENT]) for each in notifications]})


async def listen(engine: Engine, deliver: Callable[[Notification], None]) -> None:
    """Pass on PostgreSQL's notifications until cancelled, through every restart of the database."""
    import psycopg

    has_failed = False
    while True:
        try:
            async with await psycopg.AsyncConnection.connect(conninfo(engine), autocommit=True) as connection:
                await connection.execute(f"LISTEN {_CHANNEL}")
                if has_failed:
                    log.info("listening for notifications again")
                has_failed = False
                async for message in connection.notifies():
                    deliver(Notification(*json.loads(message.payload)[:_SENT]))
        except Exception as error:
            if not has_failed:  # once an outage
                log.warning("cannot listen for notifications, so waits take longer", extra=fields(cause=str(error)))
            has_failed = True
            await asyncio.sleep(0.5)
