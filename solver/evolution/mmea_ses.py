"""MMEA-SES: Algorithm 1 of the paper as it is written, and the guided form that is the default."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.breeder import Breeder
from manyways.solver.evolution.encoding import Routes, concatenate
from manyways.solver.evolution.route_space import RouteSpace
from manyways.solver.evolution.selection import environmental_selection, tournament
from manyways.solver.evolution.split import solve_by_legs
from manyways.solver.kernels.arrays import UNREACHED
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.search.algorithm_options import MmeaSesOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome


def search(
    graph: CostGraph, options: MmeaSesOptions, seed: int, budget: Budget, known: Outcome | None = None
) -> Outcome:
    """`known` is what an exact search has proved before it stopped."""
    guided = options.guided
    optimiser = partial(guided_generations, patience=options.patience) if guided else generations
    return solve_by_legs("mmea-ses", graph, optimiser, options, seed, budget, guided, known)


def generations(space: RouteSpace) -> Iterator[Routes]:
    """Algorithm 1. The split makes the final archive of the last population."""
    size = space.population
    population, fitness = environmental_selection(space, space.sample(min(size, space.remaining)), size)
    while True:
        yield population
        mothers, fathers = tournament(space.rng, fitness, 2 * min(size, space.remaining)).reshape(2, -1)
        offspring = space.vary(population, mothers, fathers)
        population, fitness = environmental_selection(space, concatenate([population, offspring]), size)


def guided_generations(space: RouteSpace, patience: int | None) -> Iterator[Routes]:
    """Algorithm 1 with guided operators, and an archive that sees every route and breeds too."""
    size, breeder = space.population, Breeder(space)
    joint = offspring = space.scout(min(size, space.remaining))
    improved = space.evaluations
    while True:
        if breeder.keep(offspring):
            improved = space.evaluations
        population, fitness = environmental_selection(space, joint, size)
        yield population
        if space.evaluations - improved >= (patience or _patience(space, population, improved)):
            return
        mothers, fathers = tournament(space.rng, fitness, 2 * min(size, space.remaining)).reshape(2, -1)
        offspring = breeder.add_to(space.vary_guided(population, np.sort(mothers), fathers))
        joint = concatenate([population, offspring.head(size * 5 // 4)])


def _patience(space: RouteSpace, population: Routes, improved: int) -> float:
    """As long again as it took to get here, and longer the more there is to search."""
    members, links = space.archive.counts[0], len(population.links) / population.size
    if (space.terrain.graph.limits < UNREACHED - 1).any():  # the way to a route within them may lead over them
        members += space.population
    nearby = min(60 * links * members, 300 * members + 20_000)
    return max(improved, nearby + min(20 * len(space.network.cells), 100_000))
