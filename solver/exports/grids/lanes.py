"""A route as a line beside its cells' centres."""

import numpy as np
from numpy.typing import NDArray

from manyways.solver.kernels.arrays import Indices


def in_lane(cells: Indices, shift: float) -> NDArray[np.float64]:
    """The corners of the line that runs `shift` cells to one side of the route."""
    if len(cells) < 2:
        return cells.astype(np.float64)
    steps = np.diff(cells, axis=0)
    corners = cells[np.concatenate(([True], (steps[1:] != steps[:-1]).any(axis=1), [True]))].astype(np.float64)
    legs = np.diff(corners, axis=0)
    normals = legs[:, ::-1] * (1, -1) / np.hypot(*legs.T)[:, None]
    before, after = np.vstack((normals[:1], normals)), np.vstack((normals, normals[-1:]))
    # The mitre of each corner. Its length is capped, as it would be infinite where a route turns back.
    mitres = (before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.5)[:, None]
    line: NDArray[np.float64] = corners + shift * mitres
    return line
