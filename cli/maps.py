"""`manyways maps`: the catalogue, map files and the generator."""

from pathlib import Path
from typing import Annotated, Any

import typer

from manyways.cli import drawing, flags, report
from manyways.cli.exits import ExitCode, Failure
from manyways.cli.map_facts import facts_of
from manyways.cli.reading import NO_FLAGS, ReadingFlags, with_reading_flags
from manyways.cli.terminal import print_table, printable, say

app = typer.Typer(help="List, show, fetch and generate maps.", no_args_is_help=True)


@app.command("list")
def list_maps(json: flags.Json = False) -> None:
    """List the catalogue."""
    from manyways.maps import CATALOGUE

    facts: list[dict[str, Any]] = [
        {name: getattr(entry, name) for name in ("id", "summary", "width", "height", "objectives", "front_size")}
        | {"waypoint_count": entry.waypoints, "route_count": str(entry.route_count), "available": entry.is_available()}
        | ({"nodes": entry.nodes, "edges": entry.edges} if entry.nodes else {})
        for entry in CATALOGUE.values()
    ]
    if json:
        report.print_json(facts)
        return
    rows = [
        [
            map["id"],
            f"{map['nodes']:,} nodes" if "nodes" in map else f"{map['width']} x {map['height']}",
            len(map["objectives"]),
            map["waypoint_count"],
            map["route_count"],
            "yes" if map["available"] else "no",
        ]
        for map in facts
    ]
    print_table(["id", "size", "objectives", "waypoints", "routes", "at hand"], rows, left=(0, 5))


@app.command()
@with_reading_flags
def show(
    source: flags.MapSource,
    reading: ReadingFlags = NO_FLAGS,
    json: flags.Json = False,
    draw: flags.Draw = None,
) -> None:
    """Show how a map was read. With --json, convert it to the JSON form."""
    map = reading.load(source)
    if json:
        report.print_json(map.to_dict())
        return
    if drawing.should_draw(map, draw):
        drawing.print_map(map)
        print()
    for name, value in facts_of(map).items():
        if value:
            print(f"{name:<11} {printable(value)}")


@app.command()
def fetch(
    ids: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="By default all twelve.")] = None,
) -> None:
    """Download the CEC 2021 maps ahead of their first use."""
    from manyways.maps import CATALOGUE
    from manyways.maps.errors import suggest

    for id in ids or ():
        if id not in CATALOGUE:
            raise Failure(f"the catalogue has no map {id!r}. {suggest(id, CATALOGUE)}", ExitCode.BAD_INPUT)
    for id in ids or [id for id, entry in CATALOGUE.items() if entry.source == "cec2021"]:
        had = CATALOGUE[id].is_available()
        CATALOGUE[id].load()
        print(f"{id} {'is at hand' if had else 'was downloaded'}", flush=True)


@app.command()
def generate(
    kind: Annotated[
        str, typer.Argument(metavar="[congestion|layers|waypoints]", help="The kind of problem.")
    ] = "congestion",
    width: Annotated[int, typer.Option(help="In cells.")] = 40,
    height: Annotated[int | None, typer.Option(help="By default the width.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same map.")] = 0,
    layers: Annotated[int | None, typer.Option(help="How many weighted layers.")] = None,
    waypoints: Annotated[int | None, typer.Option(help="How many waypoints.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .json file. By default standard output.")
    ] = None,
) -> None:
    """Generate a grid of roads, in the JSON form."""
    import orjson

    from manyways.maps import generate_map

    if output and output.suffix.lower() != ".json":
        raise Failure(f"--output must end in .json, the form that is written, not {output.name!r}.", ExitCode.BAD_INPUT)
    document = generate_map(kind, width, height, seed=seed, layers=layers, waypoints=waypoints).to_dict()
    if output is None:
        report.print_json(document)
    else:
        output.write_bytes(orjson.dumps(document) + b"\n")
        say(f"Wrote {output}")
