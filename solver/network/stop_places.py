"""Where a walk visits its waypoints, and where it ends as a route."""

from collections.abc import Sequence

import numpy as np

from manyways.solver.kernels.arrays import Indices


def stop_places(
    walk: Indices, waypoints: Sequence[int], goals: Sequence[int] | Indices, ordered: bool
) -> tuple[list[int], list[int]]:
    """The waypoints' numbers in the order of their visits; and the places of the start, those visits and the end.

    `walk` lists cells or nodes, from the start through all waypoints to a goal. It may end on its last waypoint.
    """
    visits: list[int] = []
    for waypoint in waypoints:
        since = visits[-1] if ordered and visits else 0
        visits.append(since + int((walk[since:] == waypoint).argmax()))
    places = [0, *sorted(visits)]
    rest = walk[places[-1] :]
    end = places[-1] + int((rest == goals[0] if len(goals) == 1 else np.isin(rest, goals)).argmax())
    return sorted(range(len(visits)), key=visits.__getitem__), [*places, end]
