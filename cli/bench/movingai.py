"""`manyways bench movingai`: a scenario file of Nathan Sturtevant's grid benchmarks, checked and timed."""

import math
import statistics
from decimal import Decimal
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from manyways.cli import flags, report
from manyways.cli.exits import ExitCode, Failure
from manyways.cli.terminal import print_table, progress_bar, say

if TYPE_CHECKING:
    from manyways.maps import Map, Scenario

TOLERANCE = 1e-5  # relative: most files print distances to six digits
MAX_GROUPS = 10


class Run(NamedTuple):
    row: int  # from 1
    bucket: int
    published: float
    distance: float | None
    route_count: int
    seconds: float
    agrees: bool


def movingai(
    map_file: Annotated[Path, typer.Argument(metavar="MAP", help="The .map file.")],
    scenario_file: Annotated[Path, typer.Argument(metavar="SCEN", help="Its .scen file.")],
    rows: Annotated[int | None, typer.Option(min=1, help="Run only this many rows, spread over the file.")] = None,
    json: flags.Json = False,
) -> None:
    """Solve a MovingAI scenario file and compare with its distances. Exits with 1 if any differs."""
    from manyways.maps import InputError, load_scenarios
    from manyways.solver.routes.decimals import to_decimal
    from manyways.solver.warm import warm

    map, scenarios = _grid(map_file), list(enumerate(load_scenarios(scenario_file), 1))
    for row, scenario in scenarios:
        if (scenario.width, scenario.height) != (map.width, map.height):
            raise Failure(
                f"row {row} of {scenario_file} is for {scenario.map_name}, of {scenario.width} x {scenario.height} "
                f"cells, but {map_file} has {map.width} x {map.height}.",
                ExitCode.BAD_INPUT,
            )
    rounding = _rounding([scenario.distance for _, scenario in scenarios])
    if rows and rows < len(scenarios):
        scenarios = [scenarios[(i + 1) * len(scenarios) // rows - 1] for i in range(rows)]
    warm(["exact"], say)
    runs: list[Run] = []
    refused: dict[int, str] = {}
    with progress_bar(scenario_file.name) as show:
        for done, (row, scenario) in enumerate(scenarios, 1):
            try:
                runs.append(_run(map, row, scenario, rounding))
            except InputError as error:
                refused[row] = f"row {row} does not fit this map: {error}"
            show(done / len(scenarios))
    if json:
        report.print_json([run._asdict() | {"route_count": to_decimal(run.route_count)} for run in runs])
    elif runs:
        _print(runs)
    for row in _on_water(map_file, map, {row: scenario for row, scenario in scenarios if row in refused}):
        say(f"row {row} is left out: it starts or ends on water, and routes on water are not supported.")
        del refused[row]
    if refused:
        raise Failure("\n".join(list(refused.values())[:10]), ExitCode.BAD_INPUT)
    if wrong := [run for run in runs if not run.agrees]:
        lines = [
            f"row {run.row}: published {run.published}, found {'no route' if run.distance is None else run.distance}"
            for run in wrong[:10]
        ]
        raise Failure("\n".join([f"{len(wrong)} of {len(runs)} rows differ.", *lines]))


def _grid(file: Path, legend: dict[str, str] | None = None) -> "Map":
    from manyways.maps import Map, load_map

    if not isinstance(map := load_map(file, legend=legend), Map):
        raise Failure(f"{file} is a road map, and MovingAI scenarios are for grids.", ExitCode.BAD_INPUT)
    return map


def _rounding(distances: list[float]) -> float:
    """Half a unit of the last decimal that a file prints: how far its rounding may have moved a distance."""
    decimals = max(-int(Decimal(repr(distance)).as_tuple().exponent) for distance in distances)
    return 0.5 * 10.0**-decimals


def _run(map: "Map", row: int, scenario: "Scenario", rounding: float) -> Run:
    from manyways.solver import solve

    started = perf_counter()
    result = solve(map, start=scenario.start, goal=scenario.goal, moves=8, objectives=["distance"], algorithm="exact")
    count, distance = result.route_count, result.front[0].costs[0] if result.front else None
    seconds = perf_counter() - started
    if distance is None:
        agrees = scenario.distance <= 0  # how the files mark a goal that cannot be reached
    else:
        agrees = math.isclose(distance, scenario.distance, rel_tol=TOLERANCE, abs_tol=rounding + 1e-6)
    return Run(row, scenario.bucket, scenario.distance, distance, count, seconds, agrees)


def _on_water(map_file: Path, map: "Map", scenarios: dict[int, "Scenario"]) -> list[int]:
    """The rows whose start and goal are blocked by nothing but water."""
    from manyways.maps import InputError

    if not scenarios:
        return []
    try:
        blocked = _grid(map_file, {"W": "open"}).blocked
    except InputError:  # it is in a format that has no water
        blocked = map.blocked
    return [row for row, it in scenarios.items() if not any(blocked[y, x] for x, y in (it.start, it.goal))]


def _print(runs: list[Run]) -> None:
    from manyways.solver.exports.wording import readable

    by_distance = sorted(runs, key=lambda run: run.published)
    size = math.ceil(len(runs) / MAX_GROUPS)
    groups = [by_distance[i : i + size] for i in range(0, len(runs), size)]
    names = [f"{group[0].published:.0f} to {group[-1].published:.0f}" for group in groups]
    table = [
        [
            name,
            len(group),
            sum(run.agrees for run in group),
            readable(statistics.median_low(run.route_count for run in group)),
            f"{statistics.fmean(run.seconds for run in group) * 1000:.2f}",
        ]
        for name, group in zip([*names, "all"], [*groups, runs], strict=True)
    ]
    print_table(["distance", "rows", "as published", "median routes", "mean ms"], table)
