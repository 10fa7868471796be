"""`manyways serve`: the HTTP API and the web page."""

from typing import Annotated

import typer

Workers = Annotated[
    int | None, typer.Option(min=1, help="Long jobs solved at once. Default: MANYWAYS_WORKERS, or the cores up to 8.")
]


def serve(
    host: Annotated[
        str, typer.Option(envvar="MANYWAYS_HOST", help="The address to listen on. Any but loopback needs API keys.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(envvar="MANYWAYS_PORT", min=0, max=65535, help="0 takes a free one.")] = 8000,
    workers: Workers = None,
) -> None:
    """Run the HTTP API and the web page. MANYWAYS_* variables hold the settings."""
    from manyways.service.commands import server
    from manyways.service.settings import read_settings

    server.serve(read_settings(workers=workers), host, port, lambda url: print(f"Manyways is at {url}", flush=True))
