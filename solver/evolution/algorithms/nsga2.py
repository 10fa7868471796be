"""NSGA-II (Deb and others 2002): the baseline, which does not try to keep ties."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.on_routes import search_routes
from manyways.solver.evolution.selection.crowding import best_first, crowding_distance
from manyways.solver.evolution.selection.dominance import on_front
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.search.algorithm_options import Nsga2Options


def evolve(space: Space[P], options: Nsga2Options, preselect: Callable[[P], P] = lambda joint: joint) -> Iterator[P]:
    """The population is always sorted by rank and crowding distance, so a member's index is its fitness.

    `preselect` is applied to parents and children together, before NSGA-II's own selection.
    """

    def survivors(joint: P) -> P:
        joint = preselect(joint)
        return joint[
            best_first(joint.costs, lambda front: crowding_distance(joint.costs[front], (np.inf, np.inf)), space.size)
        ]

    population = survivors(space.sample(space.size))
    while space.remaining:
        yield population
        population = survivors(
            population + space.breed(population, np.arange(len(population), dtype=float), space.size)
        )
    yield population[on_front(population.costs)].distinct()


search = partial(search_routes, "nsga2", evolve)
