"""How far a route that may cost a little more can depart from a known one."""

from collections.abc import Iterator, Sequence

import numpy as np

from manyways.solver.kernels.arrays import Integers
from manyways.solver.network.grids.grid import Window
from manyways.solver.network.problem import Allowance, Problem


def outermost(problem: Problem, moves: int, least_steps: Integers, allowances: Sequence[Allowance]) -> Window:
    """A window that holds every route which `allowances` allow."""
    corners = np.array([box for each in allowances for box in _boxes(problem, moves, least_steps, each)])
    around = Window(*corners[:, :2].min(axis=0).tolist(), *corners[:, 2:].max(axis=0).tolist())
    return clipped(around, problem.whole_map)


def _boxes(problem: Problem, moves: int, least_steps: Integers, allowance: Allowance) -> Iterator[Window]:
    """For each leg, a window that no way can leave, as every step weighs something."""
    weights, legs, spare = allowance
    whole, least_step = problem.whole_map, weights @ least_steps.min(axis=1)
    for leg in legs:
        allowed = problem.evaluate(leg) @ weights + spare
        steps = int(min(allowed / least_step, 4.0 * (whole.right + whole.bottom))) if least_step else 4 * sum(whole)
        (y, x), (to_y, to_x) = divmod(int(leg[0]), whole.right), divmod(int(leg[-1]), whole.right)
        across, down = abs(x - to_x), abs(y - to_y)
        if len(problem.goals) > 1:  # the leg may end elsewhere
            wider = higher = steps
        elif moves == 4:
            wider = higher = (steps - across - down) // 2
        else:
            wider, higher = (steps - across) // 2, (steps - down) // 2
        wider, higher = max(wider, 0) + 1, max(higher, 0) + 1
        yield Window(min(x, to_x) - wider, min(y, to_y) - higher, max(x, to_x) + wider + 1, max(y, to_y) + higher + 1)
        ys, xs = divmod(leg, whole.right)
        yield Window(int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)


def clipped(window: Window, frame: Window) -> Window:
    return Window(*map(max, window[:2], frame[:2]), *map(min, window[2:], frame[2:]))
