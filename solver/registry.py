"""The algorithms by name. Each is imported when it is first asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

from manyways.solver.search.options import Option

if TYPE_CHECKING:
    from manyways.solver.network.cost_graph import CostGraph
    from manyways.solver.search.budget import Budget
    from manyways.solver.search.outcome import Outcome

Search = Callable[["CostGraph", Mapping[str, Any], int, "Budget"], "Outcome"]


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    module: str  # offers `search(graph, options, seed, budget)`
    options: tuple[Option, ...] = ()

    @cached_property
    def search(self) -> Search:
        return import_module(self.module).search  # type: ignore[no-any-return]


POPULATION = Option("population", "integer", "How many routes make a generation.", minimum=2, maximum=20_000)
EVALUATIONS = Option("evaluations", "integer", "How many routes may be priced.", minimum=1, maximum=10**12)
_MMEA_SES = (
    POPULATION,
    EVALUATIONS,
    Option("guided", "boolean", "Guide the search by shortest paths. False runs the paper's method.", True),
    Option("patience", "integer", "A guided search stops after so many evaluations without news.", minimum=1),
)
_GUIDED = Option("guided", "boolean", "Guide the search by shortest paths, and keep every optimal route met.", True)
_BASELINE = (POPULATION, EVALUATIONS, replace(_GUIDED, default=False))
_PAIRED = replace(POPULATION, description="How many routes make a generation. At most 1,000 are used.")

ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("auto", "The exact search while it can finish, then MMEA-SES.", "manyways.solver.auto", _MMEA_SES),
        Algorithm("exact", "Multi-objective A* that keeps ties: proven complete.", "manyways.solver.exact.search"),
        Algorithm(
            "mmea-ses",
            "Evolutionary search with special environmental selection: the best so far at any time.",
            "manyways.solver.evolution.mmea_ses",
            _MMEA_SES,
        ),
        Algorithm(
            "commea",
            "Two archives that evolve together: also near-optimal routes that go a different way.",
            "manyways.solver.evolution.methods.commea",
            (
                _PAIRED,
                EVALUATIONS,
                _GUIDED,
                Option("epsilon", "number", "How much worse an alternative may be: 0.1 is 10%.", 0.1, 0, 10),
                Option(
                    "max_overlap", "number", "How much of an alternative may run near a better route.", 0.5, 0, 0.99
                ),
            ),
        ),
        Algorithm(
            "mmea-wi",
            "Evolutionary search by a weighted indicator, which judges a route by its surroundings.",
            "manyways.solver.evolution.methods.mmea_wi",
            (
                _PAIRED,
                EVALUATIONS,
                _GUIDED,
                Option("archive_mating", "number", "The chance that parents come from the archive.", 0.4, 0, 1),
            ),
        ),
        Algorithm(
            "moead-ad",
            "Evolutionary search by decomposition, in which each trade-off keeps routes that lie far apart.",
            "manyways.solver.evolution.methods.moead_ad",
            (
                POPULATION,
                EVALUATIONS,
                _GUIDED,
                Option("neighbourhood", "number", "The nearest share of the population, which competes.", 0.1, 0, 1),
            ),
        ),
        Algorithm(
            "wolf-pack",
            "A wolf pack that searches via points and objective weights on shrinking grids.",
            "manyways.solver.evolution.methods.wolf_pack",
            (
                POPULATION,
                EVALUATIONS,
                Option("neighbourhood_raid", "boolean", "Raid towards the best neighbour, not the best of all.", False),
            ),
        ),
        Algorithm(
            "nsga2", "NSGA-II: a baseline that loses ties.", "manyways.solver.evolution.methods.nsga2", _BASELINE
        ),
        Algorithm(
            "nsga2-ses",
            "NSGA-II with the special environmental selection: a baseline that keeps ties.",
            "manyways.solver.evolution.methods.nsga2_ses",
            _BASELINE,
        ),
    )
}
