"""Each owner's maps, and the contents that they share."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from sqlalchemy import Connection, bindparam, delete, exists, func, insert, select, update

from manyways.maps import CATALOGUE, InputError
from manyways.maps.errors import shown, suggest
from manyways.service.records import PackedMap
from manyways.service.store.tables import AnyRow, contents, jobs, maps, new_serial, now

_DESCRIBED = select(maps, contents.c.cells, contents.c.facts).join(contents)
_FIND = _DESCRIBED.where(maps.c.owner == bindparam("owner"), maps.c.id == bindparam("id"))


def find(connection: Connection, owner: str, id: str) -> AnyRow | None:
    return connection.execute(_FIND, {"owner": owner, "id": id}).first()


def unknown_map(id: str, code: str) -> InputError:
    message = f"no map has the id {shown(id)}. GET /v1/maps lists yours. {suggest(id, CATALOGUE)}"
    return InputError(message, code, "map_id")


def page(connection: Connection, owner: str, source: str | None, before: str | None, limit: int) -> Sequence[AnyRow]:
    query = _DESCRIBED.where(maps.c.owner == owner).order_by(maps.c.serial.desc()).limit(limit)
    if source is not None:
        query = query.where(maps.c.source == source)
    if before is not None:
        query = query.where(maps.c.serial < before)
    return connection.execute(query).all()


def add(connection: Connection, owner: str, id: str, map: PackedMap, source: str, name: str | None = None) -> AnyRow:
    """Give `owner` this map, unless it has it. Uploading a map that came with a job keeps it from expiring."""
    known = find(connection, owner, id)
    if known is None:
        if connection.scalar(select(contents.c.cells).where(contents.c.digest == map.digest)) is None:
            connection.execute(insert(contents), map._asdict())
        moment = now()
        row = {"owner": owner, "id": id, "digest": map.digest, "name": name, "source": source}
        connection.execute(insert(maps), row | {"serial": new_serial(moment), "created_at": moment})
    elif source == "upload":
        this = update(maps).where(maps.c.owner == owner, maps.c.id == id)
        connection.execute(this.values(source=source, name=func.coalesce(name, maps.c.name)))
    else:
        return known
    return connection.execute(_FIND, {"owner": owner, "id": id}).one()


def remove(connection: Connection, owner: str, id: str) -> bool:
    this = delete(maps).where(maps.c.owner == owner, maps.c.id == id)
    digests = connection.scalars(this.returning(maps.c.digest)).all()
    drop_unused(connection, digests)
    return bool(digests)


def expire(connection: Connection, before: datetime, limit: int) -> int:
    """Remove up to `limit` old maps that came with a job and have none left."""
    in_use = exists().where(jobs.c.owner == maps.c.owner, jobs.c.map_id == maps.c.id)
    old = select(maps.c.owner, maps.c.id).where(maps.c.source == "job", maps.c.created_at < before, ~in_use)
    return sum(remove(connection, owner, id) for owner, id in connection.execute(old.limit(limit)).all())


def drop_unused(connection: Connection, digests: Iterable[str]) -> None:
    owned = exists().where(maps.c.digest == contents.c.digest)
    solved = exists().where(jobs.c.map_digest == contents.c.digest)
    connection.execute(delete(contents).where(contents.c.digest.in_(set(digests)), ~owned, ~solved))
