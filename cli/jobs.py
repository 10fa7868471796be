"""`manyways jobs`: the jobs of a running server."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from manyways.cli import flags, report
from manyways.cli.exits import ExitCode, Failure
from manyways.cli.terminal import gap_so_far, print_table, printable, progress_bar

if TYPE_CHECKING:
    from manyways.service.client import Client, Job

app = typer.Typer(help="List, show and cancel the jobs of a server.", no_args_is_help=True)

DEFAULT_URL = "http://127.0.0.1:8000"
Id = Annotated[str, typer.Argument(metavar="ID", help="The job's id.")]
Url = Annotated[str, typer.Option(envvar="MANYWAYS_URL", help="The server.")]
Key = Annotated[str | None, typer.Option(envvar="MANYWAYS_API_KEY", help="For a server that wants one.")]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


@app.command("list")
def list_jobs(
    status: Annotated[Status | None, typer.Option(help="Only jobs in this state.")] = None,
    map_id: Annotated[str | None, typer.Option(help="Only jobs on this map.")] = None,
    label: Annotated[str | None, typer.Option(help="Only jobs with exactly this label.")] = None,
    since: Annotated[
        datetime | None, typer.Option(metavar="TIME", help="Local time: 2030-01-31 or 2030-01-31T08:00:00.")
    ] = None,
    until: Annotated[datetime | None, typer.Option(metavar="TIME", help="As --since.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="At most this many.")] = 20,
    json: flags.Json = False,
    url: Url = DEFAULT_URL,
    api_key: Key = None,
) -> None:
    """List jobs, newest first."""
    from manyways.solver.exports.wording import readable, shortened

    with _connected(url, api_key) as client:
        jobs = list(client.jobs(status=status, map_id=map_id, label=label, since=since, until=until, limit=limit))
    if json:
        report.print_json([_document(job) for job in jobs])
        return
    rows = [
        [
            job.id,
            _status(job),
            _local(job.created_at),
            shortened(job.map_id, 20),
            readable(job.result.route_count) if job.result else "-",
            job.label or "",
        ]
        for job in jobs
    ]
    print_table(["id", "status", "created", "map", "routes", "label"], rows, left=(0, 1, 2, 3, 5))


@app.command()
def show(
    id: Id,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until it ends, then exit as `solve` would.")] = False,
    json: flags.Json = False,
    url: Url = DEFAULT_URL,
    api_key: Key = None,
) -> None:
    """Show a job and its front."""
    from manyways.service.client import JobError

    with _connected(url, api_key) as client, progress_bar("Waiting") as progress:
        job = client.wait(id, progress=progress) if wait else client.job(id)
        k = report.shortlist_size(job.result.front_size) if job.result and not json else 0
        points = [point.model_dump(mode="json") for point in client.front(id, pick="spread", limit=k)] if k else []
    document = _document(job)
    if json:
        report.print_json(document)
    else:
        facts = {
            "id": job.id,
            "status": _status(job),
            "map": job.map_id,
            "label": job.label,
            "created": _local(job.created_at),
            "error": job.error and job.error.detail,
        }
        for name, value in facts.items():
            if value:
                print(f"{name:<8} {printable(value)}")
        if job.result:
            print()
            report.print_result(document["result"], {point["point"]: point for point in points})
    if wait:
        if job.result is None:
            raise Failure(str(JobError(job)))
        report.require_route(document["result"])


@app.command()
def cancel(id: Id, url: Url = DEFAULT_URL, api_key: Key = None) -> None:
    """Stop a job. One that has ended stays as it is."""
    with _connected(url, api_key) as client:
        job = client.cancel(id)
    print(f"{job.id} {'is cancelled' if job.status == 'cancelled' else f'had already {job.status}'}")


@contextmanager
def _connected(url: str, api_key: str | None) -> Iterator["Client"]:
    from manyways.service.client import Client, ServiceError

    try:
        with Client(url, api_key=api_key, retries=1) as client:
            yield client
    except ServiceError as error:
        hint = {
            None: "\nStart a server with `manyways serve`, or name yours with --url or MANYWAYS_URL.",
            401: "\nGive the key with --api-key or MANYWAYS_API_KEY.",
        }.get(error.status, "")
        is_bad_input = 400 <= (error.status or 0) < 500 and error.status != 429
        raise Failure(f"{error}{hint}", ExitCode.BAD_INPUT if is_bad_input else ExitCode.FAILED) from None


def _document(job: "Job") -> dict[str, Any]:
    return job.model_dump(mode="json", exclude_unset=True)


def _status(job: "Job") -> str:
    if job.status != "running":
        return job.status
    return f"running {job.progress:.0%}" + (f", {gap_so_far(job.gap)}" if job.gap is not None else "")


def _local(time: datetime) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M:%S}"
