"""Jobs as their owners see them. Every function that takes an id also takes the owner."""

import zlib
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, Integer, bindparam, case, cast, delete, func, null, select, update

from manyways.service.records import Job
from manyways.service.store import maps, tables
from manyways.service.store.notifications import Notification, send
from manyways.service.store.tables import EVERYONE, AnyRow, contents, first_serial, jobs, now, results

UNFINISHED = ("queued", "running")
_SMALL_REQUEST_BYTES = 2**14
_SMALL_DOCUMENT_BYTES = 2**12  # compressed

_OWNED = jobs.c.owner == bindparam("owner")
_ATTEMPTS = jobs.c.crashes + jobs.c.interruptions + cast(jobs.c.started_at.is_not(None), Integer)
STATE = *(jobs.c[name] for name in Job._fields[:10]), _ATTEMPTS, jobs.c.error
_LISTED = select(*STATE, null(), jobs.c.summary)
SMALL_REQUEST = case((func.length(jobs.c.request) <= _SMALL_REQUEST_BYTES, jobs.c.request))
_SMALL_DOCUMENT = case((func.length(results.c.document) <= _SMALL_DOCUMENT_BYTES, results.c.document))
_THIS = _OWNED, jobs.c.id == bindparam("id")
_READ = select(*STATE, SMALL_REQUEST, _SMALL_DOCUMENT).select_from(jobs.outerjoin(results)).where(*_THIS)
_LOCATE = select(jobs.c.status, jobs.c.map_digest, contents.c.cells).join(contents).where(*_THIS)


class Filters(NamedTuple):
    status: str | None = None
    map_id: str | None = None
    label: str | None = None
    since: datetime | None = None
    until: datetime | None = None


def read(connection: Connection, owner: str, id: str) -> Job | None:
    row = connection.execute(_READ, {"owner": owner, "id": id}).first()
    return None if row is None else Job._make([*row[:-1], zlib.decompress(row[-1]) if row[-1] else None])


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


def stored_bytes(connection: Connection, owner: str) -> int:
    """The size of the owner's requests, results and maps. A deleted map counts while a job of the owner needs it."""
    parts = jobs.c.request, jobs.c.summary, results.c.document, results.c.route_set
    sums = select(*(func.sum(func.length(part)) for part in parts)).select_from(jobs.outerjoin(results))
    named, solved_on = select(tables.maps.c.digest).filter_by(owner=owner), select(jobs.c.map_digest).where(_OWNED)
    catalogue = select(tables.maps.c.digest).filter_by(owner=EVERYONE)
    used = contents.c.digest.in_(named.union(solved_on.where(jobs.c.map_digest.not_in(catalogue))))
    of_maps = connection.scalar(select(func.sum(func.length(contents.c.data))).where(used), {"owner": owner})
    return sum(size or 0 for size in (*connection.execute(sums.where(_OWNED), {"owner": owner}).one(), of_maps))
