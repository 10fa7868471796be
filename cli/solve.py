"""`manyways solve`: every optimal route on one map, found in this process."""

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from manyways.cli import drawing, flags, report
from manyways.cli.exits import ExitCode, Failure
from manyways.cli.fields import parse_fields, with_field_flags
from manyways.cli.reading import NO_FLAGS, ReadingFlags, with_reading_flags
from manyways.cli.terminal import progress_bar, say

if TYPE_CHECKING:
    from manyways.maps.kinds import AnyMap
    from manyways.solver import Result

Text = str | None
Texts = list[str] | None


@with_reading_flags
@with_field_flags
def solve(
    source: flags.MapSource,
    no_waypoints: Annotated[bool, Option("--no-waypoints", help="Leave out the map's waypoints.")] = False,
    reading: ReadingFlags = NO_FLAGS,
    json: flags.Json = False,
    draw: flags.Draw = None,
    outputs: Annotated[
        Texts,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .geojson, .csv, .txt (cec), .png, .svg or .tif (usage); - is standard output. Repeatable.",
        ),
    ] = None,
    format: Annotated[
        Text, Option(metavar="geojson|csv|cec|png|svg|geotiff", help="For an --output whose name does not tell.")
    ] = None,
    point: Annotated[int | None, Option(help="Draw and export only this point of the front.")] = None,
    shortlist: Annotated[
        int | None,
        Option(min=1, max=1000, metavar="K", help="Show and export the K points that stand for the front best."),
    ] = None,
    offset: Annotated[int, Option(help="Export from this route on.", show_default=False)] = 0,
    limit: Annotated[
        int | None, Option(parser=flags.route_limit, metavar="<int>", help="Export at most this many routes.")
    ] = None,
    pick: Annotated[
        Literal["diverse", "random"] | None,
        Option(help="Export a choice of --limit routes (10 by default). --seed repeats a random one."),
    ] = None,
    **fields: Any,
) -> None:
    """Find every optimal route on a map.

    Exits with 0 when there are routes, 2 on bad input, 3 when no route exists, and 4 when none was found within the
    time or memory limit.
    """
    from manyways.solver.exports.formats import require_format

    if no_waypoints and fields["waypoints"]:
        raise Failure("--no-waypoints does not go with --waypoint: leave one out.", ExitCode.BAD_INPUT)
    selection = {"point": point, "offset": offset, "limit": limit, "pick": pick, "seed": fields["seed"]}
    files = _output_formats(outputs or [], format, json, [source, *reading.files()])
    if not files and (format or offset or limit is not None or pick):
        raise Failure("--format, --offset, --limit and --pick shape an export: add --output FILE.", ExitCode.BAD_INPUT)
    if shortlist:
        if point is not None or offset or limit is not None or pick:
            message = "--shortlist does not go with --point, --offset, --limit or --pick: leave one out."
            raise Failure(message, ExitCode.BAD_INPUT)
        selection |= {"pick": "spread", "limit": shortlist}
    map = reading.load(source)
    request = parse_fields(fields, map)
    if no_waypoints:
        request["waypoints"] = []
    for file_format in files.values():
        require_format(map, file_format)
    is_drawn = drawing.should_draw(map, draw)
    result = _search(map, request)
    _point_to_along(result, request.get("moves") or getattr(map, "moves", None))
    if point is not None and result.front:
        result.route(0, point)  # refuses a wrong point before anything is printed
    else:
        point = selection["point"] = None
    summary = _summary(result, None if json else 0)
    try:
        if json:
            report.print_json(summary | ({"shortlist": result.shortlist(shortlist)} if shortlist else {}))
        elif "-" in files:
            if result.reason:
                say(result.reason)
        else:
            if is_drawn:
                drawing.print_routes(result, point)
                print()
            _print(result, summary, _entries(result, report.shortlist_size(len(result.front), shortlist)))
        sys.stdout.flush()
    finally:  # a reader that leaves early, such as `head`, must not cost the files
        for file, file_format in files.items():
            _write(result, file, file_format, selection)
    report.require_route(summary)


