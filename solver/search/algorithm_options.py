"""The options of each algorithm. They stand apart from the algorithms, so that checking a request loads none."""

from dataclasses import dataclass, replace
from typing import Self

from manyways.solver.search.options import Options, option

_GUIDED = "Guide the search by shortest paths, and keep every optimal route met."


def _population(remark: str = "") -> int | None:
    return option(f"How many routes make a generation.{remark}", minimum=2, maximum=20_000)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class EvolutionOptions(Options):
    population: int | None = _population()
    evaluations: int | None = option("How many routes may be evaluated.", minimum=1, maximum=10**12)

    def with_defaults(self, population: int, evaluations: int) -> Self:
        """These options, with a map's own budget for whichever of the two the user left out."""
        return replace(self, population=self.population or population, evaluations=self.evaluations or evaluations)


@dataclass(frozen=True)
class GuidedOptions(EvolutionOptions):
    guided: bool = option(_GUIDED, True, routes_only=True)


@dataclass(frozen=True)
class PairwiseOptions(GuidedOptions):
    """Of an algorithm that holds tables of all pairs of its population."""

    population: int | None = _population(" At most 1,000 are used.")


@dataclass(frozen=True)
class MmeaSesOptions(GuidedOptions):
    guided: bool = option("Guide the search by shortest paths. False runs the paper's method.", True, routes_only=True)
    patience: int | None = option("A guided search stops after so many evaluations that find nothing new.", minimum=1)


@dataclass(frozen=True)
class CommeaOptions(PairwiseOptions):
    epsilon: float = option("How much worse an alternative may be: 0.1 is 10%.", 0.1, minimum=0, maximum=10)
    max_overlap: float = option(
        "How much of an alternative may run near a better route.", 0.5, minimum=0, maximum=0.99, routes_only=True
    )


@dataclass(frozen=True)
class MmeaWiOptions(PairwiseOptions):
    archive_mating: float = option("The chance that parents come from the archive.", 0.4, minimum=0, maximum=1)


@dataclass(frozen=True)
class MoeadAdOptions(GuidedOptions):
    neighbourhood: float = option("The nearest share of the population, which competes.", 0.1, minimum=0, maximum=1)


@dataclass(frozen=True)
class WolfPackOptions(EvolutionOptions):
    neighbourhood_raid: bool = option("Raid towards the best neighbour, not the best of all.", False)


@dataclass(frozen=True)
class Nsga2Options(GuidedOptions):
    guided: bool = option(_GUIDED, False, routes_only=True)
