"""Whether the stops can be reached, and if not, which of them is at fault."""

from itertools import combinations, pairwise

from manyways.solver.network.problem import Problem, Window


def cut_off(problem: Problem) -> str | None:
    """Why no route can exist, whatever the limits; or None if one does."""
    for window in problem.windows():
        reason, may_leave = _cut_off_within(problem, window)
        if not (reason and may_leave):
            break
    return reason and reason + problem.closures


def _cut_off_within(problem: Problem, window: Window) -> tuple[str | None, bool]:
    """The reason within `window`, and whether a way that leaves it could mend that."""
    ways, named = problem.ways(window), problem.named
    origins = [problem.start] if ways.is_symmetric else [problem.start, *problem.waypoints]
    reached, may_leave = {}, False
    for origin in origins:
        reached[origin], leaves = ways.reached(origin)
        may_leave |= leaves
    goals = f"goal {named(problem.goals[0])}" if len(set(problem.query.goals)) == 1 else "every goal"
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
