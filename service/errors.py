"""The error for a request that may be valid, but cannot be served now. An invalid request is an InputError."""


class UnavailableError(OSError):
    """The message names the cause. `code` is stable, for programs. `retry_after` is in seconds."""

    def __init__(self, message: str, code: str = "unavailable", retry_after: int = 1) -> None:
        super().__init__(message)
        self.code, self.retry_after = code, retry_after


def disk_full() -> UnavailableError:
    message = "the server's disk is full or cannot be written. What is stored is safe: make room, then try again."
    return UnavailableError(message, "disk_full", 30)
