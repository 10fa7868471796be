"""What the client raises."""

from manyways.service.answers import Job


class ServiceError(Exception):
    """The server refused a call or could not be reached. The message names the cause and the fix.

    `code`, `field` and `cell` are those of the server's problem document. Without one, `code` is `unreachable` (and
    `status` is None) or `unexpected_answer`.
    """

    def __init__(
        self,
        detail: str,
        code: str = "",
        status: int | None = None,
        field: str | None = None,
        cell: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.status = status
        self.field = field
        self.cell = cell


class JobError(ServiceError):
    """A job that `solve` waited for failed or was cancelled."""

    def __init__(self, job: Job) -> None:
        cause = f": {job.error.detail}" if job.error else "."
        ending = "was cancelled" if job.status == "cancelled" else job.status
        super().__init__(f"Job {job.id} {ending}{cause}", job.error.code if job.error else job.status)
        self.job = job

    def __reduce__(self) -> tuple[type["JobError"], tuple[Job]]:
        return JobError, (self.job,)


class JobTimeoutError(TimeoutError):
    """The `timeout` of `solve` or `wait` has passed. `job` is as it was last seen, or None if no answer came."""

    def __init__(self, message: str, job: Job | None = None) -> None:
        super().__init__(message)
        self.job = job
