"""The evolutionary algorithms side by side: `python -m benchmarks.algorithms [maps] [vectors]`."""

import sys
from statistics import fmean

import moocore

from benchmarks.exact.timing import print_table, require
from manyways.maps import Map, generate_map
from manyways.solver import Result, minimize, solve
from manyways.solver.evolution.problems import igdx, load_problem
from manyways.solver.registry import ALGORITHMS
from manyways.solver.warm import warm

_SECONDS, _SEEDS = 2, 3


def _cells(map: Map, exact: Result, name: str) -> list[str]:
    """The share of the true front's points that are found, and the factor by which it is missed."""
    true = [point.costs for point in exact.front]
    runs = (
        solve(map, algorithm=name, options={"evaluations": 10**9}, seed=seed, time_limit=_SECONDS)
        for seed in range(_SEEDS)
    )
    fronts = [[point.costs for point in run.front] for run in runs]
    found = fmean(len(set(front) & set(true)) / len(true) for front in fronts)
    return [f"{found:.0%}", f"{fmean(moocore.epsilon_mult(front, true) for front in fronts):.3f}"]


def maps() -> None:
    names = [name for name in ALGORITHMS if name not in ("auto", "exact")]
    warm(["exact", *names])
    cases = {"128, 3 layers": generate_map("layers", 128, seed=1, layers=3)}
    cases["256, 3 waypoints"] = generate_map("waypoints", 256, seed=1, layers=1, waypoints=3)
    headers, rows = ["algorithm"], [[name] for name in names]
    for title, map in cases.items():
        exact = solve(map, algorithm="exact", time_limit=600)
        require(exact.complete, "the exact search did not finish")
        headers += [f"{title}: of {len(exact.front)} points", "epsilon"]
        for row in rows:
            row += _cells(map, exact, row[0])
    print_table(f"Within {_SECONDS} s, mean of {_SEEDS} seeds", headers, rows)


def vectors() -> None:
    problems = ["mmf1", "sym-part-rotated", "omni-test", "idmpm2t2", "multi-polygon"]
    rows = []
    for name in ("commea", "mmea-wi", "moead-ad", "wolf-pack", "nsga2", "nsga2-ses"):
        rows.append([name])
        for problem in map(load_problem, problems):
            scores = [igdx(minimize(problem, name, seed=seed).x, problem.pareto_set()) for seed in range(_SEEDS)]
            rows[-1].append(f"{fmean(scores):.2g}")
    print_table(f"IGDX with the default options, mean of {_SEEDS} seeds", ["algorithm", *problems], rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["maps", "vectors"]:
        {"maps": maps, "vectors": vectors}[part]()
