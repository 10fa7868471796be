"""MMF1 to MMF8 (Yue, Qu and Liang 2018).

Each has a valley x2 = curve(x1). Most repeat it higher up, and mirror it in x1.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from manyways.solver.evolution.problems.problem import Problem, Subset
from manyways.solver.kernels.arrays import Bools, Floats

Curve = Callable[[Floats], Floats]
Span = tuple[float, float]


def _valley(
    bounds: tuple[Span, Span],
    first: Curve,
    front: Curve,
    curve: Curve,
    penalty: Curve = lambda miss: 2 * miss**2,
    lift: float = 0,
    is_lifted: Callable[[Floats, Floats], Bools] | None = None,
    mirrored: bool = True,
) -> Problem:
    """f1 = first(x1), and f2 = front(f1) + penalty(x2 - curve(x1)), with `lift` taken off x2 where `is_lifted`."""

    def evaluate(x: Floats) -> Floats:
        x1, x2 = x.T
        lowered = x2 if is_lifted is None else x2 - lift * is_lifted(x1, x2)
        f1 = first(x1)
        return np.column_stack([f1, front(f1) + penalty(lowered - curve(x1))])

    def points(low: float, high: float, up: float, shares: Floats) -> Floats:
        x1 = low + shares * (high - low)
        return np.column_stack([x1, curve(x1) + up])

    low, high = bounds[0]
    spans = [(low, (low + high) / 2), ((low + high) / 2, high)] if mirrored else [(low, high)]
    return Problem(bounds, evaluate, [Subset(partial(points, *span, up)) for up in sorted({0, lift}) for span in spans])


def _from_two(x1: Floats) -> Floats:
    return np.abs(x1 - 2)


def _convex(f1: Floats) -> Floats:
    return 1 - np.sqrt(f1)


def _wave(x1: Floats) -> Floats:
    return np.sin(6 * np.pi * _from_two(x1) + np.pi)


def _swelling_wave(x1: Floats) -> Floats:
    f1 = _from_two(x1)
    return (0.3 * f1**2 * np.cos(24 * np.pi * f1 + 4 * np.pi) + 0.6 * f1) * _wave(x1)


def _rippled(miss: Floats) -> Floats:
    return 2 * (4 * miss**2 - 2 * np.cos(20 * miss * np.pi / math.sqrt(2)) + 2)  # type: ignore[no-any-return]


_waves = partial(_valley, first=_from_two, front=_convex, curve=_wave)
_roots = partial(_valley, first=np.abs, front=_convex, curve=np.sqrt, penalty=_rippled, mirrored=False)

MMF = {
    "mmf1": _waves(((1, 3), (-1, 1))),
    "mmf2": _roots(((0, 1), (0, 2)), lift=1, is_lifted=lambda x1, x2: x2 > 1),
    "mmf3": _roots(((0, 1), (0, 1.5)), lift=0.5, is_lifted=lambda x1, x2: (x2 >= 1) | ((x2 > 0.5) & (x1 <= 0.25))),
    "mmf4": _valley(
        ((-1, 1), (0, 2)),
        first=np.abs,
        front=lambda f1: 1 - f1**2,
        curve=lambda x1: np.sin(np.pi * np.abs(x1)),
        lift=1,
        is_lifted=lambda x1, x2: x2 > 1,
    ),
    "mmf5": _waves(((1, 3), (-1, 3)), lift=2, is_lifted=lambda x1, x2: x2 > 1),
    "mmf6": _waves(((1, 3), (-1, 2)), lift=1, is_lifted=lambda x1, x2: (x2 > 1) | ((x2 > 0) & (_wave(x1) < 0))),
    "mmf7": _waves(((1, 3), (-1, 1)), curve=_swelling_wave, penalty=np.square),
    "mmf8": _valley(
        ((-np.pi, np.pi), (0, 9)),
        first=lambda x1: np.sin(np.abs(x1)),
        front=lambda f1: np.sqrt(1 - f1**2),
        curve=lambda x1: np.sin(np.abs(x1)) + np.abs(x1),
        lift=4,
        is_lifted=lambda x1, x2: x2 > 4,
    ),
}
