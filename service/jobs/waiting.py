"""Requests that wait for a job to end."""

import asyncio
from collections import defaultdict

from cachetools import FIFOCache

from manyways.service.records import Job
from manyways.service.store.notices import Notice

_LOOK_AGAIN = 1.0  # seconds after which a waiter reads its job anyway, in case a notice was missed

Waiter = asyncio.Future[Job | None]


class Waiting:
    def __init__(self) -> None:
        self._waiters: defaultdict[str, set[Waiter]] = defaultdict(set)
        self._just_ended: FIFOCache[str, None] = FIFOCache(1000)  # a job can end between a look at it and the wait
        self.is_over = False

    def hear(self, notice: Notice) -> None:
        if notice.status != "queued":
            self._just_ended[notice.job_id] = None
            for waiter in self._waiters.get(notice.job_id, ()):
                _wake(waiter, notice.job)

    async def for_end(self, job_id: str, seconds: float) -> Job | None:
        """Return when the job has ended, or when it is time to look at it again. Gives the job if it is at hand."""
        if job_id in self._just_ended or self.is_over:
            return None
        loop = asyncio.get_running_loop()
        waiter: Waiter = loop.create_future()
        timer = loop.call_later(min(seconds, _LOOK_AGAIN), _wake, waiter, None)
        self._waiters[job_id].add(waiter)
        try:
            return await waiter
        finally:
            timer.cancel()
            self._waiters[job_id].discard(waiter)
            if not self._waiters[job_id]:
                del self._waiters[job_id]

    def release_all(self) -> None:
        """The server is stopping: each waiter answers with its job as it is."""
        self.is_over = True
        for waiters in self._waiters.values():
            for waiter in waiters:
                _wake(waiter, None)


def _wake(waiter: Waiter, job: Job | None) -> None:
    if not waiter.done():
        waiter.set_result(job)
