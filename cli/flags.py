"""Flags that several commands share, and the parsing of flags' values."""

from typing import Annotated

import typer

from manyways.cli.exits import ExitCode, Failure

MapSource = Annotated[
    str, typer.Argument(metavar="MAP", help="A file, an id from `manyways maps list`, or - for standard input.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Draw = Annotated[
    bool | None, typer.Option("--draw/--no-draw", help="Draw the map. By default, on a terminal that it fits.")
]


def route_limit(text: str) -> int:
    """The value of --limit, which is easily mistyped for --limits."""
    if not text.isdecimal():
        raise typer.BadParameter("it is the number of routes to export. For a bound, use --limits congestion=2.")
    return int(text)


def number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def pairs(flag: str, items: list[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items or ():
        name, _, value = (part.strip() for part in item.partition("="))
        if not (name and value):
            raise Failure(f"{flag} must be like {example}, not {item!r}.", ExitCode.BAD_INPUT)
        if name in found:
            raise Failure(f"{flag} has {name!r} twice: give each once.", ExitCode.BAD_INPUT)
        found[name] = value
    return found


def listed(items: list[str]) -> list[str]:
    """The items of a flag that may be repeated, and may hold several between commas."""
    return [part.strip() for item in items for part in item.split(",") if part.strip()]


def settings(flag: str, items: list[str] | None, example: str) -> dict[str, object] | None:
    """NAME=VALUE pairs. A value that is no number, `true` or `false` stays text, for the solver to refuse by name."""
    return {name: _value(text) for name, text in pairs(flag, listed(items or []), example).items()} or None


def _value(text: str) -> object:
    try:
        return number(text)
    except ValueError:
        return {"true": True, "false": False}.get(text.lower(), text)
