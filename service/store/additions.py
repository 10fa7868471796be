"""Storing new jobs, many at a time. A statement takes longer than a small search, so a batch shares its statements."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, func, insert, select

from manyways.maps import CATALOGUE, InputError
from manyways.service.errors import UnavailableError
from manyways.service.records import EncodedResult, Job, JobSpec, Submission
from manyways.service.store import jobs, maps, tables
from manyways.service.store.notifications import Notification, send
from manyways.service.store.tables import EVERYONE, contents, new_serial, now

Enqueue = Callable[[Connection, str, str], None]  # takes a job's id and its owner
Outcome = Job | InputError | UnavailableError

_JOBS, _OWNED = tables.jobs.c, tables.jobs.c.owner == bindparam("owner")
_BY_KEY = select(_JOBS.id, _JOBS.request).where(_OWNED, _JOBS.idempotency_key == bindparam("key"))
_USED_KEYS = select(_JOBS.idempotency_key).where(_OWNED, _JOBS.idempotency_key.in_(bindparam("keys", expanding=True)))
_WAITING = select(func.count()).where(_JOBS.status == "queued", _OWNED)
_MAP = (
    select(contents.c.digest, contents.c.cells)
    .join(tables.maps)
    .where(tables.maps.c.owner == bindparam("owner"), tables.maps.c.id == bindparam("id"))
)
_ADD_JOBS, _ADD_RESULTS = insert(tables.jobs), insert(tables.results)


class NewJob(NamedTuple):
    owner: str
    submission: Submission
    idempotency_key: str | None
    created_at: datetime
    result: EncodedResult | None = None  # if it was solved in its trial


def add(connection: Connection, new: Sequence[NewJob], max_queue: int, enqueue: Enqueue | None) -> list[Outcome]:
    """Store each job with its map, and its result or queue entry. Returns for each the job, or why it is refused.

    A job whose idempotency key was used before is not stored: the outcome is the first job with that key.
    """
    batch = _Batch(connection, new, max_queue, enqueue)
    outcomes: list[Outcome] = []
    for job in new:
        try:
            outcomes.append(batch.add(job))
        except (InputError, UnavailableError) as refusal:
            outcomes.append(refusal)
    batch.flush()
    return outcomes


def repeated(connection: Connection, owner: str, job: Submission, idempotency_key: str) -> Job | None:
    """The first job with this key, if there is one. Raises InputError if its request differs."""
    first = connection.execute(_BY_KEY, {"owner": owner, "key": idempotency_key}).first()
    if first is not None and first.request != job.request:
        message = f"this Idempotency-Key was used for job {first.id}, whose request differs. Use a new key."
        raise InputError(message, "idempotency_key_reused", "Idempotency-Key")
    return None if first is None else jobs.read(connection, owner, first.id)


class _Batch:
    def __init__(self, connection: Connection, new: Sequence[NewJob], max_queue: int, enqueue: Enqueue | None) -> None:
        self._connection, self._max_queue, self._enqueue = connection, max_queue, enqueue
        self._maps: dict[tuple[str, str], tuple[str, int]] = {}
        self._waiting: dict[str, int] = {}
        self._rows: list[dict[str, Any]] = []
        self._results: list[dict[str, Any]] = []
        self._notifications: list[Notification] = []
        self._used_keys: set[tuple[str, str | None]] = set()
        for owner in {job.owner for job in new if job.idempotency_key}:
            keys = [job.idempotency_key for job in new if job.owner == owner and job.idempotency_key]
            used = connection.scalars(_USED_KEYS, {"owner": owner, "keys": keys})
            self._used_keys.update((owner, key) for key in used)

    def add(self, new: NewJob) -> Job:
        owner, asked, key, created, result = new
        if key and (owner, key) in self._used_keys:
            self.flush()  # the first may be in this batch
            if first := repeated(self._connection, owner, asked, key):
                return first
        if result is None:
            self._check_queue(owner)
        digest, cells = self._map_of(owner, asked)
        id = new_serial(created)
        job = Job(id, "queued", asked.map_id, asked.label, asked.algorithm, created, request=asked.request)
        if result is None:
            self._waiting[owner] += 1
            spec = JobSpec(asked.request, asked.time_limit, digest, cells)
            self._notifications.append(Notification(id, "queued", owner=owner, spec=spec))
        else:
            ended = {"started_at": created, "finished_at": now(), "progress": 1.0, "attempts": 1}
            job = job._replace(status="succeeded", result=result.listing, **ended)  # type: ignore[arg-type]
            self._results.append({"job_id": id, "document": result.document, "route_set": result.route_set})
            self._notifications.append(Notification(id, "succeeded", result.algorithm, result.seconds))
        row = {name: value for name, value in job._asdict().items() if name not in ("attempts", "result")}
        row |= {"owner": owner, "map_digest": digest, "time_limit": asked.time_limit, "idempotency_key": key}
        self._rows.append(row | {"summary": result and result.summary, "crashes": 0, "interruptions": 0})
        self._used_keys.add((owner, key))
        return job

    def flush(self) -> None:
        for statement, rows in (_ADD_JOBS, self._rows), (_ADD_RESULTS, self._results):
            if rows:
                self._connection.execute(statement, rows)
        for notification in self._notifications:
            if self._enqueue is not None and notification.status == "queued":
                self._enqueue(self._connection, notification.job_id, notification.owner)
        send(self._connection, *self._notifications)
        self._rows, self._results, self._notifications = [], [], []

    def _check_queue(self, owner: str) -> None:
        if owner not in self._waiting:
            self._waiting[owner] = self._connection.execute(_WAITING, {"owner": owner}).scalar_one()
        if self._waiting[owner] >= self._max_queue:
            message = (
                f"the queue is full: {self._max_queue} of your jobs are waiting. Try again shortly, or cancel some."
            )
            raise UnavailableError(message, "queue_full")

    def _map_of(self, owner: str, job: Submission) -> tuple[str, int]:
        """The digest and the cells of the job's map, which is stored now if it came inline."""
        key = EVERYONE if job.map_id in CATALOGUE else owner, job.map_id
        if key not in self._maps:
            found = self._connection.execute(_MAP, {"owner": key[0], "id": key[1]}).first()
            if found is None:
                if job.map is None:
                    raise maps.unknown_map(job.map_id, "unknown_map")
                found = maps.add(self._connection, owner, job.map_id, job.map, "job")
            self._maps[key] = found.digest, found.cells
        return self._maps[key]
