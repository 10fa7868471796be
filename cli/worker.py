"""`manyways worker`: a process that solves the jobs queued on PostgreSQL."""

from pathlib import Path
from typing import Annotated

import typer

from manyways.cli.serve import Workers


def worker(
    workers: Workers = None,
    alive_file: Annotated[
        Path | None, typer.Option(help="A file to touch at each heartbeat, for a health check.", dir_okay=False)
    ] = None,
) -> None:
    """Solve the jobs of the PostgreSQL database at MANYWAYS_DATABASE_URL."""
    from manyways.service.commands.worker import work
    from manyways.service.settings import read_settings

    work(read_settings(workers=workers), alive_file)
