"""The service's settings: arguments, or else MANYWAYS_* variables."""

from typing import Annotated, Any, Literal

import platformdirs
from pydantic import BeforeValidator, Field, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from manyways.maps.errors import InputError
from manyways.maps.limits import DEFAULT_LIMITS
from manyways.service.cores import usable_cores
from manyways.service.limits import Limits


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _default_database() -> str:
    return f"sqlite:///{platformdirs.user_data_path('manyways') / 'manyways.db'}"


Names = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    """docs/operations.md describes each setting.

    >>> Settings(workers=2, cors_origins="https://a.example, https://b.example").cors_origins
    ('https://a.example', 'https://b.example')
    """

    model_config = SettingsConfigDict(env_prefix="MANYWAYS_", env_ignore_empty=True, frozen=True, allow_inf_nan=False)

    database_url: str = Field(default_factory=_default_database, repr=False)
    workers: int = Field(default_factory=lambda: min(usable_cores(), 8), ge=1)
    readers: int = Field(default=4, ge=1)
    map_cache_megabytes: float = Field(default=2048, ge=0)

    auth: Literal["auto", "keys", "open"] = "auto"
    allowed_hosts: Names = ()
    cors_origins: Names = ()

    max_queue: int = Field(default=1000, ge=1)
    max_body_bytes: int = Field(default=256 * 2**20, ge=1)
    max_cells: int = Field(default=DEFAULT_LIMITS.max_cells, ge=1)
    max_nodes: int = Field(default=DEFAULT_LIMITS.max_nodes, ge=1)
    max_edges: int = Field(default=DEFAULT_LIMITS.max_edges, ge=1)
    max_time_limit: float = Field(default=600, gt=0)
    max_memory_limit: float = Field(default=4096, ge=1)
    max_population: int = Field(default=10_000, ge=1)
    max_read_seconds: float = Field(default=60, gt=0)
    max_requests_per_minute: int | None = Field(default=None, ge=1)
    max_stored_bytes: int | None = Field(default=None, ge=1)

    expire_days: float | None = Field(default=None, gt=0, le=36_500)
    drain_seconds: float = Field(default=20, ge=0)
    idle_seconds: float = Field(default=30, ge=1)
    stalled_seconds: float = Field(default=15, ge=1)

    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @property
    def limits(self) -> Limits:
        return Limits(*(getattr(self, name) for name in Limits._fields))


def read_settings(**flags: Any) -> Settings:
    """The settings of a command, whose flags, where given, override the variables. Raises InputError."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        faults = (f"MANYWAYS_{str(fault['loc'][0]).upper()}: {fault['msg']}." for fault in error.errors())
        raise InputError(" ".join(faults), "invalid_setting") from None
