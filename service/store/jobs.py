"""Jobs as their owners see them. Every function that takes an id also takes the owner."""

import zlib
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, Integer, bindparam, cast, delete, func, insert, null, select, update

from manyways.maps import CATALOGUE, InputError
from manyways.service.errors import UnavailableError
from manyways.service.records import Job, JobSpec, Submission
from manyways.service.store import maps, tables
from manyways.service.store.notifications import Notification, send
from manyways.service.store.tables import EVERYONE, AnyRow, contents, first_serial, jobs, new_serial, now, results

UNFINISHED = ("queued", "running")


_OWNED = jobs.c.owner == bindparam("owner")
_ATTEMPTS = jobs.c.crashes + jobs.c.interruptions + cast(jobs.c.started_at.is_not(None), Integer)
STATE = *(jobs.c[name] for name in Job._fields[:9]), _ATTEMPTS, jobs.c.error
_LISTED = select(*STATE, null(), jobs.c.summary)
_WHOLE = select(*STATE, jobs.c.request, results.c.document).select_from(jobs.outerjoin(results))
_READ = _WHOLE.where(_OWNED, jobs.c.id == bindparam("id"))
_LOCATE = select(jobs.c.status, jobs.c.map_digest).where(_OWNED, jobs.c.id == bindparam("id"))
_BY_KEY = _WHOLE.where(_OWNED, jobs.c.idempotency_key == bindparam("key"))
_WAITING = select(func.count().label("number")).where(jobs.c.status == "queued", _OWNED).subquery()
_DIGEST = select(tables.maps.c.digest).filter_by(owner=bindparam("map_owner"), id=bindparam("map_id"))
_QUEUE_LENGTH_AND_MAP = select(_WAITING, contents.c.digest, contents.c.cells).select_from(
    _WAITING.outerjoin(contents, contents.c.digest == _DIGEST.scalar_subquery())
)  # the queue's length and the job's map in one statement, as a statement takes longer than a small search
_INSERT = insert(jobs).values(status="queued", progress=0, crashes=0, interruptions=0)


class Filters(NamedTuple):
    status: str | None = None
    map_id: str | None = None
    label: str | None = None
    since: datetime | None = None
    until: datetime | None = None


def add(
    connection: Connection,
    owner: str,
    job: Submission,
    idempotency_key: str | None,
    max_queue: int,
    enqueue: Callable[[Connection, str], None] | None,
) -> Job:
    """Store a job with its map and its queue entry; or find the first job that had this key."""
    if idempotency_key and (first := connection.execute(_BY_KEY, {"owner": owner, "key": idempotency_key}).first()):
        if first.request != job.request:
            message = f"this Idempotency-Key was used for job {first.id}, whose request differs. Use a new key."
            raise InputError(message, "idempotency_key_reused", "Idempotency-Key")
        return _whole(first)
    whose = {"owner": owner, "map_owner": EVERYONE if job.map_id in CATALOGUE else owner, "map_id": job.map_id}
    waiting, digest, cells = connection.execute(_QUEUE_LENGTH_AND_MAP, whose).one()
    if waiting >= max_queue:
        message = f"the queue is full: {max_queue} of your jobs are waiting. Try again shortly, or cancel some."
        raise UnavailableError(message, "queue_full")
    if digest is None:
        if job.map is None:
            raise maps.unknown_map(job.map_id, "unknown_map")
        maps.add(connection, owner, job.map_id, job.map, "job")
        digest, cells = job.map.digest, job.map.cells
    moment = now()
    id = new_serial(moment)
    asked = {"request": job.request, "map_id": job.map_id, "label": job.label, "algorithm": job.algorithm}
    kept = {"owner": owner, "map_digest": digest, "idempotency_key": idempotency_key, "created_at": moment}
    connection.execute(_INSERT, {"id": id, "time_limit": job.time_limit, **asked, **kept})
    if enqueue is not None:
        enqueue(connection, id)
    send(connection, Notification(id, "queued", spec=JobSpec(job.request, job.time_limit, digest, cells)))
    return Job(id, "queued", job.map_id, job.label, job.algorithm, moment, request=job.request)


def read(connection: Connection, owner: str, id: str) -> Job | None:
    row = connection.execute(_READ, {"owner": owner, "id": id}).first()
    return None if row is None else _whole(row)


def locate(connection: Connection, owner: str, id: str) -> AnyRow | None:
    return connection.execute(_LOCATE, {"owner": owner, "id": id}).first()


def page(connection: Connection, owner: str, filters: Filters, before: str | None, limit: int) -> list[Job]:
    """Newest first. Each filter has an index that is in this order, so the number of stored jobs does not matter."""
    query = _LISTED.where(_OWNED).order_by(jobs.c.id.desc()).limit(limit)
    for name in ("status", "map_id", "label"):
        if (value := getattr(filters, name)) is not None:
            query = query.where(jobs.c[name] == value)
    if filters.since is not None:
        query = query.where(jobs.c.id > first_serial(filters.since))
    if bounds := [bound for bound in (before, filters.until and first_serial(filters.until)) if bound]:
        query = query.where(jobs.c.id < min(bounds))
    return [Job(*row) for row in connection.execute(query, {"owner": owner})]


def cancel(connection: Connection, owner: str, id: str) -> None:
    this = update(jobs).where(jobs.c.owner == owner, jobs.c.id == id, jobs.c.status.in_(UNFINISHED))
    if connection.execute(this.values(status="cancelled", finished_at=now())).rowcount:
        send(connection, Notification(id, "cancelled"))


def remove(connection: Connection, owner: str, id: str) -> bool:
    this = delete(jobs).where(jobs.c.owner == owner, jobs.c.id == id)
    digests = connection.scalars(this.returning(jobs.c.map_digest)).all()
    if digests:
        maps.drop_unused(connection, digests)
        send(connection, Notification(id, "deleted"))
    return bool(digests)


def expire(connection: Connection, before: datetime, limit: int) -> int:
    """Remove up to `limit` jobs, of any owner, that ended before this time."""
    old = select(jobs.c.id).where(jobs.c.id < first_serial(before), jobs.c.finished_at < before).limit(limit)
    digests = connection.scalars(delete(jobs).where(jobs.c.id.in_(old)).returning(jobs.c.map_digest)).all()
    maps.drop_unused(connection, digests)
    return len(digests)


def count_unfinished(connection: Connection) -> list[int]:
    return [connection.execute(select(func.count()).where(jobs.c.status == s)).scalar_one() for s in UNFINISHED]


def _whole(row: AnyRow) -> Job:
    return Job._make([*row[:-1], row.document and zlib.decompress(row.document)])
