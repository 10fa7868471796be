"""A plain multi-objective Dijkstra over the oracle's rules that counts ties, for maps too large to list them."""

import heapq
from functools import cache

from tests.oracle import shown


def counted_front(rules):
    """{costs: number of routes}."""
    free, has_turns = rules.has_free_steps(), "turns" in rules.objectives
    zero = (0,) * len(rules.objectives)

    @cache
    def steps_from(cell, heading):
        ways = [((cell[0] + step[0], cell[1] + step[1]), step) for step in rules.steps if rules.allows(cell, step)]
        return [
            (there, step if has_turns else (), rules.pay(zero, there, step, heading or None)) for there, step in ways
        ]

    def is_dominated(costs, rivals):
        return any(all(a <= b for a, b in zip(rival, costs, strict=True)) for rival in reversed(rivals))

    def state_at(cell, waiting, heading):
        waiting = rules.visit(waiting, cell)
        return () if cell == rules.goal and not waiting else (cell, waiting, heading)

    first = rules.pay(zero, rules.start), 0, state_at(rules.start, rules.waypoints, ())
    queue, counts, settled, found = [first], {first: 1}, {(): []}, {}
    while queue:
        label = costs, length, state = heapq.heappop(queue)
        count, rivals = counts.pop(label), settled.setdefault(state, [])
        if is_dominated(costs, rivals) or is_dominated(costs, settled[()]) or not rules.within_limits(costs):
            continue
        rivals.append(costs)
        if not state:
            found[shown(costs)] = count
            continue
        for there, heading, rise in steps_from(state[0], state[2]):
            paid = tuple(a + b for a, b in zip(costs, rise, strict=True))
            child = paid, length + free, state_at(there, state[1], heading)
            if child not in counts:
                heapq.heappush(queue, child)
            counts[child] = counts.get(child, 0) + count
    return found
