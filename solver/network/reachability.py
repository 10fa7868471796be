"""Whether the stops can be reached, and if not, which of them is at fault."""

from itertools import combinations, pairwise

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, wide
from manyways.solver.kernels.bits import lowest_bit
from manyways.solver.kernels.compiler import kernel
from manyways.solver.network.grids.grid import Window, stride
from manyways.solver.network.problem import Problem


def cut_off(problem: Problem) -> str | None:
    """Why no route can exist, whatever the limits; or None if one does."""
    for window in problem.windows():
        reason, may_leave = _cut_off_within(problem, window)
        if not (reason and may_leave):
            break
    query = problem.query
    closures = ", with the cells closed by avoid and clearance" if query.avoided or query.clearance else ""
    rules = ["one_way"] * (query.map.one_way is not None) + ["max_slope"] * (query.max_slope is not None)
    return reason and reason + closures + f", under {' and '.join(rules)}" * bool(rules)


def _cut_off_within(problem: Problem, window: Window) -> tuple[str | None, bool]:
    """The reason within `window`, and whether a way that leaves it could mend that."""
    (exits, links), width = problem.exits(window), problem.whole_map.right
    origins = [problem.start] if exits is links else [problem.start, *problem.waypoints]
    reached, may_leave = {}, False
    for origin in origins:
        y, x = divmod(origin, width)
        seen = _flood(exits, window.right - window.left, x - window.left, y - window.top)
        reached[origin] = {cell for cell in problem.trip.stops.tolist() if _is_seen(seen, window, *divmod(cell, width))}
        edges = seen[:, 0], seen[0], seen[:, -1], seen[-1]
        may_leave |= any(
            e.any() for e, own, outer in zip(edges, window, problem.whole_map, strict=True) if own != outer
        )

    def named(cell: int) -> str:
        return f"[{cell % width}, {cell // width}]"

    goals = f"goal {named(problem.goals[0])}" if len(problem.goals) == 1 else "every goal"
    reason = None
    if reached[problem.start].isdisjoint(problem.goals):
        reason = f"{goals} is cut off from start {named(problem.start)}"
    elif missed := [cell for cell in problem.waypoints if cell not in reached[problem.start]]:
        reason = f"waypoint {named(missed[0])} is cut off from start {named(problem.start)}"
    elif traps := [cell for cell in origins if reached[cell].isdisjoint(problem.goals)]:
        reason = f"waypoint {named(traps[0])} can be reached but not left: {goals} is cut off from it"
    elif problem.trip.ordered:
        if pairs := [(one, other) for one, other in pairwise(origins[1:]) if other not in reached[one]]:
            one, other = map(named, pairs[0])
            reason = f"waypoint {one} can be reached but not left for the next: waypoint {other} is cut off from it"
    elif pairs := [(a, b) for a, b in combinations(origins[1:], 2) if a not in reached[b] and b not in reached[a]]:
        one, other = map(named, pairs[0])
        reason = f"waypoints {one} and {other} can each be reached but not left for the other"
    return reason, may_leave


def _is_seen(seen: Bools, window: Window, y: int, x: int) -> bool:
    is_inside = window.left <= x < window.right and window.top <= y < window.bottom
    return is_inside and bool(seen[y - window.top, x - window.left])


@kernel
def _flood(exits: Bytes, width: int, x: int, y: int) -> Bools:
    """[y, x]: whether the cell can be reached from (x, y)."""
    seen, waiting = np.zeros(len(exits), np.bool_), np.empty(len(exits), np.int32)
    seen[y * width + x], waiting[0], count = True, y * width + x, 1
    while count:
        count -= 1
        cell = waiting[count]
        ways = wide(exits[cell])
        while ways:
            there, ways = cell + stride(width, lowest_bit(ways)), ways & ways - 1
            if not seen[there]:
                seen[there], waiting[count] = True, there
                count += 1
    return seen.reshape(-1, width)
