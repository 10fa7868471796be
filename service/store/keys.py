"""API keys. Only their SHA-256 is stored: they are 256 random bits, so a slow hash would add nothing."""

import hashlib
import secrets
from collections.abc import Sequence

from sqlalchemy import Connection, func, insert, select, update

from manyways.maps.errors import InputError, shown
from manyways.service.store.tables import ANONYMOUS, AnyRow, keys, now

PREFIX = "mw_"
REMEMBERED_SECONDS = 0.5  # how long a server caches what it read of the keys


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def create(connection: Connection, name: str, inherit: str | None = None) -> tuple[str, str]:
    """A new key's id and secret. It sees the jobs and maps of the key `inherit`, or those of "anonymous"."""
    id, secret = secrets.token_hex(6), PREFIX + secrets.token_urlsafe(32)
    owner = id if inherit is None else ANONYMOUS if inherit == "anonymous" else _owner_by_id(connection, inherit)
    connection.execute(insert(keys).values(id=id, owner=owner, name=name, digest=digest_of(secret), created_at=now()))
    return id, secret


def listed(connection: Connection) -> Sequence[AnyRow]:
    columns = keys.c.id, keys.c.name, keys.c.created_at, keys.c.revoked_at
    return connection.execute(select(*columns).order_by(keys.c.created_at)).all()


def revoke(connection: Connection, id: str) -> None:
    _owner_by_id(connection, id)
    connection.execute(update(keys).where(keys.c.id == id).values(revoked_at=func.coalesce(keys.c.revoked_at, now())))


def exist(connection: Connection) -> bool:
    """Revoked keys count, so that revoking the last one does not open the server."""
    return connection.scalar(select(keys.c.id).limit(1)) is not None


def owner_of(connection: Connection, digest: str) -> str | None:
    return connection.scalars(select(keys.c.owner).where(keys.c.digest == digest, keys.c.revoked_at.is_(None))).first()


def _owner_by_id(connection: Connection, id: str) -> str:
    owner: str | None = connection.scalar(select(keys.c.owner).where(keys.c.id == id))
    if owner is None:
        raise InputError(f"no key has the id {shown(id)}. `manyways keys list` shows the ids.", "unknown_key")
    return owner
