from itertools import permutations

import numpy as np
import pytest

from manyways.solver.evolution.waypoints import tours
from manyways.solver.evolution.waypoints.tours import order_bound, short_tour
from manyways.solver.kernels.arrays import UNREACHED


def city_blocks(stops, seed):
    places = np.random.default_rng(seed).integers(100, size=(stops, 2))
    return np.abs(places[:, None] - places).sum(axis=2)


def length(distances, tour):
    return distances[tour[:-1], tour[1:]].sum()


@pytest.mark.parametrize("stops", [3, 4, 6, 8])
def test_the_tour_and_its_bound_are_those_of_brute_force(stops):
    distances = city_blocks(stops, stops)
    best = min(length(distances, [0, *order, stops - 1]) for order in permutations(range(1, stops - 1)))
    assert length(distances, short_tour(distances, np.array([1]))) == order_bound(distances) == best


@pytest.mark.parametrize("seed", range(5))
def test_spanning_trees_never_bound_too_high(seed, monkeypatch):
    distances = city_blocks(13, seed)
    best = order_bound(distances)
    monkeypatch.setattr(tours, "_FEW", 0)
    assert 0.95 * best <= order_bound(distances) <= best


def test_a_tour_of_64_waypoints_is_near_its_bound():
    distances = city_blocks(66, 0)
    tour = short_tour(distances, np.array([1]))
    assert (tour[0], sorted(tour), tour[-1]) == (0, list(range(66)), 65)
    assert order_bound(distances) <= length(distances, tour) <= 1.04 * order_bound(distances)


@pytest.mark.parametrize("unit", [1, 10**14])
def test_the_bound_is_as_tight_for_small_distances_as_for_huge_ones(unit, monkeypatch):
    distances = city_blocks(14, 1) * unit
    best = order_bound(distances)
    monkeypatch.setattr(tours, "_FEW", 0)
    assert 0.999 * best <= order_bound(distances) <= best


@pytest.mark.parametrize("seed", range(8))
def test_distances_may_differ_by_direction_and_some_ways_may_lack(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    distances, zones = city_blocks(8, seed) + rng.integers(60, size=(8, 8)), np.array([0, *rng.integers(2, size=6), 1])
    distances[zones[:, None] > zones] = UNREACHED
    best = min(length(distances.astype(float), [0, *order, 7]) for order in permutations(range(1, 7)))
    assert length(distances, short_tour(distances, np.array([1]))) == order_bound(distances) == best
    monkeypatch.setattr(tours, "_FEW", 0)
    assert 0 < order_bound(distances) <= best
