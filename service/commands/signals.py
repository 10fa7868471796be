"""The signal to stop."""

import asyncio
import signal

_STOPS = signal.SIGINT, signal.SIGTERM


def stop_signal() -> asyncio.Future[None]:
    """Done at the first Ctrl-C or SIGTERM. A second one ends the process at once, which loses no job either."""
    loop = asyncio.get_running_loop()
    stop = loop.create_future()

    def on_signal(*_: object) -> None:
        for number in _STOPS:
            signal.signal(number, signal.SIG_DFL)
        loop.call_soon_threadsafe(stop.set_result, None)

    for number in _STOPS:
        signal.signal(number, on_signal)
    return stop
