"""Structured logs: one line for each event, with the request's id and whatever fields the event carries."""

import json
import logging
import sys
import time
from contextvars import ContextVar
from typing import Any

from manyways.service.settings import Settings

log = logging.getLogger("manyways")
request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def fields(**values: object) -> dict[str, Any]:
    """The `extra` of a log call."""
    return {"fields": values}


class LineFormatter(logging.Formatter):
    """Values are written as JSON in both forms, so no user's text can break a line or drive a terminal."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        moment = f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(record.created))}.{int(record.msecs):03}Z"
        level, event = record.levelname.lower(), record.getMessage()
        values = dict(getattr(record, "fields", ()))
        if request := request_id.get():
            values["request_id"] = request
        trace = self.formatException(record.exc_info) if record.exc_info else None
        if self._as_json:
            line = {"time": moment, "level": level, "event": event, **values}
            return json.dumps(line | {"traceback": trace} if trace else line)
        pairs = (f"{name}={json.dumps(value)}" for name, value in values.items())
        return " ".join([moment, level, event, *pairs]) + (f"\n{trace}" if trace else "")


def configure(settings: Settings) -> None:
    """Log to standard error. Only our own commands do this: a host application keeps its own logging."""
    as_json = settings.log_format == "json" or (settings.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(as_json))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False  # no line shows them
    logging._srcfile = None  # nor the caller's file and line, which are slow to look up
    log.setLevel(settings.log_level.upper())
