"""MMEA-WI (Li, Zhang, Wang and Ishibuchi 2021): a solution is as good as its surroundings."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.methods.dominance import on_front
from manyways.solver.evolution.methods.local_convergence import local_convergence
from manyways.solver.evolution.methods.thinning import nearest_sums, thin_by_nearest
from manyways.solver.evolution.methods.weighted_indicator import pressures, select_weighted
from manyways.solver.evolution.spaces.routes import search_routes
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.kernels.arrays import Floats
from manyways.solver.search.algorithm_options import MmeaWiOptions

_NEIGHBOURS = 2  # K of Eq. 10, which the paper leaves open
# As printed, the method misses the paper's own table on IDMP several times over. docs/minimize.md has the reasons.
_NARROWING = 0.15  # of Eq. 8
_SECOND_STAGE = 0.2  # the share of the run after which the archive mates even if it is not full
_BROODS = 4  # to a generation
_LONELIEST = 0.025  # the share of N from which the archive's mothers come
_MATES = 5  # a father is one of this many nearest to the mother
_FAR = 0.007  # from every member of the archive, for an outpost


def evolve(space: Space[P], options: MmeaWiOptions) -> Iterator[P]:
    children = space.sample(space.size)
    population, crowding = _survivors(space, children)
    archive = _archived(space, children)
    brood = max(1, space.size // _BROODS)
    while space.remaining:
        yield archive
        second_stage = len(archive) >= space.size or space.done >= _SECOND_STAGE
        if second_stage and space.rng.random() < options.archive_mating:
            children = _fill_gaps(space, archive + _outposts(space, population, archive), brood)
        else:
            children = space.breed(population, crowding, brood)
        population, crowding = _survivors(space, population + children)
        archive = _archived(space, archive + children)
    yield archive


def _outposts(space: Space[P], population: P, archive: P) -> P:
    """The locally best where the archive has gaps. They may lie by a Pareto set that is harder to reach."""
    best = population[local_convergence(space, population)[0] == 0]
    return best[space.distances(best, archive).min(axis=1) > _FAR]


def _fill_gaps(space: Space[P], archive: P, count: int) -> P:
    """Children of the archive's least crowded members, by Eq. 10, with their neighbours."""
    distances = space.distances(archive, archive)
    loneliest = np.argsort(-nearest_sums(distances, _NEIGHBOURS), kind="stable")[: 1 + int(_LONELIEST * space.size)]
    mothers = space.rng.choice(loneliest, count)
    places = space.rng.integers(1, _MATES + 1, count).clip(max=len(archive) - 1)
    return space.vary(archive, mothers, distances[mothers].argsort(kind="stable")[np.arange(count), places])


def _survivors(space: Space[P], joint: P) -> tuple[P, Floats]:
    """Algorithm 3, and how crowded each survivor is: mating the crowded less keeps a lagging Pareto set alive."""
    joint = joint.distinct()
    distances = space.distances(joint, joint)
    reach = _NARROWING * space.size ** (-1 / space.dimensions) / np.exp(space.done)  # Eq. 8
    weights = 1 / (1 + np.exp(np.minimum(distances / reach, 100)))  # Eq. 7
    kept = select_weighted(pressures(joint.costs), weights, space.size)
    return joint[kept], -nearest_sums(distances[np.ix_(kept, kept)], space.size // 2)


def _archived(space: Space[P], joint: P) -> P:
    """Algorithm 2."""
    front = joint[on_front(joint.costs)].distinct()
    if len(front) <= space.size:
        return front
    return front[thin_by_nearest(space.distances(front, front), space.size, _NEIGHBOURS)]


search = partial(search_routes, "mmea-wi", evolve)
