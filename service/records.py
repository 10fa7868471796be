"""The records that the API, the store, the runner and the child processes pass to each other."""

import re
from datetime import datetime
from typing import NamedTuple

_WITHOUT_GAP = re.compile(rb'\{"algorithm":"[^"]*","complete":(true|false),(?!"gap")')


class PackedMap(NamedTuple):
    """A map in the form in which it is stored."""

    digest: str
    cells: int  # or a road map's equivalent: see `packing.cells_of`
    facts: str  # JSON
    data: bytes

    @property
    def id(self) -> str:
        return self.digest[:32]


class Submission(NamedTuple):
    """A request that has been parsed, and is not stored yet."""

    request: str  # JSON, with `map_id` in place of `map`
    map_id: str
    label: str | None
    algorithm: str
    time_limit: float
    map: PackedMap | None  # if it came inline


class JobSpec(NamedTuple):
    """The job specification: all that a child needs to solve a job."""

    request: str
    time_limit: float
    map_digest: str
    cells: int


class EncodedResult(NamedTuple):
    """A result in the form in which it is stored."""

    algorithm: str
    seconds: float
    summary: str
    document: bytes  # `listing` through zlib if that is tiny; else empty
    route_set: bytes
    listing: bytes | None = None  # the job's `result` as JSON, if that is small. It is not stored

    @property
    def size(self) -> int:
        return len(self.summary) + len(self.document) + len(self.route_set)


class Job(NamedTuple):
    """A job as the API shows it. The last three are JSON. A large `request` or `result` is left out, as None."""

    id: str
    status: str
    map_id: str
    label: str | None
    algorithm: str
    created_at: datetime
    started_at: datetime | None = None
    finished_at: datetime | None = None
    progress: float = 0.0
    gap: float | None = None
    attempts: int = 0
    error: str | None = None
    request: str | None = None
    result: str | bytes | None = None


def with_gap(result: str | bytes) -> bytes:
    """A stored result's JSON. Version 1.0 wrote no `gap`: it is 0 where that result is complete, and else null."""
    text = result.encode() if isinstance(result, str) else result
    if (head := _WITHOUT_GAP.match(text)) is None:
        return text
    return head[0] + (b'"gap":0.0,' if head[1] == b"true" else b'"gap":null,') + text[head.end() :]
