from itertools import pairwise, permutations

import numpy as np
import pytest

from manyways.solver.search.held_karp import tour_bound


def best_tour(distances):
    goal, start = len(distances) - 2, len(distances) - 1
    return min(sum(distances[leg] for leg in pairwise([start, *order, goal])) for order in permutations(range(goal)))


def distances_between(rng, waypoints):
    places = rng.integers(1000, size=(waypoints + 2, 2))
    return np.abs(places[:, None] - places).sum(axis=2)


@pytest.mark.parametrize("waypoints", range(8))
def test_the_bound_is_close_where_the_two_ways_differ_by_what_their_ends_cost(waypoints):
    rng = np.random.default_rng(waypoints)
    distances = distances_between(rng, waypoints) + rng.integers(500, size=waypoints + 2)
    np.fill_diagonal(distances, 0)
    assert 0.95 * best_tour(distances) <= tour_bound(distances) <= best_tour(distances)


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_holds_where_the_two_ways_are_unrelated(seed):
    distances = np.random.default_rng(seed).integers(1000, size=(2 + seed % 7,) * 2)
    np.fill_diagonal(distances, 0)
    assert 0 <= tour_bound(distances) <= best_tour(distances)
