"""Connections to SQLite or PostgreSQL, and what their failures mean."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from manyways.maps.errors import InputError
from manyways.service.errors import UnavailableError, disk_full

CONNECTIONS = 8

# Without these, a connection to a machine that has vanished hangs for many minutes.
_POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
    "application_name": "manyways",
}
_UTF8 = {"client_encoding": "utf8"}  # the server converts to the database's encoding
_LEAST_SQLITE = (3, 35)  # for RETURNING
_HOST_LIST = re.compile(r"(postgres[^:/]*://(?:[^/]*@)?)([^/?@]*,[^/?@]*)((?:[/?].*)?)")  # libpq's: a:5432,b:5433
_UNTRANSLATABLE = "22P05"
_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR", "53100")  # a quota shows as an I/O error; the last is PostgreSQL's


def open_engine(database_url: str) -> Engine:
    """Raises InputError for a URL of another kind. It does not connect yet."""
    url = _parse(database_url)
    if url.get_backend_name() == "postgresql":
        return create_engine(url, pool_size=CONNECTIONS, pool_pre_ping=True, pool_use_lifo=True, hide_parameters=True)
    if sqlite3.sqlite_version_info < _LEAST_SQLITE:
        message = (
            f"this Python has SQLite {sqlite3.sqlite_version}, and Manyways needs 3.35 or later. "
            "Use a newer Python or system library, or set MANYWAYS_DATABASE_URL to PostgreSQL."
        )
        raise InputError(message, "invalid_setting")
    Path(url.database or "").parent.mkdir(parents=True, exist_ok=True)
    engine = create_engine(url, pool_size=CONNECTIONS + 1, pool_use_lifo=True, hide_parameters=True)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def is_postgres(bind: Engine | Connection) -> bool:
    return bind.dialect.name == "postgresql"


def conninfo(engine: Engine) -> str:
    """The connection string for psycopg, with the very arguments that the engine connects with."""
    from psycopg.conninfo import make_conninfo

    _, arguments = engine.dialect.create_connect_args(engine.url)
    return make_conninfo(**{name: value for name, value in arguments.items() if name != "context"})


@contextmanager
def transaction(engine: Engine) -> Iterator[Connection]:
    """A transaction that writes. Raises UnavailableError."""
    with failures_explained(), engine.begin() as connection:
        if not is_postgres(engine):
            connection.exec_driver_sql("BEGIN IMMEDIATE")  # upgrading a read lock later would fail at once if busy
        yield connection


@contextmanager
def failures_explained() -> Iterator[None]:
    """Turn failures of the database itself into UnavailableError. A read-only standby raises InternalError."""
    try:
        yield
    except (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError) as error:
        cause = getattr(error, "orig", error)
        name = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
        if name.startswith(_NO_ROOM):
            raise disk_full() from cause
        message = "the database cannot be reached. No accepted job is lost: try again shortly."
        raise UnavailableError(message, "database_unavailable") from cause
    except exc.DataError as error:
        if getattr(error.orig, "sqlstate", None) != _UNTRANSLATABLE:
            raise
        message = (
            "a label, name or id holds a character that this database's encoding lacks. "
            "Leave it out, or have the operator use a database in UTF8."
        )
        raise InputError(message, "unstorable_text") from None


def _parse(database_url: str) -> URL:
    try:
        url = _with_hosts(*found.groups()) if (found := _HOST_LIST.fullmatch(database_url)) else make_url(database_url)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg", query=_POSTGRES_DEFAULTS | dict(url.query) | _UTF8)
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    wanted = "sqlite:///path/to/file.db or postgresql://user:password@host/database"
    raise InputError(f"MANYWAYS_DATABASE_URL must be like {wanted}.", "invalid_setting")


def _with_hosts(before: str, hosts: str, after: str) -> URL:
    """SQLAlchemy takes several hosts only as parameters."""
    parsed = [make_url(f"postgresql://{host}") for host in hosts.split(",")]
    lists = {"host": [url.host or "" for url in parsed], "port": [str(url.port or 5432) for url in parsed]}
    return make_url(before + after).update_query_dict({name: ",".join(values) for name, values in lists.items()})


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # `transaction` begins them
    for pragma in ("busy_timeout=10000", "journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")
    connection.execute(f"PRAGMA journal_size_limit={64 * 2**20}")
