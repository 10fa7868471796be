"""MMEA-SES against pymoo's NSGA-II, which is given the same compiled operators, a whole generation to a call."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.operators.mutation.nom import NoMutation
from pymoo.optimize import minimize

from benchmarks.exact.timing import median_of, print_table, require, timed
from manyways.maps import Map, load_map
from manyways.solver import solve
from manyways.solver.evolution.encoding.routes import Routes, offsets
from tests.legs import leg


def compare(data: Path, problems: Iterable[int]) -> None:
    headers = ["problem", "evaluations", "pymoo s", "as written s", "ratio", "default s", "ratio"]
    rows = ([number, *_row(load_map(data / "cec2021" / f"Problem_{number}.json"))] for number in problems)
    print_table("Against pymoo's NSGA-II, all on the whole budget", headers, rows)


def _row(map: Map) -> list[object]:
    assert map.budget is not None
    evaluations = map.budget[1]
    theirs, _ = timed(lambda: _nsga2(map, *map.budget))  # type: ignore[misc]
    row: list[object] = [evaluations, f"{theirs:.2f}"]
    for options in ({"guided": False}, {"patience": evaluations}):
        ours, result = median_of(lambda: timed(lambda: solve(map, algorithm="mmea-ses", options=options, seed=1)), 0.5)  # noqa: B023
        require(result.evaluations == evaluations, "MMEA-SES did not use its budget")
        row += [f"{ours:.3f}", f"{theirs / ours:.0f}"]
    return row


def _nsga2(map: Map, population: int, evaluations: int) -> None:
    space = leg(map, combine_ties=False)

    class LegProblem(Problem):  # type: ignore[misc]
        def _evaluate(self, x: Any, out: dict[str, Any], **_: Any) -> None:
            out["F"] = np.array([costs for _, costs in x[:, 0]])

    class Walks(Sampling):  # type: ignore[misc]
        def _do(self, problem: Any, count: int, **_: Any) -> Any:
            return _individuals(space.sample(count))

    class Variation(Crossover):  # type: ignore[misc]
        def _do(self, problem: Any, x: Any, **_: Any) -> Any:
            strings = [arcs for arcs, _ in x.ravel()]
            first, arcs = offsets([len(arcs) for arcs in strings]), np.concatenate(strings)
            pool = space.archive.stored._replace(first=first, arcs=arcs)  # variation reads nothing else
            return _individuals(space.vary(pool, *np.arange(len(strings)).reshape(2, -1)))[None]

    # Without the search for duplicates, which would slow pymoo further.
    algorithm = NSGA2(
        population, Walks(), crossover=Variation(2, 1, prob=1.0), mutation=NoMutation(), eliminate_duplicates=False
    )
    minimize(
        LegProblem(n_var=1, n_obj=space.columns, vtype=object),
        algorithm,
        ("n_eval", evaluations),
        seed=1,
        copy_algorithm=False,
    )


def _individuals(routes: Routes) -> Any:
    """A column of objects: each route's arcs and costs."""
    first = routes.first.tolist()
    pairs = ((routes.arcs[first[i] : first[i + 1]], costs) for i, costs in enumerate(routes.costs.astype(float)))
    return np.fromiter(pairs, object, routes.size)[:, None]
