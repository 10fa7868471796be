"""Remove old jobs, a few at a time, so that other writers are not blocked for long."""

import asyncio
from datetime import timedelta

from manyways.service.errors import UnavailableError
from manyways.service.monitoring.logs import fields, log
from manyways.service.store import jobs, maps
from manyways.service.store.database import Database
from manyways.service.store.tables import now

_BATCH = 200


async def expire(database: Database, age: timedelta) -> tuple[int, int]:
    """Remove the jobs that ended longer ago than `age`, and the maps that came with them. Returns both counts."""
    before, counts = now() - age, [0, 0]
    for i, remove in enumerate((jobs.expire, maps.expire)):
        while removed := await database.write(remove, before, _BATCH):
            counts[i] += removed
            await asyncio.sleep(0.02)  # a writer in another process needs a gap to get SQLite's lock
    return counts[0], counts[1]


async def keep_expiring(database: Database, age: timedelta) -> None:
    while True:
        try:
            job_count, map_count = await expire(database, age)
            if job_count or map_count:
                log.info("expired", extra=fields(jobs=job_count, maps=map_count))
        except UnavailableError as error:
            log.warning("could not expire jobs", extra=fields(code=error.code))
        await asyncio.sleep(min(max(age.total_seconds() / 10, 1), 3600))
