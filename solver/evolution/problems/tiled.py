"""Problems whose Pareto set is one shape, repeated on a grid."""

from functools import partial
from itertools import product

import numpy as np
from scipy.spatial.distance import cdist

from manyways.solver.evolution.problems.problem import Problem, Subset, segment
from manyways.solver.kernels.arrays import Floats


def sym_part(angle: float) -> Problem:
    """Nine segments of length 2, ten apart, turned by `angle` (Rudolph, Naujoks and Preuss 2007)."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])

    def evaluate(x: Floats) -> Floats:
        turned = x @ turn.T
        along, across = (turned - 10 * np.sign(turned) * (np.abs(turned) > 5)).T
        return np.column_stack([(along + 1) ** 2 + across**2, (along - 1) ** 2 + across**2])

    ends = [np.array([[x - 1, y], [x + 1, y]]) @ turn for x, y in product((-10, 0, 10), repeat=2)]
    return Problem([(-20, 20)] * 2, evaluate, [segment(*pair) for pair in ends])


def omni_test(variables: int = 3) -> Problem:
    """3 ** variables diagonal segments (Deb and Tiwari 2008)."""

    def evaluate(x: Floats) -> Floats:
        return np.column_stack([np.sin(np.pi * x).sum(axis=1), np.cos(np.pi * x).sum(axis=1)])

    corners = np.array(list(product((1.0, 3.0, 5.0), repeat=variables)))
    return Problem([(0, 6)] * variables, evaluate, [segment(corner, corner + 0.5) for corner in corners])


def multi_polygon(variables: int = 10, objectives: int = 3) -> Problem:
    """Four regular polygons in a plane of the space (Ishibuchi, Peng and Shang 2019).

    Objective i is the distance to the nearest i-th corner. A point (a, b) of the plane is (a, b, a, b, ...).
    """
    angles = 2 * np.pi * np.arange(1, objectives + 1) / objectives
    shape = np.column_stack([np.sin(angles), np.cos(angles)])
    plane = np.arange(variables) % 2
    polygons = [(shape + centre)[:, plane] for centre in product((0, 5), repeat=2)]

    def evaluate(x: Floats) -> Floats:
        return np.minimum.reduce([cdist(x, corners) for corners in polygons])  # type: ignore[no-any-return]

    return Problem([(-50, 50)] * variables, evaluate, [Subset(partial(_inside, corners)) for corners in polygons])


def _inside(corners: Floats, shares: Floats) -> Floats:
    """Points spread evenly over a regular polygon: a sunflower's spiral, stretched from the centre to the rim."""
    turns = np.arange(len(shares)) * (np.sqrt(5) - 1) / 2 % 1 * len(corners)
    side, along = turns.astype(int), turns[:, None] % 1
    rim = corners[side] * (1 - along) + corners[(side + 1) % len(corners)] * along
    centre = corners.mean(axis=0)
    return centre + np.sqrt(shares)[:, None] * (rim - centre)  # type: ignore[no-any-return]
