"""A result for people to read, and for programs: the same whether it was solved here or on a server."""

import math
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import typer

from manyways.cli.exits import ExitCode
from manyways.cli.terminal import console, print_table, printable

MAX_ROWS = 30  # on a terminal. A longer front is shown by a shortlist
_SHORTLISTED = 7
_LEAST_VIA = 16  # characters


class Details(NamedTuple):
    """What only a result's road map can tell."""

    via: Mapping[int, str] = {}  # by point: the main streets of its first route
    cost_units: Mapping[str, str] = {}  # by objective, in words
    in_metres: bool = False  # how far positions were moved


def print_json(document: object) -> None:
    import orjson

    sys.stdout.flush()
    sys.stdout.buffer.write(orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY))


def shortlist_size(front_size: int, wanted: int | None = None) -> int:
    """How many points the table shows in place of the whole front, or 0."""
    return wanted or (_SHORTLISTED if front_size > MAX_ROWS and console().is_terminal else 0)


def print_result(
    result: Mapping[str, Any], shortlist: Mapping[int, Mapping[str, Any]], details: Details | None = None
) -> None:
    """Print the headline, the front and remarks. `result` has the form of `Result.to_dict`.

    A `shortlist`, if there is one, stands in for the front. It holds entries of the front by their places.
    """
    from manyways.solver.exports.wording import decimal, headline, merits, readable, shortened
    from manyways.solver.routes.decimals import from_decimal

    details = details or Details()
    how = [f"{key} {result[key]}" for key in ("seed", "evaluations") if result.get(key) is not None]
    size, proof = result["front_size"], (result["complete"], result.get("gap"), result.get("tolerance", 0))
    found = headline(from_decimal(result["route_count"]), size, *proof)
    console().print(f"{found} ({', '.join([result['algorithm'], *how])})", style="bold", soft_wrap=True)
    points = sorted(shortlist.items()) or list(enumerate(result["front"]))
    headers = ["point", *result["objectives"], "routes"]
    rows = [[i, *map(decimal, point["costs"]), readable(from_decimal(point["route_count"]))] for i, point in points]
    numbers = len(headers)
    if shortlist:
        names = merits(result["objectives"], [point["costs"] for _, point in points])
        headers, rows = [*headers, "merit"], [[*row, name] for row, name in zip(rows, names, strict=True)]
    if any(details.via.values()) and (room := _room_beside(headers, rows)) >= _LEAST_VIA:
        streets = [shortened(details.via[i], room) for i, _ in points]
        headers, rows = [*headers, "via"], [[*row, names] for row, names in zip(rows, streets, strict=True)]
    if rows:
        print_table(headers, rows, left=range(numbers, len(headers)))
    if len(rows) < size:
        more = f"{size - len(rows):,} more points"
        print(f"This is a shortlist; there are {more}." if shortlist else f"... and {more}.")
    for remark in _remarks(result, details):
        print(printable(remark))


def require_route(result: Mapping[str, Any]) -> None:
    """If the result has no route, end the command with the exit code that says why."""
    if not result["front_size"]:
        raise typer.Exit(ExitCode.NO_ROUTE if result["complete"] else ExitCode.GAVE_UP)


def _room_beside(headers: list[str], rows: list[list[Any]]) -> float:
    """The characters that are left for one more column."""
    screen = console()
    taken = sum(max(len(str(value)) for value in column) + 3 for column in zip(headers, *rows, strict=True))
    return screen.width - taken - 3 if screen.is_terminal else math.inf


def _remarks(result: Mapping[str, Any], details: Details) -> Iterator[str]:
    if details.cost_units and result["front_size"]:
        yield f"Units: {', '.join(f'{name} in {unit}' for name, unit in details.cost_units.items())}."
    for snap in result.get("snapped", ()):
        used = snap["used"] if isinstance(snap["used"], list) else f"node {snap['used']!r}"
        away = f", {_distance(snap['distance'], details.in_metres)} away" if "distance" in snap else ""
        yield f"{snap['field']} was moved from {snap['given']} to {used}{away}."
    yield from result.get("remarks") or ()
    if result.get("tie_break"):
        yield f"Steps can be free here, so only the routes of least {result['tie_break']} count at each point."
    if result.get("lower_bounds"):
        yield f"No route can cost less than: {_named(result, result['lower_bounds'])}."
    for alternative in result.get("alternatives", ()):
        yield f"Near-optimal alternative: {_named(result, alternative['costs'])}."
    if result.get("reason"):
        yield result["reason"]
    if result.get("credit"):
        yield f"Map data: {result['credit']}"


def _distance(distance: float, in_metres: bool) -> str:
    return f"{distance:,.0f} m" if in_metres else f"{distance:.3g}"


def _named(result: Mapping[str, Any], costs: list[float]) -> str:
    from manyways.solver.exports.wording import decimal

    return ", ".join(f"{name} {decimal(cost)}" for name, cost in zip(result["objectives"], costs, strict=True))
