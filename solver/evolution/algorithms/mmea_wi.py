"""MMEA-WI (Li, Zhang, Wang and Ishibuchi 2021): a solution's fitness is a weighted sum over its neighbours."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.on_routes import search_routes
from manyways.solver.evolution.selection.dominance import on_front
from manyways.solver.evolution.selection.truncation import nearest_sums, truncate_by_nearest
from manyways.solver.evolution.selection.weighted_indicator import fitness_terms, select_weighted
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.kernels.arrays import Floats
from manyways.solver.search.algorithm_options import MmeaWiOptions

_NEIGHBOURS = 2  # K of Eq. 10, which the paper leaves open
# These depart from the paper, whose method as printed misses its own results on IDMP. See docs/minimize.md.
_NARROWING = 0.15  # a factor on the width of Eq. 8
_SECOND_STAGE = 0.2  # the share of the run after which the archive mates even if it is not full
_BATCHES = 4  # a generation's offspring are made and selected in so many batches
_LEAST_CROWDED = 0.025  # the archive's mothers are its least crowded members: this share of N
_MATES = 5  # a father is one of this many nearest to the mother
_FAR = 0.007  # a solution that is farther than this from every member of the archive lies in a gap


def evolve(space: Space[P], options: MmeaWiOptions) -> Iterator[P]:
    """The archive holds at most N mutually non-dominated solutions. The population may keep dominated ones."""
    children = space.sample(space.size)
    population, crowding = _survivors(space, children)
    archive = _archived(space, children)
    batch = max(1, space.size // _BATCHES)
    while space.remaining:
        yield archive
        second_stage = len(archive) >= space.size or space.done >= _SECOND_STAGE
        if second_stage and space.rng.random() < options.archive_mating:
            children = _fill_gaps(space, archive + _in_gaps(space, population, archive), batch)
        else:
            children = space.breed(population, crowding, batch)
        population, crowding = _survivors(space, population + children)
        archive = _archived(space, archive + children)
    yield archive


def _in_gaps(space: Space[P], population: P, archive: P) -> P:
    """The locally non-dominated members in the archive's gaps. They may be near a Pareto set that is hard to reach."""
    best = space.locally_non_dominated(population)
    return best[space.distances(best, archive).min(axis=1) > _FAR]


def _fill_gaps(space: Space[P], archive: P, count: int) -> P:
    """Children of the archive's least crowded members, by Eq. 10, with their neighbours."""
    distances = space.distances(archive, archive)
    least_crowded = np.argsort(-nearest_sums(distances, _NEIGHBOURS), kind="stable")[
        : 1 + int(_LEAST_CROWDED * space.size)
    ]
    mothers = space.rng.choice(least_crowded, count)
    places = space.rng.integers(1, _MATES + 1, count).clip(max=len(archive) - 1)
    return space.vary(archive, mothers, distances[mothers].argsort(kind="stable")[np.arange(count), places])


def _survivors(space: Space[P], joint: P) -> tuple[P, Floats]:
    """Algorithm 3, and how crowded each survivor is: preferring the uncrowded preserves a slow Pareto set."""
    joint = joint.distinct()
    distances = space.distances(joint, joint)
    reach = _NARROWING * space.size ** (-1 / space.dimensions) / np.exp(space.done)  # Eq. 8
    weights = 1 / (1 + np.exp(np.minimum(distances / reach, 100)))  # Eq. 7
    kept = select_weighted(fitness_terms(joint.costs), weights, space.size)
    return joint[kept], -nearest_sums(distances[np.ix_(kept, kept)], space.size // 2)


def _archived(space: Space[P], joint: P) -> P:
    """Algorithm 2."""
    front = joint[on_front(joint.costs)].distinct()
    if len(front) <= space.size:
        return front
    return front[truncate_by_nearest(space.distances(front, front), space.size, _NEIGHBOURS)]


search = partial(search_routes, "mmea-wi", evolve)
