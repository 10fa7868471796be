"""The two-objective imbalanced distance minimisation problems (Liu and others 2020), and IDMP_e (Li and others 2022).

The objectives are the distances in x1 to the two ends of a segment, on the left or on the right, plus that side's
penalty for missing it in x2. The right one is harder to find. IDMP_e raises some regions, whose sets become local.
"""

from collections.abc import Callable, Sequence

import numpy as np

from manyways.solver.evolution.problems.problem import Problem, Subset, segment
from manyways.solver.kernels.arrays import Floats

Penalty = Callable[[Floats, Floats], Floats]  # of the offsets in x1 and x2 from the segment's middle


def _imbalanced(
    left: Penalty, right: Penalty, subsets: Sequence[Subset], steps: tuple[float, float] = (np.inf, np.inf)
) -> Problem:
    """Both objectives rise by 0.01 for each variable that is above its entry in `steps`."""

    def evaluate(x: Floats) -> Floats:
        sides = [
            np.abs(offsets[:, :1] + [0.1, -0.1]) + penalty(offsets[:, 0], offsets[:, 1])[:, None]
            for offsets, penalty in ((x + 0.5, left), (x - 0.5, right))
        ]
        return np.minimum(*sides) + 0.01 * (x > steps).sum(axis=1, keepdims=True)  # type: ignore[no-any-return]

    return Problem([(-1, 1)] * 2, evaluate, subsets)


def _power(scale: float, exponent: float, slant: float = 0) -> Penalty:
    return lambda along, across: scale * np.abs(across + slant * along) ** exponent


def _ripples(frequency: float, bowl: float = 0) -> Penalty:
    return lambda along, across: 100 * (bowl * across**2 + 1 - np.cos(2 * np.pi * frequency * across))


def _at(x1: float, x2: float, slant: float = 0, local: bool = False) -> Subset:
    return segment((x1 - 0.1, x2 + 0.1 * slant), (x1 + 0.1, x2 - 0.1 * slant), local)


_LEFT, _RIGHT, _RAISED_RIGHT = _at(-0.5, -0.5), _at(0.5, 0.5), _at(0.5, 0.5, local=True)

IDMP = {
    "idmpm2t1": _imbalanced(_power(1, 1), _power(3, 1), [_LEFT, _RIGHT]),
    "idmpm2t2": _imbalanced(_power(100, 2), _power(100, 1.6), [_LEFT, _RIGHT]),
    "idmpm2t3": _imbalanced(_power(100, 2), _power(100, 2, slant=0.4), [_LEFT, _at(0.5, 0.5, slant=0.4)]),
    "idmpm2t4": _imbalanced(_ripples(1, bowl=1), _ripples(4, bowl=1), [_LEFT, _RIGHT]),
    "idmpm2t1_e": _imbalanced(_power(1, 1), _power(3, 1), [_LEFT, _RAISED_RIGHT], steps=(np.inf, 0)),
    "idmpm2t2_e": _imbalanced(_power(100, 2), _power(100, 1.6), [_LEFT, _RAISED_RIGHT], steps=(np.inf, 0)),
    "idmpm2t3_e": _imbalanced(
        _ripples(1),
        _power(100, 2, slant=0.4),
        [_LEFT, _at(-0.5, 0.5), _at(0.5, 0.5, slant=0.4, local=True)],
        steps=(0, np.inf),
    ),
    "idmpm2t4_e": _imbalanced(
        _ripples(1),
        _ripples(2),
        [_LEFT, _at(-0.5, 0.5, local=True), *(_at(0.5, x2, local=True) for x2 in (-1, -0.5, 0, 0.5, 1))],
        steps=(0, 0.2),
    ),
}
