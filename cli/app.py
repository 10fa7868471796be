"""The list of commands.

A command's module imports the solver, the service and other heavy libraries inside its function: `--help` loads none.
"""

from typing import Annotated

import typer

from manyways.cli import bench, expire, jobs, keys, maps, serve, solve, worker
from manyways.cli.exits import ReportingGroup

app = typer.Typer(
    cls=ReportingGroup,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(solve.solve)
app.add_typer(maps.app, name="maps")
app.add_typer(jobs.app, name="jobs")
app.command()(serve.serve)
app.command()(worker.worker)
app.command()(expire.expire)
app.add_typer(keys.app, name="keys")
app.add_typer(bench.app, name="bench")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"manyways {version('manyways')}")
        raise typer.Exit


@app.callback()
def manyways(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Give it a grid or a road map, get every optimal route: each trade-off, and every route that ties."""
