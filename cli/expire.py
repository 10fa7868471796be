"""`manyways expire`: remove old jobs."""

from datetime import timedelta
from typing import Annotated

import typer

from manyways.cli.database import on_database
from manyways.cli.exits import ExitCode, Failure


def expire(days: Annotated[float, typer.Option(help="Remove the jobs that ended longer ago than this.")]) -> None:
    """Remove old jobs of every key from the database at MANYWAYS_DATABASE_URL. Uploaded maps stay."""
    from manyways.service.store import expiry

    if not 0 <= days <= 36_500:
        raise Failure(f"--days must be from 0 to 36500, not {days:g}.", ExitCode.BAD_INPUT)
    jobs, maps = on_database(lambda database: expiry.expire(database, timedelta(days)))
    print(f"Jobs removed: {jobs}. Maps that came with a job and have none left, removed: {maps}.")
