"""Long polls: requests that wait for a job to end."""

import asyncio
import math
import signal
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cachetools import FIFOCache

from manyways.service.records import Job
from manyways.service.store.notifications import Notification

_POLL_SECONDS = 1.0  # seconds after which a waiter reads its job anyway, in case a notification was missed
_HOST_STOP_SECONDS = 30  # not for ever, as a host may handle the signal and go on

Waiter = asyncio.Future[Job | None]


class Waiters:
    def __init__(self) -> None:
        self._waiters: defaultdict[str, set[Waiter]] = defaultdict(set)
        self._just_ended: FIFOCache[str, None] = FIFOCache(1000)  # a job can end after it is read and before the wait
        self._released_until = 0.0

    @property
    def is_stopping(self) -> bool:
        return time.monotonic() < self._released_until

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

    def release_all(self, seconds: float = math.inf) -> None:
        """The server is stopping: each waiter answers with its job as it is, as do those of the next `seconds`."""
        self._released_until = max(self._released_until, time.monotonic() + seconds)
        for waiters in self._waiters.values():
            for waiter in waiters:
                _wake(waiter, None)


@contextmanager
def released_on_signal(waiters: Waiters) -> Iterator[None]:
    """Release the waiters when a host's server is told to stop, and pass the signal on to its handler.

    Such a server waits for open requests before it ends the lifespan, so the lifespan's end would come too late.
    """
    loop = asyncio.get_running_loop()
    handlers: dict[int, Any] = {}

    def on_signal(number: int, frame: Any) -> None:
        loop.call_soon_threadsafe(waiters.release_all, _HOST_STOP_SECONDS)
        handlers[number](number, frame)

    if threading.current_thread() is threading.main_thread():
        for number in int(signal.SIGINT), int(signal.SIGTERM):
            if callable(handler := signal.getsignal(number)):
                handlers[number] = handler
                signal.signal(number, on_signal)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            if signal.getsignal(number) is on_signal:
                signal.signal(number, handler)


def _wake(waiter: Waiter, job: Job | None) -> None:
    if not waiter.done():
        waiter.set_result(job)
