"""Long polls: requests that wait for a job to end."""

import asyncio
from collections import defaultdict

from cachetools import FIFOCache

from manyways.service.records import Job
from manyways.service.store.notifications import Notification

_POLL_SECONDS = 1.0  # seconds after which a waiter reads its job anyway, in case a notification was missed

Waiter = asyncio.Future[Job | None]


class Waiters:
    def __init__(self) -> None:
        self._waiters: defaultdict[str, set[Waiter]] = defaultdict(set)
        self._just_ended: FIFOCache[str, None] = FIFOCache(1000)  # a job can end after it is read and before the wait
        self.is_stopping = False

    def on_notification(self, notification: Notification) -> None:
        if notification.status != "queued":
            self._just_ended[notification.job_id] = None
            for waiter in self._waiters.get(notification.job_id, ()):
                _wake(waiter, notification.job)

    async def for_end(self, job_id: str, seconds: float) -> Job | None:
        """Return when the job has ended, or it is time to poll. Returns the job if its notification carried it."""
        if job_id in self._just_ended or self.is_stopping:
            return None
        loop = asyncio.get_running_loop()
        waiter: Waiter = loop.create_future()
        timer = loop.call_later(min(seconds, _POLL_SECONDS), _wake, waiter, None)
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
        self.is_stopping = True
        for waiters in self._waiters.values():
            for waiter in waiters:
                _wake(waiter, None)


def _wake(waiter: Waiter, job: Job | None) -> None:
    if not waiter.done():
        waiter.set_result(job)
