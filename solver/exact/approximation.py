"""The proof of a tolerance: zone by zone, by trees where they suffice and by the approximate search where not."""

from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.bounds.zone import Zone
from manyways.solver.exact.labels.search import ApproximateSearch
from manyways.solver.exact.schedule import steps_of_row
from manyways.solver.search.budget import Budget

_MOST_SPLIT_OBJECTIVES = 4  # with more, zones overlap too much to be searched apart
_STALLED = 0.93  # a round of trees that leaves more than this share of the nodes has stopped paying
_STEPS_PER_NODE, _LEAST_STEPS = 2, 20_000  # that a search may take before its zone is split instead
_ROWS_A_ROUND = 6
_MERGING_SHARE = 0.6  # of the tolerance. The rest allows labels to be pruned


class Approximation:
    """When it has finished, every route within the limits is within `tolerance` of a known one."""

    def __init__(self, weighted: WeightedBounds, tolerance: float) -> None:
        self.tolerance = tolerance
        self._whole = weighted
        self._zones = [Zone(weighted, weighted.corners, tolerance)]  # together they hold all that is still to be proven
        self._search: ApproximateSearch | None = None  # of the last zone
        self._may_split = False  # whether the last zone may still be split

    @property
    def nbytes(self) -> int:
        own = [zone for zone in self._zones if zone.bounds is not self._whole.bounds]
        regions = {id(zone.region): zone.region for zone in own if zone.region is not self._whole.region}
        return sum(part.nbytes for part in (*own, *regions.values(), self._search) if part is not None)

    @property
    def has_finished(self) -> bool:
        return not self._zones

    def advance(self, budget: Budget) -> float:
        """One round of trees, or some steps of a search. Returns its work in steps.

        Raises MemoryError and OutOfTime, and goes on from there when called again.
        """
        zone, network = self._zones[-1], self._whole.network
        can_narrow = not network.waypoints and network.objectives <= _MOST_SPLIT_OBJECTIVES
        if self._search is None:
            work = 0.0
            if can_narrow and len(zone.corners):
                work = _ROWS_A_ROUND * steps_of_row(zone)
                if self._narrows(zone, budget):
                    return work
            if len(zone.corners):
                self._search = ApproximateSearch(zone, self.tolerance, _MERGING_SHARE)
                self._may_split = can_narrow and network.objectives > 2  # with two, one search is quicker
            else:
                self._zones.pop()
            return work
        search, steps = self._search, max(_STEPS_PER_NODE * len(zone.nodes), _LEAST_STEPS)
        parts: list[Zone] | None = [] if search.run(self._spare(budget, search.nbytes), steps) else None
        if parts is not None or self._may_split:
            self.offer_routes()
        if parts is None and self._may_split:
            parts, self._may_split = zone.parts(self._spare(budget, zone.nbytes)), False
        if parts is not None:
            self._search, self._zones[-1:] = None, parts
        return steps

    def offer_routes(self) -> None:
        """Add what the search under way has found to the known routes."""
        if self._search is not None and self._search.points:
            self._zones[-1].offer(self._search.batch())

    def _narrows(self, zone: Zone, budget: Budget) -> bool:
        nodes, corners = len(zone.nodes), len(zone.corners)
        zone.narrow(_ROWS_A_ROUND, self._spare(budget, zone.nbytes))
        return len(zone.nodes) < _STALLED * nodes or len(zone.corners) < corners / 2

    def _spare(self, budget: Budget, own: int) -> Budget:
        return budget.share(budget.remaining, budget.memory - self.nbytes + own, None)
