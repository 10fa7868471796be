"""The algorithms by name. Each is imported when it is first asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

from manyways.solver.search.algorithm_options import (
    CommeaOptions,
    MmeaSesOptions,
    MmeaWiOptions,
    MoeadAdOptions,
    Nsga2Options,
    WolfPackOptions,
)
from manyways.solver.search.options import Option, Options

if TYPE_CHECKING:
    from manyways.solver.network.problem import Problem
    from manyways.solver.search.budget import Budget
    from manyways.solver.search.outcome import Outcome

Search = Callable[["Problem", Any, int, "Budget"], "Outcome"]  # the second argument is of its `options_class`


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    module: str  # offers `search(problem, options, seed, budget)`
    options_class: type[Options] = Options
    on_vectors: bool = False  # whether the module also offers `evolve(space, options)`, which `minimize` calls
    proves: bool = False  # whether it finds a cut-off stop and proves its gap by itself

    @property
    def options(self) -> tuple[Option, ...]:
        return tuple(self.options_class.described().values())

    @cached_property
    def search(self) -> Search:
        return import_module(self.module).search  # type: ignore[no-any-return]


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "auto",
            "The exact search while it can finish; else the best routes found, with a proven gap.",
            "manyways.solver.auto",
            MmeaSesOptions,
            proves=True,
        ),
        Algorithm(
            "exact", "Multi-objective A* that keeps ties: proven complete.", "manyways.solver.exact.search", proves=True
        ),
        Algorithm(
            "mmea-ses",
            "Evolutionary search with special environmental selection: the best so far at any time.",
            "manyways.solver.evolution.algorithms.mmea_ses",
            MmeaSesOptions,
        ),
        Algorithm(
            "commea",
            "Two archives that evolve together: also near-optimal routes that go a different way.",
            "manyways.solver.evolution.algorithms.commea",
            CommeaOptions,
            on_vectors=True,
        ),
        Algorithm(
            "mmea-wi",
            "Evolutionary search by a weighted indicator, which judges a route by its surroundings.",
            "manyways.solver.evolution.algorithms.mmea_wi",
            MmeaWiOptions,
            on_vectors=True,
        ),
        Algorithm(
            "moead-ad",
            "Evolutionary search by decomposition, in which each trade-off keeps routes that lie far apart.",
            "manyways.solver.evolution.algorithms.moead_ad",
            MoeadAdOptions,
            on_vectors=True,
        ),
        Algorithm(
            "wolf-pack",
            "A wolf pack that searches via points and objective weights on shrinking grids.",
            "manyways.solver.evolution.algorithms.wolf_pack",
            WolfPackOptions,
            on_vectors=True,
        ),
        Algorithm(
            "nsga2",
            "NSGA-II: a baseline that loses ties.",
            "manyways.solver.evolution.algorithms.nsga2",
            Nsga2Options,
            on_vectors=True,
        ),
        Algorithm(
            "nsga2-ses",
            "NSGA-II with the special environmental selection: a baseline that keeps ties.",
            "manyways.solver.evolution.algorithms.nsga2_ses",
            Nsga2Options,
            on_vectors=True,
        ),
    )
}
