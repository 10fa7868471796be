"""The steps of each algorithm, against the papers' formulas written out plainly."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from manyways.solver.evolution.algorithms.commea import within_epsilon
from manyways.solver.evolution.algorithms.moead_ad import add_and_delete, assign
from manyways.solver.evolution.algorithms.wolf_pack import grids
from manyways.solver.evolution.selection.crowding import crowding_distance, special_crowding
from manyways.solver.evolution.selection.dominance import dominance, raw_fitness
from manyways.solver.evolution.selection.truncation import truncate_by_crowding, truncate_by_nearest
from manyways.solver.evolution.selection.weight_vectors import spread_weights
from manyways.solver.evolution.selection.weighted_indicator import fitness_terms, select_weighted

POINTS = np.random.default_rng(0).random((30, 2))
DISTANCES = cdist(POINTS, POINTS)


def drop_the_least(score, size, kept=0):
    left = list(range(len(POINTS)))
    while len(left) > size:
        left.remove(min(left[kept:], key=lambda i: score(i, [j for j in left if j != i])))
    return left


@pytest.mark.parametrize("kept", [0, 6])
def test_truncation_drops_the_least_harmonic_distance(kept):
    expected = drop_the_least(lambda i, others: len(others) / sum(1 / DISTANCES[i, others]), 10, kept)
    assert truncate_by_crowding(DISTANCES, 10, kept).tolist() == expected


def test_the_archive_drops_the_one_nearest_its_neighbours():
    expected = drop_the_least(lambda i, others: sum(sorted(DISTANCES[i, others])[:2]), 10)
    assert truncate_by_nearest(DISTANCES, 10, 2).tolist() == expected


def test_the_weighted_indicator_is_renewed_after_each_removal():
    costs = np.random.default_rng(1).random((30, 3))
    scaled = (costs - costs.min(axis=0)) / np.ptp(costs, axis=0)
    indicator = (scaled[:, None] - scaled).max(axis=2)
    terms, weights = np.exp(-indicator / 0.05 / np.abs(indicator).max()), 1 / (1 + np.exp(DISTANCES / 0.1))

    def weighted(i, others):
        left = [i, *others]
        return sum(weights[i, j] * sum(terms[k, j] for k in left if k != j) for j in left)

    expected = drop_the_least(lambda i, others: -weighted(i, others), 20)
    assert select_weighted(fitness_terms(costs), weights, 20).tolist() == expected


def test_a_child_goes_to_the_weights_at_the_least_perpendicular_distance():
    weights = spread_weights(2, 7)
    feet = [np.outer(POINTS @ w / (w @ w), w) for w in weights]
    expected = np.argmin([np.linalg.norm(POINTS - foot, axis=1) for foot in feet], axis=0)
    assert assign(POINTS, weights).tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("place", "subproblem", "value", "left"),
    [
        pytest.param(0.1, 0, 4, [1, 2, 3], id="a winner replaces its neighbour, but not a worse one far away"),
        pytest.param(0.1, 0, 6, [0, 1, 2], id="a loser is turned away"),
        pytest.param(5.1, 0, 99, [0, 1, 2, 3], id="an explorer enters however bad it is"),
    ],
)
def test_addition_and_deletion(place, subproblem, value, left):
    distances = np.abs(np.array([[0, 5, 10, place]]) - place)
    alive = add_and_delete(distances, np.array([0, 1, 0, subproblem]), np.array([5.0, 1, 9, value]), nearest=1)
    assert np.flatnonzero(alive).tolist() == left


@pytest.mark.parametrize(("objectives", "most", "rows"), [(1, 9, 1), (2, 100, 100), (3, 100, 91), (7, 2, 7)])
def test_weights(objectives, most, rows):
    weights = spread_weights(objectives, most)
    assert len(np.unique(weights, axis=0)) == len(weights) == rows
    assert np.allclose(weights.sum(axis=1), 1)


def test_raw_fitness_adds_the_strengths_of_those_that_dominate():
    costs = np.array([[1.0, 1], [1, 1], [1, 2], [3, 3], [0, 9]])
    assert raw_fitness(dominance(costs, costs)).tolist() == [0, 0, 4, 5, 0]


def test_epsilon_widens_the_front_also_below_zero():
    assert within_epsilon(np.array([[10.0, 10], [10.9, 10.9], [11.1, 11.1]]), 0.1).tolist() == [True, True, False]
    assert within_epsilon(np.array([[-10.0, -10], [-9.1, -9.1], [-8.9, -8.9]]), 0.1).tolist() == [True, True, False]


def test_special_crowding_distance():
    genes, costs = np.array([[0.0], [0.1], [0.2], [1]]), np.array([[0.0, 10], [1, 9], [2, 8], [10, 0]])
    assert np.allclose(crowding_distance(genes, None), [0.2, 0.2, 0.9, 1.6])
    assert np.allclose(crowding_distance(costs, (1, 0)), [0.5, 0.2, 0.9, 0.5])
    assert np.allclose(special_crowding(genes, costs), [0.2, 0.2, 0.9, 1.6])


def test_a_grid_has_one_random_tick_in_each_step_and_the_wolf_s_own():
    grid = grids(np.array([[50.0, 70]]), 10, 25, np.random.default_rng(0))[0]
    assert len(np.unique(grid, axis=0)) == 25
    for ticks, centre in zip(grid.T, (50, 70), strict=True):
        assert centre in ticks
        assert ((np.unique(ticks[ticks != centre]) - centre) // 10).tolist() == [-2, -1, 0, 1]
