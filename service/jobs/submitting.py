"""From a request's body to a stored job.

A caller who waits gets a trial first: most jobs end within it, and are stored with their results in one commit,
without entering the queue. Any other job is stored as queued.
"""

from collections.abc import Callable
from contextlib import suppress
from contextvars import Context
from functools import partial

from cachetools import LRUCache
from sqlalchemy import Connection

from manyways.maps import CATALOGUE, InputError
from manyways.service.callers.quota import Quota
from manyways.service.limits import Limits
from manyways.service.monitoring.logs import fields, log
from manyways.service.processes.child import ChildDiedError
from manyways.service.processes.readers import Readers
from manyways.service.processes.spool import Body
from manyways.service.records import EncodedResult, Job, JobSpec, Submission
from manyways.service.store import additions, maps
from manyways.service.store.additions import NewJob
from manyways.service.store.database import Batcher, Database
from manyways.service.store.tables import EVERYONE, AnyRow, now
from manyways.service.tasks import intake
from manyways.service.tasks.solving import admit
from manyways.service.tasks.uploads import catalogue_map

SMALL_BYTES = 16 * 2**10  # a body of this size is parsed in the server itself
_TRIAL_SECONDS = 0.02  # of processor time
_TRIAL_BYTES = 2**20  # of a request with its map


class Submitter:
    def __init__(self, database: Database, trials: Readers, parsers: Readers, limits: Limits, quota: Quota) -> None:
        self._database, self._trials, self._parsers = database, trials, parsers
        self._limits, self._quota = limits, quota
        self._known_maps: LRUCache[tuple[str, str], AnyRow] = LRUCache(1000)  # by owner and id
        self._catalogue: dict[str, AnyRow] = {}
        enqueue: Callable[[Connection, str, str], None] | None = None
        if database.is_shared:
            from manyways.service.jobs.postgres_queue import enqueue
        add = partial(additions.add, max_queue=limits.max_queue, enqueue=enqueue)
        self._additions: Batcher[NewJob, Job] = Batcher(database, add)

    async def parse(self, owner: str, body: Body) -> Submission:
        """Raises InputError or UnavailableError."""
        if isinstance(body, bytes) and len(body) <= SMALL_BYTES:
            return intake.read_submission(body, self._limits)
        return await self._parsers.run(owner, intake.read_submission, body, self._limits)

    async def submit(self, owner: str, job: Submission, idempotency_key: str | None, wait: float) -> Job:
        """The job, which is on disk. Raises InputError or UnavailableError."""
        created, size = now(), len(job.request) + (len(job.map.data) if job.map else 0)
        try:
            await self._quota.check(owner, size)
            result = await self._admit(owner, job, min(wait, _TRIAL_SECONDS), size <= _TRIAL_BYTES)
        except InputError:
            # A repeat gets its first job, even if that has used up the quota, or its map was deleted since.
            if idempotency_key and (
                first := await self._database.read(additions.repeated, owner, job, idempotency_key)
            ):
                return first
            raise
        stored = await self._additions.add(NewJob(owner, job, idempotency_key, created, result))
        if stored.created_at == created:  # else it is an earlier job with this key
            self._quota.count(owner, size + (result.size if result else 0))
            if result is not None:
                about = fields(job_id=stored.id, algorithm=result.algorithm, seconds=round(result.seconds, 6))
                Context().run(log.info, "job solved", extra=about)  # without the request's id, as a runner logs it
        return stored

    async def find_map(self, owner: str, id: str) -> AnyRow | None:
        """A map of the owner or of the catalogue. The latter is stored on first use, so no worker has to fetch it."""
        if id not in CATALOGUE:
            return await self._database.read(maps.find, owner, id)
        if id not in self._catalogue:
            entry, found = CATALOGUE[id], await self._database.read(maps.find, EVERYONE, id)
            if found is None:
                packed = await self._parsers.run(owner, catalogue_map, id)
                found = await self._database.write(maps.add, EVERYONE, id, packed, entry.source, entry.summary)
            self._catalogue[id] = found
        return self._catalogue[id]

    async def _admit(self, owner: str, job: Submission, seconds: float, is_small: bool) -> EncodedResult | None:
        """Check the job against its map, and try it. If a known map was deleted since, storing the job refuses it."""
        map = job.map or self._known_maps.get((owner, job.map_id)) or await self._look_up(owner, job.map_id)
        spec, data = JobSpec(job.request, job.time_limit, map.digest, map.cells), job.map.data if job.map else None
        readers = self._trials if is_small else self._parsers
        try:
            if seconds and is_small:
                with suppress(ChildDiedError):  # a search that overran its trial
                    return await readers.run_once(owner, admit, spec, data, self._limits, seconds)
            return await readers.run(owner, admit, spec, data, self._limits, 0.0)
        except InputError:
            if job.map is None:
                await self._look_up(owner, job.map_id)  # a deleted map is the first thing to report
            raise

    async def _look_up(self, owner: str, id: str) -> AnyRow:
        self._known_maps.pop((owner, id), None)
        if (found := await self.find_map(owner, id)) is None:
            raise maps.unknown_map(id, "unknown_map")
        self._known_maps[owner, id] = found
        return found
