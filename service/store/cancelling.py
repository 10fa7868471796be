"""Stopping a background task that uses the database."""

import asyncio


async def cancel_and_wait(task: asyncio.Task[None]) -> None:
    """The driver can swallow a cancellation that comes just as its socket is ready, so it is repeated."""
    while task.cancel():
        await asyncio.wait([task], timeout=1)
