"""The limit on how often one key may call."""

import math
from time import monotonic

from cachetools import LRUCache

from manyways.service.errors import UnavailableError


class RateLimiter:
    """A token bucket for each key. It holds a minute's requests, so they may all come at once."""

    def __init__(self, per_minute: int | None) -> None:
        self._per_minute = per_minute
        self._buckets: LRUCache[str, tuple[float, float]] = LRUCache(100_000)  # the tokens, and when they were counted

    def take(self, owner: str) -> None:
        """Count a request. Raises UnavailableError if it is one too many."""
        if self._per_minute is None:
            return
        now, per_second = monotonic(), self._per_minute / 60
        tokens, then = self._buckets.get(owner, (self._per_minute, now))
        tokens = min(self._per_minute, tokens + (now - then) * per_second)
        if tokens < 1:
            seconds = math.ceil((1 - tokens) / per_second)
            message = f"you have passed the limit of {self._per_minute:,} requests a minute. Try again in {seconds} s."
            raise UnavailableError(message, "rate_limited", seconds)
        self._buckets[owner] = tokens - 1, now