def _summary(result: "Result", max_routes: int | None) -> dict[str, Any]:
    from manyways.cli import road_report
    from manyways.solver.result.roads import RoadResult

    summary = result.to_dict(max_routes)
    return summary | road_report.additions(result, summary) if isinstance(result, RoadResult) else summary


def _print(result: "Result", summary: dict[str, Any], shortlist: dict[int, dict[str, Any]]) -> None:
    from manyways.cli import road_report
    from manyways.solver.result.roads import RoadResult

    points = sorted(shortlist) or range(len(result.front))
    report.print_result(
        summary, shortlist, road_report.details(result, points) if isinstance(result, RoadResult) else None
    )


def _entries(result: "Result", k: int) -> dict[int, dict[str, Any]]:
    """The shortlist of `k` points, as `print_result` takes it."""
    from manyways.solver.routes.decimals import to_decimal

    points = {place: result.front[place] for place in result.shortlist(k)}
    return {place: {"costs": costs, "route_count": to_decimal(count)} for place, (costs, count) in points.items()}


def _output_formats(outputs: list[str], format: Text, json: bool, inputs: list[str]) -> dict[str, str]:
    """Each output file with its format. They are checked before the search, so that a typo wastes no long run."""
    from manyways.solver.exports import format_of

    for file in outputs:
        path = Path(file)
        if file == "-" and (json or not format):
            raise Failure("--output - needs a --format, and does not go with --json.", ExitCode.BAD_INPUT)
        if path.is_dir() or not path.parent.is_dir():
            cause = "is a folder" if path.is_dir() else f"lies in {path.parent}, which is no folder"
            raise Failure(f"--output {file} {cause}.", ExitCode.BAD_INPUT)
        if path.is_file() and any(_is_input(path, Path(os.path.expanduser(source))) for source in inputs):
            raise Failure(
                f"--output {file} would overwrite a file of the map: choose another name.", ExitCode.BAD_INPUT
            )
    return {file: format_of(file, format) for file in outputs}


def _is_input(file: Path, source: Path) -> bool:
    """Whether `file` is `source`, or the image that it names as a ROS map: depot.png beside depot.yaml."""
    if not os.path.isfile(source):  # which, unlike Path's method, takes a legend too long to be a name
        return False
    is_ros = source.suffix.lower() in (".yaml", ".yml") and source.parent.samefile(file.parent)
    names_it = is_ros and re.search(rf"\b{re.escape(file.name)}\b", source.read_text(errors="replace"))
    return bool(names_it) or file.samefile(source)


def _search(map: "AnyMap", request: dict[str, Any]) -> "Result":
    from manyways.solver import solve
    from manyways.solver.warm import announcing

    # The progress bar redirects `sys.stderr`, so a plain `print` appears above the bar, where `say` would cross it.
    with announcing(lambda notice: print(notice, file=sys.stderr)), progress_bar("Searching") as show:
        return solve(map, **request, progress=show)


def _point_to_along(result: "Result", moves: int | None) -> None:
    summed = [name for name in result.objectives if name in result.map.weights.names]
    if moves == 8 and summed:
        say(
            f"{summed[0]!r} is summed cell by cell, so a diagonal step costs no more than a straight one, and routes "
            f"may zigzag. For a cost per distance, as in a GIS, use the objective {'along:' + summed[0]!r}."
        )


def _write(result: "Result", file: str, format: str, selection: dict[str, Any]) -> None:
    from manyways.solver import InputError
    from manyways.solver.exports.selection import MAX_PICK
    from manyways.solver.exports.wording import counted

    target = sys.stdout.buffer if file == "-" else file
    try:
        result.export(target, format, **selection)
    except InputError as error:
        # Whoever gives a tolerance asks for the trade-offs, and should not lose them to their ties.
        is_narrowed = selection["offset"] or any(selection[name] is not None for name in ("point", "limit", "pick"))
        if error.code != "export_too_large" or not result.tolerance or is_narrowed:
            raise
        points = min(len(result.front), MAX_PICK["spread"])
        result.export(target, format, pick="spread", limit=points)
        say(f"Too many ties for {file}: it has one route for each of {counted(points, 'point')} (--pick spread).")
    if file != "-":
        say(f"Wrote {file}")
