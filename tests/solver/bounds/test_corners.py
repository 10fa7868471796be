import itertools

import numpy as np
import pytest

from manyways.solver.bounds.corner_index import find_each, index_corners, lane_weights
from manyways.solver.bounds.corners import Feasible, corners_of, cut_by, gap_of
from manyways.solver.front.covering import covering
from manyways.solver.front.dominance import non_dominated


def unbounded(objectives, weights=None):
    weights = np.empty((0, objectives)) if weights is None else weights
    return Feasible(np.ones(objectives, np.int64), np.full(objectives, 2**62 - 1), weights, np.zeros(len(weights)))


def some_points(objectives, seed, count=25, highest=6):
    points = np.random.default_rng(seed).integers(1, highest, (count, objectives))
    return points[non_dominated(points, objectives)]


@pytest.mark.parametrize(("objectives", "seed"), list(itertools.product(range(2, 6), range(4))))
def test_below_the_corners_lies_just_what_no_point_weakly_dominates(objectives, seed):
    points, feasible = some_points(objectives, seed), unbounded(objectives)
    costs = np.array(list(itertools.product(range(1, 7), repeat=objectives)))
    expected = ~(points[:, None] <= costs).all(axis=2).any(axis=0)
    in_two_steps = cut_by(points[1::2], corners_of(points[::2], feasible), feasible)
    for corners in (corners_of(points, feasible), in_two_steps):
        assert ((costs < corners[:, None]).all(axis=2).any(axis=0) == expected).all()


def test_the_gap_is_the_factor_by_which_the_widest_corner_must_shrink():
    points = np.array([[1000, 3000], [3000, 1000]])
    feasible = Feasible(np.array([1000, 1000]), np.full(2, 2**62 - 1), np.ones((1, 2)), np.array([4000.0]))
    assert gap_of(corners_of(points, feasible), feasible) == pytest.approx(0.5, rel=1e-4)
    assert gap_of(corners_of(points[:1], feasible), feasible) == pytest.approx(2, rel=1e-4)
    free = feasible._replace(lowest=np.array([1000, 0]))
    assert gap_of(corners_of(points, free), free) == np.inf


@pytest.mark.parametrize(("objectives", "corners"), [(2, 1), (2, 300), (3, 5), (4, 1000)])
def test_the_index_finds_a_corner_just_when_a_scan_does(objectives, corners):
    rng = np.random.default_rng(corners)
    feasible = unbounded(objectives, rng.integers(5, size=(20, objectives)).astype(float))
    costs, asked = rng.integers(1, 100, (corners, objectives)), rng.integers(1, 110, (2000, objectives))
    lanes = lane_weights(feasible)
    values, found = ((asked - 1) @ lanes + rng.integers(30, size=(2000, 1)) * (lanes[0] > 1)), np.empty(2000, bool)
    find_each(index_corners(costs, feasible), values.astype(np.float32), found)
    assert (found == (values[:, None] <= (costs - 1) @ lanes).all(axis=2).any(axis=1)).all()


@pytest.mark.parametrize(("objectives", "gap"), list(itertools.product([2, 3, 5], [0, 0.05, 0.5])))
def test_a_covering_covers(objectives, gap):
    points = some_points(objectives, 0, 3000, 1000) - 1
    chosen, reached = covering(points, gap)
    assert reached <= gap
    assert (points[chosen, None] <= points * (1 + reached)).all(axis=2).any(axis=0).all()
