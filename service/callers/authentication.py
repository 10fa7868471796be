"""Authentication: from a request's API key to the owner of jobs and maps."""

from cachetools import TTLCache

from manyways.maps.errors import InputError
from manyways.service.settings import Settings
from manyways.service.store import keys
from manyways.service.store.database import Database
from manyways.service.store.tables import ANONYMOUS


class Authenticator:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._auth = database, settings.auth
        self._owners: TTLCache[str, str] = TTLCache(10_000, keys.REMEMBERED_SECONDS)  # by digest; "": no key exists
        self._keys_exist = False

    async def needs_key(self) -> bool:
        if self._auth != "auto":
            return self._auth == "keys"
        if not self._keys_exist and "" not in self._owners:
            if await self._database.read(keys.exist):
                self._keys_exist = True
            else:
                self._owners[""] = ANONYMOUS
        return self._keys_exist

    async def owner(self, authorization: str | None) -> str:
        """Whose jobs and maps this Authorization header gives access to. Raises InputError."""
        scheme, _, secret = (authorization or "").strip().partition(" ")
        if scheme.lower() != "bearer" or not secret.strip().startswith(keys.PREFIX):
            # Any other credential may be meant for a proxy or a host application.
            if await self.needs_key():
                message = (
                    "this server needs an API key: send `Authorization: Bearer KEY`. `manyways keys create` makes one."
                )
                raise InputError(message, "invalid_key" if scheme.lower() == "bearer" else "key_required")
            return ANONYMOUS
        digest = keys.digest_of(secret.strip())
        if (owner := self._owners.get(digest)) is None:
            if (owner := await self._database.read(keys.owner_of, digest)) is None:
                raise InputError("this API key is unknown or revoked. `manyways keys create` makes one.", "invalid_key")
            self._owners[digest] = owner
        return owner
