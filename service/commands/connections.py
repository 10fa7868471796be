"""Closing connections that have stalled. uvicorn's only timeout is between requests, so it would keep them for ever."""

import asyncio
from collections.abc import Callable, Collection
from typing import Any


async def close_stalled(connections: Collection[Any], limit: Callable[[], float]) -> None:
    """Each second, close the connections of uvicorn's that have made no progress for `limit()` seconds."""
    stalls: dict[Any, tuple[object, int]] = {}  # where each connection stands, and for how many seconds it has
    while True:
        await asyncio.sleep(1)
        earlier, stalls = stalls, {}
        for connection in list(connections):
            if (position := _waiting_at(connection)) is not None:
                before, seconds = earlier.get(connection, (None, 0))
                stalls[connection] = position, seconds + 1 if position == before else 0
                if stalls[connection][1] >= limit():
                    connection.transport.abort()


def _waiting_at(connection: Any) -> object:
    """If the server waits for the caller, a value that changes with any progress; else None.

    It waits for a response to be read, or for a request's headers. The handlers time the wait for a body themselves.
    """
    cycle, unsent = connection.cycle, connection.transport.get_write_buffer_size()
    if unsent:
        return cycle, unsent, getattr(cycle, "expected_content_length", None)
    if (cycle is None or cycle.response_complete) and connection.timeout_keep_alive_task is None:
        return cycle, 0, None
    return None
