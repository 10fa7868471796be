"""From a query to the problem of its kind of map."""

from manyways.solver.network.grids import snapping as on_grids
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.network.problem import Problem
from manyways.solver.network.roads import snapping as on_roads
from manyways.solver.network.roads.problem import RoadProblem
from manyways.solver.query.query import AnyQuery, Query
from manyways.solver.search.budget import Budget


def problem_of(query: AnyQuery) -> Problem:
    """Raises InputError when a sum could overflow."""
    return GridProblem(query) if isinstance(query, Query) else RoadProblem(query)


def with_best_snaps(query: AnyQuery, budget: Budget) -> AnyQuery:
    """`query`, whose stops were snapped one by one, with them where the trip as a whole is served best."""
    if not isinstance(query, Query):
        return on_roads.off_islands(query)
    has_choice = any(len(cells) > 1 for cells in query.snap_choices.values())
    return on_grids.with_best_snaps(query, budget) if has_choice else query
