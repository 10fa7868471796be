"""The windows in which alternatives are sought. They may lie outside the region of the optimal routes."""

from collections.abc import Iterator, Sequence

import numpy as np

from manyways.solver.alternatives.legs import legs_of
from manyways.solver.kernels.arrays import Floats, Indices
from manyways.solver.network.grids.grid import Window, cell_count
from manyways.solver.network.problem import Problem

Allowance = tuple[Floats, Indices, float]  # weights, a route, and how much more than that a route may weigh


def windows(problem: Problem, allowances: Sequence[Allowance]) -> Iterator[tuple[Window, bool]]:
    """Ever larger windows that hold the routes, and whether each is the last, which holds all that is allowed."""
    width = problem.whole_map.right
    y, x = divmod(np.concatenate([cells for _, cells, _ in allowances]), width)
    corners = np.array([box for allowance in allowances for box in _boxes(problem, *allowance)])
    most = _clipped(
        Window(*corners[:, :2].min(axis=0).tolist(), *corners[:, 2:].max(axis=0).tolist()), problem.whole_map
    )
    for window in problem.windows():
        window = _clipped(window, most)
        if 2 * cell_count(window) > cell_count(most):
            break
        if window.left <= x.min() and x.max() < window.right and window.top <= y.min() and y.max() < window.bottom:
            yield window, False
    yield most, True


def _boxes(problem: Problem, weights: Floats, cells: Indices, spare: float) -> Iterator[Window]:
    """For each leg, a window that no way can leave, as every step weighs something."""
    whole, least_step = problem.whole_map, weights @ problem.least_steps.min(axis=1)
    for leg in legs_of(problem, cells):
        allowed = problem.evaluate(leg) @ weights + spare
        steps = int(min(allowed / least_step, 4.0 * (whole.right + whole.bottom))) if least_step else 4 * sum(whole)
        (y, x), (to_y, to_x) = divmod(int(leg[0]), whole.right), divmod(int(leg[-1]), whole.right)
        across, down = abs(x - to_x), abs(y - to_y)
        if len(problem.goals) > 1:  # the leg may end elsewhere
            wider = higher = steps
        elif problem.query.moves == 4:
            wider = higher = (steps - across - down) // 2
        else:
            wider, higher = (steps - across) // 2, (steps - down) // 2
        wider, higher = max(wider, 0) + 1, max(higher, 0) + 1
        yield Window(min(x, to_x) - wider, min(y, to_y) - higher, max(x, to_x) + wider + 1, max(y, to_y) + higher + 1)
        ys, xs = divmod(leg, whole.right)
        yield Window(int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)


def _clipped(window: Window, frame: Window) -> Window:
    return Window(*map(max, window[:2], frame[:2]), *map(min, window[2:], frame[2:]))
