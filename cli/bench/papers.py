"""`manyways bench papers`: the papers' experiments on real vectors, beside the values that they print."""

import json
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from statistics import fmean, median
from typing import Annotated, Any, NamedTuple

import typer

from manyways.cli.terminal import print_table, progress_bar, say


class Paper(StrEnum):
    MOEAD_AD = "moead-ad"
    MMEA_WI = "mmea-wi"
    WOLF_PACK = "wolf-pack"
    COMMEA = "commea"


class Experiment(NamedTuple):
    algorithm: Paper
    problem: str
    indicator: str
    published: float | None  # the paper's value of the indicator
    runs: int
    options: dict[str, Any]
    variables: int | None = None
    points: int = 2000  # of the reference set
    variant: str = ""


_MMF = [f"mmf{number}" for number in range(1, 9)]
_SYM_PART = ["sym-part-simple", "sym-part-rotated"]
_TOLERANCE = 0.25

# Tanabe and Ishibuchi, Table 1b.
_MOEAD_AD = {"sym-part-simple": 0.0686, "sym-part-rotated": 0.0783, "omni-test": 1.3894}
# Li, Zhang, Wang and Ishibuchi, Table II.
_MMEA_WI = dict(zip(_MMF, (0.0324, 0.0332, 0.0543, 0.0140, 0.0623, 0.0513, 0.0193, 0.0720), strict=True))
_MMEA_WI |= {"idmpm2t1": 6.76e-4, "idmpm2t2": 7.40e-4, "idmpm2t3": 3.07e-3, "idmpm2t4": 0.196}
# The wolf pack's Table 3 has the neighbourhood raid's means, and Table 4 what the global raid adds to them.
_WOLF_PACK = (21.419, 143.082, 141.025, 41.395, 12.879, 14.608, 40.656, 20.094, 15.159, 12.335, 7.187)
_GLOBAL_RAID = (0.308, 3.237, 4.956, -1.063, -0.198, -0.322, -0.300, 0.156, -3.041, 0.218, 1.949)
# Pareto sets by epsilon, counted in the CoMMEA paper's plots: the global set at 0, all at 0.6, and no count between.
_COMMEA_SETS = {0: 1, 0.15: None, 0.3: None, 0.6: 7}


def experiments() -> list[Experiment]:
    from manyways.solver.evolution.algorithms.wolf_pack import paper_evaluations

    found = []
    for name, published in _MOEAD_AD.items():
        options: dict[str, Any] = {"population": 100, "evaluations": 30_000}
        variables = 5 if name == "omni-test" else None
        found.append(Experiment(Paper.MOEAD_AD, name, "IGDX", published, 31, options, variables, 5000))
    options = {"population": 200, "evaluations": 10_000}
    found += [Experiment(Paper.MMEA_WI, name, "IGDX", published, 31, options) for name, published in _MMEA_WI.items()]
    for name, published, gain in zip([*_MMF, *_SYM_PART, "omni-test"], _WOLF_PACK, _GLOBAL_RAID, strict=True):
        size = 3 if name == "omni-test" else 2
        options = {"population": 100 * size, "evaluations": paper_evaluations(100 * size, size)}
        raid = Experiment(Paper.WOLF_PACK, name, "PSP", round(published + gain, 3), 21, options, points=405)
        local = options | {"neighbourhood_raid": True}
        found += [raid, raid._replace(published=published, options=local, variant="neighbourhood raid")]
    for epsilon, sets in _COMMEA_SETS.items():
        options = {"population": 200, "evaluations": 10_000, "epsilon": epsilon}
        found.append(Experiment(Paper.COMMEA, "idmpm2t4_e", "sets", sets, 30, options, variant=f"epsilon {epsilon}"))
    options = {"population": 400, "evaluations": 100_000, "epsilon": 0.1}
    return [*found, Experiment(Paper.COMMEA, "multi-polygon", "sets", 4, 30, options, 10, variant="10 variables")]


