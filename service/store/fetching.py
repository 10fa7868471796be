"""The stored bytes that a child may ask its parent for."""

from manyways.maps.errors import InputError
from manyways.service.processes.child import Fetch
from manyways.service.store import maps, runs
from manyways.service.store.database import Database

_SOURCES = {"map": maps.data, "route_set": runs.route_set}


def fetcher(database: Database) -> Fetch:
    async def fetch(kind: str, key: str) -> bytes:
        data = await database.read(_SOURCES[kind], key)
        if data is None:
            raise InputError("this job or map was deleted a moment ago.", "not_found")
        return data

    return fetch
