"""`manyways bench cec2021`: how many of the competition's optimal routes each algorithm finds, beside the paper."""

import json
from collections.abc import Mapping
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Annotated, Any

import typer

from manyways.cli.terminal import print_table, progress_bar, say

if TYPE_CHECKING:
    from manyways.maps.kinds import AnyMap

Front = Mapping[tuple[float, ...], int]  # costs -> how many routes
Row = dict[str, Any]

UNGUIDED = "mmea-ses-paper"  # MMEA-SES as the paper describes it: guided=false

# Yao, Li, Pan and Wang (2022): the mean routes found in Tables 3 and 4, and Table 2's times in units of 0.036 s.
_MMEA_SES = (9, 24, 13, 9, 23.43, 5, 16, 48, 104.88, 1275.68, 4, 22)
_PAPER_FOUND = {
    "mmea-ses": _MMEA_SES,
    UNGUIDED: _MMEA_SES,
    "nsga2": (7.59, 15.05, 8.15, 6.25, 5.28, 4.22, 5.26, 27.56, 55.65, 368.56, 3.82, 6.03),
    "nsga2-ses": (9, 23.02, 12.65, 8.92, 19.51, 5, 16, 42.65, 103.25, 1152.63, 4, 22),
}
_PAPER_TIMES = (51.84, 96.42, 252.55, 130.92, 1913.46, 28.48, 124.48, 389.39, 600.39, 37087.95, 17.96, 156.40)

_COLUMNS = {
    "problem": ("problem", ""),
    "algorithm": ("algorithm", ""),
    "optimal": ("optimal", ""),
    "found": ("found", ".2f"),
    "paper_found": ("paper", ".2f"),
    "complete_runs": ("all found", ""),
    "score": ("score", ".2f"),
    "best_score": ("best score", ".2f"),
    "evaluations": ("evaluations", ".0f"),
    "seconds": ("seconds", ".3f"),
    "paper_seconds": ("paper's seconds", ".1f"),
}


def cec2021(
    algorithm: Annotated[
        list[str] | None,
        typer.Option(help=f"An algorithm, or all. Repeatable. Default: {UNGUIDED} (guided=false) and mmea-ses."),
    ] = None,
    problem: Annotated[list[int] | None, typer.Option(min=1, max=12, help="Only this problem. Repeatable.")] = None,
    runs: Annotated[int, typer.Option(min=1, help="How many seeds, from 0.")] = 31,
    json_file: Annotated[Path | None, typer.Option("--json", help="Write every run to this file.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw routes found and times to this .png or .svg.")] = None,
) -> None:
    """Run the CEC 2021 path planning problems at the budgets of the MMEA-SES paper, beside its results."""
    from manyways.maps import CATALOGUE, InputError
    from manyways.solver.warm import warm

    names = _algorithms(algorithm or [UNGUIDED, "mmea-ses"])
    if plot is not None and plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot must end in .png or .svg, not {plot.name!r}.")
    maps = {number: CATALOGUE[f"cec2021-{number}"].load() for number in sorted(set(problem or range(1, 13)))}
    for file in filter(None, (json_file, plot)):
        file.touch()  # a file that cannot be written fails now, not after the runs
    warm({"exact", *(name.replace(UNGUIDED, "mmea-ses") for name in names)}, say)
    rows: list[Row] = []
    with progress_bar("CEC 2021") as show:
        for number, map in maps.items():
            optimal = _solved(map, "exact", 0)[0]
            for name in names:
                done = []
                for seed in range(runs):
                    show((len(rows) + seed / runs) / (len(maps) * len(names)))
                    done.append(_run(map, name, seed, optimal))
                rows.append(_row(number, name, optimal, done))
                if json_file is not None:
                    json_file.write_text(json.dumps({"version": 1, "results": rows}, indent=1) + "\n")
    lines = [
        ["" if row[key] is None else format(row[key], form) for key, (_, form) in _COLUMNS.items()] for row in rows
    ]
    print_table([header for header, _ in _COLUMNS.values()], lines, left=(1,))
    _print_summary(rows, names, runs)
    if plot is not None:
        _plot(rows, names, plot)


