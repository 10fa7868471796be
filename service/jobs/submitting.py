"""From a request's body to a stored job. Small requests are checked at once, and larger ones by a reader."""

from collections.abc import Callable

from sqlalchemy import Connection

from manyways.maps import CATALOGUE, Map
from manyways.service.limits import Limits
from manyways.service.processes.readers import Readers
from manyways.service.processes.spool import Body
from manyways.service.records import Job, Submission
from manyways.service.store import jobs, maps
from manyways.service.store.database import Database
from manyways.service.store.fetching import fetcher
from manyways.service.store.tables import EVERYONE, AnyRow
from manyways.service.tasks import intake
from manyways.service.tasks.stored import map_cache
from manyways.service.tasks.uploads import catalogue_map

_SMALL_BYTES = 16 * 2**10
_SMALL_CELLS = 128 * 128


class Submitter:
    def __init__(self, database: Database, readers: Readers, limits: Limits) -> None:
        self._database, self._readers, self._limits = database, readers, limits
        self._small_maps = map_cache()
        self._catalogue: dict[str, AnyRow] = {}
        self._enqueue: Callable[[Connection, str], None] | None = None
        if database.is_shared:
            from manyways.service.jobs.postgres_queue import enqueue

            self._enqueue = enqueue

    async def submit(self, owner: str, body: Body, idempotency_key: str | None) -> Job:
        """The job, which is on disk. Raises InputError or UnavailableError."""
        if isinstance(body, bytes) and len(body) <= _SMALL_BYTES:
            job, is_small = intake.read_submission(body, self._limits), True
        else:
            job, is_small = await self._readers.run(intake.read_submission, body, self._limits), False
        if job.map is None:
            await self._check(owner, job, is_small)
        return await self._database.write(jobs.add, owner, job, idempotency_key, self._limits.max_queue, self._enqueue)

    async def find_map(self, owner: str, id: str) -> AnyRow | None:
        """A map of the owner or of the catalogue. The latter is stored on first use, so no worker has to fetch it."""
        if id not in CATALOGUE:
            return await self._database.read(maps.find, owner, id)
        if id not in self._catalogue:
            entry, found = CATALOGUE[id], await self._database.read(maps.find, EVERYONE, id)
            if found is None:
                packed = await self._readers.run(catalogue_map, id)
                found = await self._database.write(maps.add, EVERYONE, id, packed, entry.source, entry.summary)
            self._catalogue[id] = found
        return self._catalogue[id]

    async def _check(self, owner: str, job: Submission, is_small: bool) -> None:
        """Check a request against its stored map. If a cached map was deleted since, `jobs.add` refuses the job."""
        if not (is_small and (map := self._small_maps.get((owner, job.map_id)))):
            found = await self.find_map(owner, job.map_id)
            if found is None:
                raise maps.unknown_map(job.map_id, "unknown_map")
            if not is_small or found.cells > _SMALL_CELLS:
                await self._readers.run(intake.check_on_stored, found.digest, job.request, self._limits)
                return
            data = await fetcher(self._database)("map", found.digest)
            map = self._small_maps[owner, job.map_id] = Map.from_bytes(data)
        intake.check(map, job.request, self._limits)
