"""NSGA-II with MMEA-SES's environmental selection (Yao and others 2022, section 4.4)."""

from collections.abc import Iterator
from functools import partial

from manyways.solver.evolution.algorithms import nsga2
from manyways.solver.evolution.on_routes import search_routes
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.search.algorithm_options import Nsga2Options


def evolve(space: Space[P], options: Nsga2Options) -> Iterator[P]:
    return nsga2.evolve(space, options, space.special_selection)


search = partial(search_routes, "nsga2-ses", evolve)