def score(found: Front, optimal: Front) -> float:
    """The competition's score: 1 for each point of the true front, and 1 / M for each further of its M routes."""
    return sum(1 + (count - 1) / optimal[costs] for costs, count in found.items() if costs in optimal)


def _algorithms(given: list[str]) -> list[str]:
    from manyways.maps.errors import InputError, shown, suggest
    from manyways.solver.registry import ALGORITHMS

    known = [UNGUIDED, *ALGORITHMS]
    names = [name.strip() for text in given for name in text.split(",")]
    for name in names:
        if name not in (*known, "all"):
            raise InputError(f"--algorithm {shown(name)} is unknown. {suggest(name, [*known, 'all'])}")
    every = [name for name in known if name not in ("auto", "exact")]
    return list(dict.fromkeys(each for name in names for each in (every if name == "all" else [name])))


def _solved(map: "AnyMap", name: str, seed: int) -> tuple[Front, int | None, float]:
    """The front, the evaluations and the seconds of one run, without a time limit."""
    from manyways.solver import solve
    from manyways.solver.search import clock

    algorithm, options = ("mmea-ses", {"guided": False}) if name == UNGUIDED else (name, None)
    began = clock.now()
    result = solve(map, algorithm=algorithm, options=options, seed=seed, time_limit=float("inf"))
    seconds = clock.now() - began
    return {point.costs: point.route_count for point in result.front}, result.evaluations, seconds


def _run(map: "AnyMap", name: str, seed: int, optimal: Front) -> Row:
    front, evaluations, seconds = _solved(map, name, seed)
    found = sum(count for costs, count in front.items() if costs in optimal)
    return {
        "seed": seed,
        "found": found,
        "score": score(front, optimal),
        "evaluations": evaluations,
        "seconds": seconds,
    }


def _row(number: int, name: str, optimal: Front, runs: list[Row]) -> Row:
    return {
        "problem": number,
        "algorithm": name,
        "optimal": sum(optimal.values()),
        "best_score": score(optimal, optimal),
        **{key: fmean(run[key] or 0 for run in runs) for key in ("found", "score", "evaluations", "seconds")},
        "complete_runs": sum(run["found"] == sum(optimal.values()) for run in runs),
        "paper_found": _PAPER_FOUND[name][number - 1] if name in _PAPER_FOUND else None,
        "paper_seconds": _PAPER_TIMES[number - 1] * 0.036 if name.startswith("mmea-ses") else None,
        "runs": runs,
    }


def _print_summary(rows: list[Row], names: list[str], runs: int) -> None:
    of = {name: [row for row in rows if row["algorithm"] == name] for name in names}
    for name, own in of.items():
        complete = sum(row["complete_runs"] for row in own)
        say(f"{name} found every optimal route in {complete} of {runs * len(own)} runs.")
    if "nsga2" in of and "nsga2-ses" in of:
        gains = [ses["found"] - plain["found"] for ses, plain in zip(of["nsga2-ses"], of["nsga2"], strict=True)]
        wins, losses = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
        say(f"nsga2-ses against nsga2, by problem: {wins} won, {len(gains) - wins - losses} tied, {losses} lost.")


def _plot(rows: list[Row], names: list[str], file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6), layout="constrained")
    found, seconds = figure.subplots(2, sharex=True)
    problems = sorted({row["problem"] for row in rows})
    width = 0.8 / len(names)
    for i, name in enumerate(names):
        own = [row for row in rows if row["algorithm"] == name]
        places = [place - 0.4 + (i + 0.5) * width for place in range(len(own))]
        found.bar(places, [100 * row["found"] / row["optimal"] for row in own], width, label=name)
        seconds.bar(places, [row["seconds"] for row in own], width)
        if name in _PAPER_FOUND:
            found.plot(places, [100 * row["paper_found"] / row["optimal"] for row in own], "kx")
        if own[0]["paper_seconds"]:
            seconds.plot(places, [row["paper_seconds"] for row in own], "kx")
    found.plot([], [], "kx", label="printed in the paper")
    found.set(ylabel="optimal routes found (%)", ylim=(0, 105))
    seconds.set(xlabel="CEC 2021 problem", ylabel="seconds a run", yscale="log")
    seconds.set_xticks(range(len(problems)), [str(number) for number in problems])
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(file)
