"""How a command ends: the exit codes, and the one place where an error becomes a message."""

import os
import sys
from enum import IntEnum
from typing import Any

import typer
from typer.core import TyperGroup

from manyways.cli.terminal import say


class ExitCode(IntEnum):
    FAILED = 1  # the input may be right: a server is down, a disk is full, a benchmark disagrees
    BAD_INPUT = 2  # as for a wrong flag
    NO_ROUTE = 3  # proven
    GAVE_UP = 4  # no route was found within the limits, but there may be one
    CLOSED_PIPE = 141  # as a shell reports SIGPIPE


class Failure(Exception):
    """Ends a command with a message and without a traceback."""

    def __init__(self, message: str, code: ExitCode = ExitCode.FAILED) -> None:
        super().__init__(message)
        self.code = code


class ReportingGroup(TyperGroup):
    """Runs a command, and prints its errors as messages. An unexpected error is a bug, and keeps its traceback."""

    def invoke(self, ctx: Any) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()  # so that a closed pipe or a full disk raises here, not at exit
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's flush at exit fails again
            raise typer.Exit(ExitCode.CLOSED_PIPE) from None
        except Exception as error:
            if (failure := _as_failure(error)) is None:
                raise
            say(f"Error: {failure}", style="red")
            raise typer.Exit(failure.code) from None


def _as_failure(error: Exception) -> Failure | None:
    from manyways.maps.errors import InputError, MapUnavailableError

    match error:
        case Failure():
            return error
        case MapUnavailableError():
            return Failure(str(error))
        case InputError():
            return Failure(str(error), ExitCode.BAD_INPUT)
        case FileNotFoundError() | IsADirectoryError() | NotADirectoryError() | PermissionError() if error.filename:
            return Failure(f"{error.filename}: {error.strerror}.", ExitCode.BAD_INPUT)
        case OSError():
            return Failure(str(error))
        case MemoryError():
            return Failure("the machine ran out of memory.")
    return None
