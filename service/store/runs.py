"""Jobs as a runner sees them.

Every update here applies only to an unfinished job. So a job ends once, however often it was started: the first
result, failure or cancel is kept, and what comes later changes nothing.
"""

import json
from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Connection, bindparam, insert, select, update

from manyways.service.records import EncodedResult, Job, JobSpec
from manyways.service.store.jobs import SMALL_REQUEST, STATE
from manyways.service.store.notifications import Notification, send
from manyways.service.store.tables import AnyRow, contents, jobs, now, results

MAX_CRASHES = 3
MAX_INTERRUPTIONS = 10  # higher, as it is seldom the job's fault when its server dies

_THIS = jobs.c.id == bindparam("job"), jobs.c.finished_at.is_(None)
_SPEC = select(jobs.c.request, jobs.c.time_limit, jobs.c.map_digest, contents.c.cells).join(contents).where(*_THIS)
_CHANGE = update(jobs).where(*_THIS)
_END = _CHANGE.returning(*STATE, SMALL_REQUEST)
_ADD_RESULT = insert(results)
_QUEUED = {"status": "queued", "progress": 0, "gap": None, "started_at": None}


def unfinished(connection: Connection) -> Sequence[AnyRow]:
    query = select(jobs.c.id, jobs.c.owner, jobs.c.status).where(jobs.c.status.in_(("queued", "running")))
    return connection.execute(query.order_by(jobs.c.id)).all()


def spec(connection: Connection, id: str) -> JobSpec | None:
    """What is to be solved, or None if the job has ended or was deleted."""
    row = connection.execute(_SPEC, {"job": id}).first()
    return None if row is None else JobSpec(*row)


def report(connection: Connection, id: str, started: datetime, progress: float, gap: float | None = None) -> bool:
    """Show the job as running. Returns False if it has ended or was deleted, so that solving can stop."""
    return _change(connection, id, status="running", started_at=started, progress=progress, gap=gap)


def succeed(connection: Connection, id: str, started: datetime, result: EncodedResult) -> None:
    end = {"status": "succeeded", "started_at": started, "finished_at": now(), "progress": 1.0}
    if row := connection.execute(_END, {"job": id, "summary": result.summary, **end}).first():
        connection.execute(_ADD_RESULT, {"job_id": id, "document": result.document, "route_set": result.route_set})
        job = Job(*row)._replace(progress=1.0, result=result.listing)
        send(connection, Notification(id, "succeeded", result.algorithm, result.seconds, job=job))


def fail(connection: Connection, id: str, started: datetime | None, code: str, detail: str) -> None:
    error = json.dumps({"code": code, "detail": detail})
    if _change(connection, id, status="failed", started_at=started, finished_at=now(), error=error):
        send(connection, Notification(id, "failed"))


def pause(connection: Connection, id: str) -> None:
    """Mark the job as queued again, without counting an attempt."""
    _change(connection, id, **_QUEUED)


def count_crash(connection: Connection, id: str, cause: str) -> None:
    """Its solver process died. The job is queued again, or fails if that was its last try."""
    counted = _CHANGE.values(**_QUEUED, crashes=jobs.c.crashes + 1).returning(jobs.c.crashes)
    if (connection.scalar(counted, {"job": id}) or 0) >= MAX_CRASHES:
        detail = (
            f"the solver process died in each of {MAX_CRASHES} tries; the last time it {cause}. "
            "If the machine ran out of memory, set a lower memory_limit."
        )
        fail(connection, id, None, "solver_crashed", detail)


def count_interruption(connection: Connection, id: str) -> None:
    """As `count_crash`, for a job that was running when its server or worker died."""
    counted = _CHANGE.where(jobs.c.status == "running").values(**_QUEUED, interruptions=jobs.c.interruptions + 1)
    if (connection.scalar(counted.returning(jobs.c.interruptions), {"job": id}) or 0) >= MAX_INTERRUPTIONS:
        detail = f"the server or worker died {MAX_INTERRUPTIONS} times while it ran this job. See its log."
        fail(connection, id, None, "interrupted", detail)


def _change(connection: Connection, id: str, **values: object) -> bool:
    return bool(connection.execute(_CHANGE, {"job": id, **values}).rowcount)
