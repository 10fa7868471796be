"""The service under measurement."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from tests.service.servers import Command, Server, Worker, running_postgres


@contextmanager
def service(postgres: bool = False, **settings: object) -> Iterator[tuple[Server, Callable[..., Worker]]]:
    """A server, and a function that adds a worker, by default of one core."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if postgres:
            settings["database_url"] = stack.enter_context(running_postgres()).new_database()
        server = stack.enter_context(Server(folder, **settings))
        yield server.ready(), lambda cores=1: stack.enter_context(Worker(folder, workers=cores, **settings)).ready()


def megabytes(commands: list[Command]) -> tuple[float, float]:
    """Of the commands themselves, and with their children. Pages that they share count once where the system tells."""

    def used(process: psutil.Process) -> float:
        with suppress(psutil.NoSuchProcess):
            memory = process.memory_full_info()
            return getattr(memory, "pss", memory.uss) / 2**20
        return 0

    own = sum(used(psutil.Process(command.process.pid)) for command in commands)
    return own, own + sum(used(child) for command in commands for child in command.children())