def papers(
    algorithm: Annotated[list[Paper] | None, typer.Option(help="Only this paper's experiments. Repeatable.")] = None,
    problem: Annotated[list[str] | None, typer.Option(help="Only this test problem. Repeatable.")] = None,
    runs: Annotated[int | None, typer.Option(min=1, help="Seeds for each row, instead of the paper's.")] = None,
    json_file: Annotated[Path | None, typer.Option("--json", help="Write every run's value to this file.")] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**31, help="The first seed. Each further run takes the next.")] = 0,
) -> None:
    """Rerun the papers' experiments on real vectors, and show our means beside theirs."""
    from manyways.maps.errors import InputError, shown, suggest

    chosen = [each for each in experiments() if not algorithm or each.algorithm in algorithm]
    known = dict.fromkeys(each.problem for each in chosen)
    names = [name.lower() for name in problem or known]
    for name in names:
        if name not in known:
            raise InputError(f"these experiments have no problem {shown(name)}. {suggest(name, known)}")
    chosen = [each._replace(runs=runs or each.runs) for each in chosen if each.problem in names]
    rows: list[dict[str, Any]] = []
    _save(rows, json_file)  # a file that cannot be written fails now, not after the runs
    with progress_bar("papers") as show:
        for experiment in chosen:
            rows.append(_row(experiment, seed, lambda share: show((len(rows) + share) / len(chosen))))
            _save(rows, json_file)
    headers = ["algorithm", "problem", "variant", "indicator", "runs", "paper", "ours", "median", "ratio", "verdict"]
    print_table(headers, [[_shown(row[header]) for header in headers] for row in rows], left=(0, 1, 2, 3, 9))
    judged = [row["verdict"] for row in rows if row["verdict"]]
    say(f"{len(judged) - judged.count('worse')} of {len(judged)} are within 25% of the paper, or better.")


def _row(experiment: Experiment, first_seed: int, show: Callable[[float], None]) -> dict[str, Any]:
    from manyways.solver import minimize
    from manyways.solver.evolution.problems import igdx, load_problem, psp, sets_found

    problem = load_problem(experiment.problem, variables=experiment.variables)
    scores: dict[str, Callable[[Any], float]] = {
        "IGDX": partial(igdx, pareto_set=problem.pareto_set(experiment.points)),
        "PSP": partial(psp, pareto_set=problem.pareto_set(experiment.points)),
        "sets": partial(sets_found, pareto_sets=problem.pareto_sets(experiment.points, local=True)),
    }
    values = []
    for run in range(experiment.runs):
        show(run / experiment.runs)
        found = minimize(problem, experiment.algorithm.value, options=experiment.options, seed=first_seed + run)
        values.append(scores[experiment.indicator](found.x))
    ratio = None if experiment.published is None else fmean(values) / experiment.published
    facts = {name: getattr(experiment, name) for name in ("algorithm", "problem", "variant", "indicator", "runs")}
    figures = {"paper": experiment.published, "ours": fmean(values), "median": median(values), "ratio": ratio}
    runs = {"options": experiment.options, "first_seed": first_seed, "values": values}
    return facts | figures | {"verdict": verdict(experiment.indicator, ratio)} | runs


def verdict(indicator: str, ratio: float | None) -> str | None:
    """`ratio` is ours over the paper's. Less IGDX is better, more PSP is, and a count of sets should be the same."""
    if ratio is None:
        return None
    loss = {"IGDX": ratio - 1, "PSP": 1 - ratio, "sets": abs(ratio - 1)}[indicator]
    return "worse" if loss > _TOLERANCE else "better" if loss < -_TOLERANCE else "within 25%"


def _shown(value: object) -> object:
    return "" if value is None else f"{value:.3g}" if isinstance(value, float) else value


def _save(rows: list[dict[str, Any]], file: Path | None) -> None:
    if file is not None:
        file.write_text(json.dumps({"version": 1, "experiments": rows}, indent=1) + "\n")
