"""MMEA-SES (Yao, Li, Pan and Wang 2022): Algorithm 1 as it is written, and the guided form that is the default."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.encoding.routes import Routes, concatenate
from manyways.solver.evolution.selection.tournament import tournament
from manyways.solver.evolution.spaces.guided_offspring import GuidedOffspring
from manyways.solver.evolution.spaces.leg import Leg
from manyways.solver.evolution.waypoints.split import solve_by_legs
from manyways.solver.kernels.arrays import UNREACHED
from manyways.solver.network.problem import Problem
from manyways.solver.search.algorithm_options import MmeaSesOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome


def search(
    problem: Problem, options: MmeaSesOptions, seed: int, budget: Budget, known: Outcome | None = None
) -> Outcome:
    """`known` is what an exact search has proved before it stopped."""
    optimiser = partial(guided_generations, patience=options.patience) if options.guided else generations
    return solve_by_legs("mmea-ses", problem, optimiser, options, seed, budget, options.guided, known)


def generations(leg: Leg) -> Iterator[Routes]:
    """Algorithm 1. Each population is distinct routes, the best of parents and offspring by rank and then fitness.

    `solve_by_legs` adds the last one to the archive.
    """
    size = leg.population
    population, fitness = leg.survivors(leg.sample(min(size, leg.remaining)), size)
    while True:
        yield population
        mothers, fathers = tournament(leg.rng, fitness, 2 * min(size, leg.remaining)).reshape(2, -1)
        offspring = leg.vary(population, mothers, fathers)
        population, fitness = leg.survivors(concatenate([population, offspring]), size)


def guided_generations(leg: Leg, patience: int | None) -> Iterator[Routes]:
    """Algorithm 1 with guided operators, and with parents from the archive too.

    At each yield the archive holds every non-dominated route evaluated so far, and `improved` is the count of
    evaluations when it last gained one.
    """
    size, guided = leg.population, GuidedOffspring(leg)
    joint = offspring = leg.sample_guided(min(size, leg.remaining))
    improved = leg.evaluations
    while True:
        if guided.archive(offspring):
            improved = leg.evaluations
        population, fitness = leg.survivors(joint, size)
        yield population
        if leg.evaluations - improved >= (patience or _patience(leg, population, improved)):
            return
        mothers, fathers = tournament(leg.rng, fitness, 2 * min(size, leg.remaining)).reshape(2, -1)
        offspring = guided.add_to(leg.vary_guided(population, np.sort(mothers), fathers))
        joint = concatenate([population, offspring.head(size * 5 // 4)])


def _patience(leg: Leg, population: Routes, improved: int) -> float:
    """How many evaluations may find nothing new: as many as came before, or more for a large archive or map."""
    members, arcs = leg.archive.counts.routes, len(population.arcs) / population.size
    # Under limits, the way to a new route may lead through routes that the archive refuses.
    if (leg.network.limits < UNREACHED - 1).any():
        members += leg.population
    nearby = min(60 * arcs * members, 300 * members + 20_000)
    return max(improved, nearby + min(20 * len(leg.network.node_cells), 100_000))
