"""A typed client of the HTTP API, which waits, pages, and retries safely. It loads neither numba nor the server."""

from manyways.service.answers import Job, MapFacts, Point, Result, Route, SolvedJob, Usage
from manyways.service.client.clients import AsyncClient, Client
from manyways.service.client.errors import JobError, JobTimeoutError, ServiceError

__all__ = [
    "AsyncClient",
    "Client",
    "Job",
    "JobError",
    "JobTimeoutError",
    "MapFacts",
    "Point",
    "Result",
    "Route",
    "ServiceError",
    "SolvedJob",
    "Usage",
]
