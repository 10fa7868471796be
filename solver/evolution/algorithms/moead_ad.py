"""MOEA/D-AD (Tanabe and Ishibuchi 2018): a subproblem keeps any number of solutions, if they lie far apart."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from manyways.solver.evolution.on_routes import search_routes
from manyways.solver.evolution.selection.dominance import on_front, spans
from manyways.solver.evolution.selection.weight_vectors import spread_weights
from manyways.solver.evolution.spaces.space import P, Space
from manyways.solver.kernels.arrays import Bools, Floats, Integers
from manyways.solver.routes.farthest import farthest_points
from manyways.solver.search.algorithm_options import MoeadAdOptions

_MOST_PAIRS = 2_000_000  # distances between children and members in one batch
_LEAST_WEIGHT = 1e-4  # so that no objective is ignored altogether


def evolve(space: Space[P], options: MoeadAdOptions) -> Iterator[P]:
    """Children are made N / 2 at a time, and admitted one by one. The population has no fixed size.

    `subproblems[i]` is the weight vector of member i, and `ideal` the least of each objective so far.
    """
    population = space.sample(space.size)
    weights = spread_weights(population.costs.shape[1], space.size)
    subproblems = np.arange(len(population)) % len(weights)
    ideal = population.costs.min(axis=0)
    while space.remaining:
        yield population
        size = len(population)
        batch = max(1, min(space.size // 2, _MOST_PAIRS // size))
        mothers = space.rng.integers(size, size=batch)
        children = space.vary(population, mothers, (mothers + space.rng.integers(1, max(size, 2), size=batch)) % size)
        least, scale = population.costs.min(axis=0), spans(population.costs)
        subproblems = np.concatenate([subproblems, assign((children.costs - least) / scale, weights)])
        population += children
        ideal = np.minimum(ideal, children.costs.min(axis=0))
        tchebycheff = ((population.costs - ideal) / scale * weights[subproblems].clip(_LEAST_WEIGHT)).max(axis=1)
        nearest = max(1, int(options.neighbourhood * size))
        alive = add_and_delete(space.distances(children, population), subproblems, tchebycheff, nearest)
        population, subproblems = population[alive], subproblems[alive]
    yield _sparse(space, population[on_front(population.costs)].distinct())


def assign(costs: Floats, weights: Floats) -> Integers:
    """For each row, the weight vector at the least perpendicular distance: the one that it projects farthest onto."""
    directions = weights / np.linalg.norm(weights, axis=1, keepdims=True)
    return np.abs(np.einsum("ik,jk->ij", costs, directions)).argmax(axis=1)  # type: ignore[no-any-return]


def add_and_delete(distances: Floats, subproblems: Integers, values: Floats, nearest: int) -> Bools:
    """Which remain after Algorithm 1, lines 10 to 17. The children come last, and `distances` has a row for each."""
    first = len(values) - len(distances)
    alive = np.arange(len(values)) < first
    reach = np.partition(distances[:, :first], nearest - 1)[:, nearest - 1 : nearest]
    neighbours = (distances <= reach) & (subproblems[first:, None] == subproblems)
    for child, near in enumerate(neighbours, first):
        competitors = (near & alive).nonzero()[0]
        replaced = competitors[values[competitors] >= values[child]]
        alive[replaced] = False
        alive[child] = len(replaced) > 0 or len(competitors) == 0
    return alive


def _sparse(space: Space[P], front: P) -> P:
    """Algorithm 3: N solutions, each as far as can be from those before it."""
    if len(front) <= space.size:
        return front
    first = int(space.rng.integers(len(front)))
    chosen = farthest_points(len(front), space.size, lambda i: space.distances(front[i : i + 1], front)[0], first)
    return front[np.array(chosen)]


search = partial(search_routes, "moead-ad", evolve)
