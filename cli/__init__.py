"""The `manyways` command."""

import io
import os
import sys


def main() -> None:
    """The entry point."""
    if sys.stdout is None:  # closed by the caller
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a layer's name may not fit the terminal's encoding
    try:
        from manyways.cli.app import app

        app(prog_name="manyways")
    except KeyboardInterrupt:  # during the imports; once a command runs, Typer handles it
        raise SystemExit(130) from None
