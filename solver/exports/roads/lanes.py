"""Routes side by side where they share a street, and on its middle where they are alone."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from manyways.maps import RoadMap
from manyways.solver.kernels.arrays import Floats

_STEP = 0.75  # points between the samples of a line
_MOST_SAMPLES = 20_000


def lane_numbers(map: RoadMap, groups: Sequence[set[int]]) -> list[dict[int, float]]:
    """For each group of edges, by edge: how many lanes it lies to the right of the street's middle."""
    takers: dict[int, list[int]] = defaultdict(list)
    for group, edges in enumerate(groups):
        for edge in edges:
            takers[edge].append(group)
    ends = {edge: (int(map.tails[edge]), int(map.heads[edge])) for edge in takers}
    oncoming = Counter[tuple[int, int]]()
    for edge, (tail, head) in ends.items():
        if tail != head:
            oncoming[head, tail] = max(oncoming[head, tail], len(takers[edge]))
    return [
        {edge: takers[edge].index(group) - (len(takers[edge]) - 1 - oncoming[ends[edge]]) / 2 for edge in edges}
        for group, edges in enumerate(groups)
    ]


def beside(segments: Floats, shifts: Floats) -> Floats:
    """The line that runs `shifts` points to the right of consecutive `segments`, and changes lanes smoothly.

    Its direction is smoothed over the width of the shift, as bends that are tighter than that would make it loop.
    """
    corners = np.vstack((segments[:, 0], segments[-1:, 1]))
    if not shifts.any():
        return corners
    along = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    samples = np.linspace(0, along[-1], min(int(along[-1] / _STEP) + 2, _MOST_SAMPLES))
    line = np.interp(samples, along, corners @ (1, 1j))
    ahead = gaussian_filter1d(np.gradient(line), 1 + np.abs(shifts).max() / _STEP, mode="nearest")
    shift = gaussian_filter1d(shifts[along[1:-1].searchsorted(samples)], 2, mode="nearest")
    line = line - 1j * shift * np.exp(1j * np.angle(ahead))
    return np.column_stack((line.real, line.imag))
