"""The schema as the last migration leaves it. Times are UTC, and the columns that hold JSON are plain text."""

import secrets
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import (
    Column,
    DateTime,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Row,
    Table,
    Text,
    text,
)

ANONYMOUS = ""  # the owner of what is made without a key
EVERYONE = "*"  # the owner of the catalogue's maps

AnyRow = Row[*tuple[Any, ...]]

metadata = MetaData()

keys = Table(
    "manyways_keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("digest", Text, nullable=False, unique=True),
    Column("created_at", DateTime, nullable=False),
    Column("revoked_at", DateTime),
)

# A map's content is stored once, and stays as long as an owner's map or a job refers to it.
contents = Table(
    "manyways_map_contents",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("cells", Integer, nullable=False),  # or a road map's equivalent
    Column("facts", Text, nullable=False),
    Column("data", LargeBinary, nullable=False),  # Map.to_bytes or RoadMap.to_bytes
)

maps = Table(
    "manyways_maps",
    metadata,
    Column("owner", Text, primary_key=True),
    Column("id", Text, primary_key=True),
    Column("digest", Text, ForeignKey(contents.c.digest), nullable=False),
    Column("serial", Text, nullable=False),
    Column("name", Text),
    Column("source", Text, nullable=False),
    Column("created_at", DateTime, nullable=False),
    Index("manyways_maps_by_time", "owner", "serial"),
    Index("manyways_maps_by_content", "digest"),
)

_KEYED = text("idempotency_key IS NOT NULL")
_LABELLED = text("label IS NOT NULL")
jobs = Table(
    "manyways_jobs",
    metadata,
    Column("id", Text, primary_key=True),  # a serial
    Column("owner", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("map_id", Text, nullable=False),
    Column("map_digest", Text, ForeignKey(contents.c.digest), nullable=False),
    Column("label", Text),
    Column("algorithm", Text, nullable=False),
    Column("time_limit", Float, nullable=False),
    Column("idempotency_key", Text),
    Column("created_at", DateTime, nullable=False),
    Column("started_at", DateTime),
    Column("finished_at", DateTime),
    Column("progress", Float, nullable=False),
    Column("crashes", Integer, nullable=False),  # times that its solver process died
    Column("interruptions", Integer, nullable=False),  # times that its server or worker did
    Column("error", Text),
    Column("summary", Text),  # `result` as a list of jobs shows it
    Column("request", Text, nullable=False),
    Column("gap", Float),  # proven so far, while it runs
    Index("manyways_jobs_by_time", "owner", "id"),
    Index("manyways_jobs_by_status", "status", "owner", "id"),
    Index("manyways_jobs_by_map", "owner", "map_id", "id"),
    Index("manyways_jobs_by_content", "map_digest"),
    Index("manyways_jobs_by_label", "owner", "label", "id", sqlite_where=_LABELLED, postgresql_where=_LABELLED),
    Index(
        "manyways_jobs_by_key", "owner", "idempotency_key", unique=True, sqlite_where=_KEYED, postgresql_where=_KEYED
    ),
)

results = Table(
    "manyways_results",
    metadata,
    Column("job_id", Text, ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    Column("document", LargeBinary, nullable=False),  # `result` as JSON, through zlib; or empty
    Column("route_set", LargeBinary, nullable=False),  # Result.to_bytes
)


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def new_serial(moment: datetime) -> str:
    """A unique name that sorts by time, so that one index gives both the order of a list and its cursor."""
    return first_serial(moment) + secrets.token_hex(9)


def first_serial(moment: datetime) -> str:
    """The prefix of every serial of `moment`, which sorts just before them. A time without a zone is UTC."""
    since = moment - datetime(1970, 1, 1, tzinfo=UTC if moment.tzinfo else None)
    return f"{min(max(since // timedelta(microseconds=1), 0), 16**14 - 1):014x}"
