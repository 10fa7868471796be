"""Bring a database's schema up to date."""

import threading

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Engine, exc, func, select

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError
from manyways.service.store.engine import is_postgres, transaction

_LOCK = int.from_bytes(b"manyways")
_alembic_globals = threading.Lock()


def migrate(engine: Engine, revision: str = "head") -> None:
    """Apply the missing revisions in one transaction. Of several processes that start at once, the first does it."""
    config = Config()
    config.set_main_option("script_location", "manyways.migrations:")
    where = engine.url.set(query={}).render_as_string()
    try:
        with _alembic_globals, transaction(engine) as connection:
            if is_postgres(engine):
                connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
            config.attributes["connection"] = connection
            command.upgrade(config, revision)
    except CommandError as error:
        message = f"the database at {where} was written by a later version of Manyways: upgrade this one. ({error})"
        raise InputError(message, "invalid_setting") from None
    except InputError:  # the queue's schema has characters that LATIN1 lacks
        message = f"the encoding of the database at {where} lacks characters that Manyways needs: make one in UTF8."
        raise InputError(message, "invalid_setting") from None
    except (UnavailableError, exc.DatabaseError) as error:
        cause = str(error.__cause__).strip().splitlines()[0]
        raise UnavailableError(f"cannot open the database at {where}: {cause}. Check MANYWAYS_DATABASE_URL.") from None
