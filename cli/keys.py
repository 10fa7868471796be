"""`manyways keys`: API keys."""

import time
from typing import Annotated

import typer

from manyways.cli.database import on_database
from manyways.cli.terminal import print_table, printable, say

app = typer.Typer(no_args_is_help=True, help="API keys, in the database at MANYWAYS_DATABASE_URL.")

_INHERIT = "Give it the jobs and maps of the key with this id, or of 'anonymous': those made without a key."


@app.command()
def create(
    name: Annotated[str, typer.Argument(help="Whose it is, for the list.")] = "",
    inherit: Annotated[str | None, typer.Option(metavar="ID", help=_INHERIT)] = None,
) -> None:
    """Make a key and print it. From the first key on, servers refuse callers who have none."""
    from manyways.service.store import keys

    id, secret = on_database(lambda database: database.write(keys.create, printable(name), inherit))
    time.sleep(keys.REMEMBERED_SECONDS)  # servers cache keys this long; afterwards all know the new one
    print(secret)
    say(f"Made the key with the id {id}. Only its hash is stored, so it cannot be shown again.")


@app.command("list")
def list_keys() -> None:
    """Show the keys, without their secrets."""
    from manyways.service.store import keys

    rows = [
        (id, name, *(f"{moment:%Y-%m-%d %H:%M} UTC" if moment else "" for moment in moments))
        for id, name, *moments in on_database(lambda database: database.read(keys.listed))
    ]
    print_table(("id", "name", "created", "revoked"), rows, left=range(4))


@app.command()
def revoke(id: Annotated[str, typer.Argument(help="As `manyways keys list` shows it.")]) -> None:
    """Refuse a key from now on. Its jobs and maps stay, for a key that inherits them."""
    from manyways.service.store import keys

    on_database(lambda database: database.write(keys.revoke, printable(id)))
    time.sleep(keys.REMEMBERED_SECONDS)
    say(f"Revoked the key {id}.")
