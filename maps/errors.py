"""The error for input that a user can correct."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A map or a query that cannot be used. The message names the cause and the fix.

    `code` is stable, for programs. `field` and `cell` say where the fault lies, when that is known.
    """

    def __init__(
        self, message: str, code: str = "invalid_value", field: str | None = None, cell: tuple[int, int] | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.field = field
        self.cell = cell


class MapUnavailableError(InputError):
    """A catalogue map that is not on this machine and cannot be downloaded."""

    def __init__(self, message: str) -> None:
        super().__init__(message, "map_unavailable", "map_id")


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # an integer of thousands of digits, or a very deep list
        return "a value too large to show"
    return text if len(text) <= 60 else text[:57] + "..."


def suggest(name: object, known: Iterable[str]) -> str:
    """The sentences that follow "unknown ...": the nearest known name, then the choices."""
    names = list(known)
    lowered = {known_name.lower(): known_name for known_name in names}
    nearest = get_close_matches(name[:100].lower(), lowered, n=1) if isinstance(name, str) else []
    hint = f"Did you mean {lowered[nearest[0]]!r}? " if nearest else ""
    return hint + (f"Choose from: {', '.join(names)}." if names else "There are none to choose from.")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Begin the message of an InputError with the file or the sheet that it is about."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Refuse a file on which a library fails. Every exception is caught, as parsers do not document all theirs."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:160] or type(error).__name__
        message = f"it cannot be read as {kind} ({cause}). It may be damaged or cut short: save it again."
        raise InputError(message, "invalid_file") from None
