"""`manyways bench movingai`: a scenario file of Nathan Sturtevant's grid benchmarks, checked and timed."""

import math
import statistics
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from manyways.cli import flags, report
from manyways.cli.exits import ExitCode, Failure
from manyways.cli.terminal import print_table, progress_bar, say

if TYPE_CHECKING:
    from manyways.maps import Map, Scenario

TOLERANCE = 1e-5  # relative: the files print distances to six digits
MAX_GROUPS = 10


class Run(NamedTuple):
    row: int  # from 1
    bucket: int
    published: float
    distance: float | None
    route_count: int
    seconds: float

    @property
    def agrees(self) -> bool:
        if self.distance is None:
            return self.published <= 0  # how the files mark a goal that cannot be reached
        return math.isclose(self.distance, self.published, rel_tol=TOLERANCE)


def movingai(
    map_file: Annotated[Path, typer.Argument(metavar="MAP", help="The .map file.")],
    scenario_file: Annotated[Path, typer.Argument(metavar="SCEN", help="Its .scen file.")],
    rows: Annotated[int | None, typer.Option(min=1, help="Run only this many rows, spread over the file.")] = None,
    json: flags.Json = False,
) -> None:
    """Solve a MovingAI scenario file and compare with its distances. Exits with 1 if any differs."""
    from manyways.maps import load_map, load_scenarios
    from manyways.solver.routes.decimals import to_decimal
    from manyways.solver.warm import warm

    map, scenarios = load_map(map_file), list(enumerate(load_scenarios(scenario_file), 1))
    for row, scenario in scenarios:
        if (scenario.width, scenario.height) != (map.width, map.height):
            raise Failure(
                f"row {row} of {scenario_file} is for {scenario.map_name}, of {scenario.width} x {scenario.height} "
                f"cells, but {map_file} has {map.width} x {map.height}.",
                ExitCode.BAD_INPUT,
            )
    if rows and rows < len(scenarios):
        scenarios = [scenarios[(i + 1) * len(scenarios) // rows - 1] for i in range(rows)]
    warm(["exact"], say)
    runs: list[Run] = []
    with progress_bar(scenario_file.name) as show:
        for row, scenario in scenarios:
            runs.append(_run(map, row, scenario))
            show(len(runs) / len(scenarios))
    if json:
        report.print_json(
            [run._asdict() | {"route_count": to_decimal(run.route_count), "agrees": run.agrees} for run in runs]
        )
    else:
        _print(runs)
    if wrong := [run for run in runs if not run.agrees]:
        lines = [
            f"row {run.row}: published {run.published}, found {'no route' if run.distance is None else run.distance}"
            for run in wrong[:10]
        ]
        raise Failure("\n".join([f"{len(wrong)} of {len(runs)} rows differ.", *lines]))


def _run(map: "Map", row: int, scenario: "Scenario") -> Run:
    from manyways.maps import InputError
    from manyways.solver import solve

    started = perf_counter()
    try:
        result = solve(
            map, start=scenario.start, goal=scenario.goal, moves=8, objectives=["distance"], algorithm="exact"
        )
    except InputError as error:
        raise Failure(f"row {row} does not fit this map: {error}", ExitCode.BAD_INPUT) from None
    count, distance = result.route_count, result.front[0].costs[0] if result.front else None
    return Run(row, scenario.bucket, scenario.distance, distance, count, perf_counter() - started)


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
