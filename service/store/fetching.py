"""What a child may ask its parent to read from the database."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import Column, Connection, func, select

from manyways.maps.errors import InputError
from manyways.service.store.database import Database
from manyways.service.store.engine import is_postgres
from manyways.service.store.tables import contents, jobs, results

PIECE_BYTES = 64 * 2**20


def map_data(connection: Connection, digest: str) -> bytes | None:
    return _blob(connection, contents.c.data, contents.c.digest, digest)


def route_set(connection: Connection, job_id: str) -> bytes | None:
    return _blob(connection, results.c.route_set, results.c.job_id, job_id)


def job_texts(connection: Connection, job_id: str) -> tuple[Any, ...] | None:
    """A job's request, its stored listing if it has one, and its map's digest and cells."""
    columns = jobs.c.request, results.c.document, jobs.c.map_digest, contents.c.cells
    query = select(*columns).select_from(jobs.join(contents).outerjoin(results)).where(jobs.c.id == job_id)
    row = connection.execute(query).first()
    return None if row is None else tuple(row)


_SOURCES: dict[str, Callable[[Connection, str], Any]] = {"map": map_data, "route_set": route_set, "job": job_texts}


async def fetch(database: Database, kind: str, key: str) -> Any:
    found = await database.read(_SOURCES[kind], key)
    if found is None:
        raise InputError("this job or map was deleted a moment ago.", "not_found")
    return found


def _blob(connection: Connection, column: Column[bytes], key: Column[str], value: str) -> bytes | None:
    """PostgreSQL sends bytes as hexadecimal text, of at most 1 GB. So there a large value is read in pieces."""
    if not is_postgres(connection):
        return connection.scalars(select(column).where(key == value)).first()
    pieces: list[bytes] = []
    while not pieces or len(pieces[-1]) == PIECE_BYTES:
        piece = func.substr(column, 1 + len(pieces) * PIECE_BYTES, PIECE_BYTES)
        if (found := connection.scalar(select(piece).where(key == value))) is None:
            return None
        pieces.append(found)
    return b"".join(pieces)
