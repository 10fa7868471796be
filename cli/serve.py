"""`manyways serve`: the HTTP API and the web page."""

from typing import Annotated

import typer

Workers = Annotated[
    int | None, typer.Option(min=1, help="Long jobs solved at once. Default: MANYWAYS_WORKERS, or the cores up to 8.")
]
_PORT = 8000


def _port(text: str | int) -> int:
    if str(text).startswith("tcp://"):  # Kubernetes sets MANYWAYS_PORT to the address of a service named manyways
        return _PORT
    if not (str(text).strip().isdecimal() and int(text) <= 65535):
        raise typer.BadParameter(f"{text!r} is not a number from 0 to 65535.")
    return int(text)


def serve(
    host: Annotated[
        str, typer.Option(envvar="MANYWAYS_HOST", help="The address to listen on. Any but loopback needs API keys.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(envvar="MANYWAYS_PORT", parser=_port, metavar="PORT", help="0 takes a free one.")
    ] = _PORT,
    workers: Workers = None,
    root_path: Annotated[
        str, typer.Option(envvar="MANYWAYS_ROOT_PATH", help="The prefix that a proxy strips, such as /routing.")
    ] = "",
) -> None:
    """Run the HTTP API and the web page. MANYWAYS_* variables hold the settings."""
    from manyways.service.commands import server
    from manyways.service.settings import read_settings

    settings = read_settings(workers=workers)
    server.serve(settings, host, port, lambda url: print(f"Manyways is at {url}", flush=True), root_path)
