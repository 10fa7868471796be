"""The default algorithm: the exact search while it can finish, then MMEA-SES from what that has proved."""

from manyways.solver.exact import search as exact
from manyways.solver.network.cost_graph import CostGraph
from manyways.solver.network.reachability import reachable
from manyways.solver.search.algorithm_options import MmeaSesOptions
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

_TIME_SHARE = 0.5
_MEMORY_SHARE = 1 / 3


def search(graph: CostGraph, options: MmeaSesOptions, seed: int, budget: Budget) -> Outcome:
    share = budget.share(budget.remaining * _TIME_SHARE, budget.memory * _MEMORY_SHARE, (0.0, _TIME_SHARE))
    proved = exact.search(graph, options, seed, share)
    if proved.complete or not reachable(graph.exits, graph.width, graph.start)[[graph.goal, *graph.waypoints]].all():
        return proved

    limit = "time" if share.expired else "memory"
    from manyways.solver.evolution.algorithms import mmea_ses  # most queries never need it

    found = mmea_ses.search(graph, options, seed, budget.share(budget.remaining, done=(_TIME_SHARE, 1.0)), proved)
    reason = f"the exact search ran out of {limit}, so MMEA-SES took over; raise {limit}_limit to prove more routes"
    return found._replace(reason=reason)
