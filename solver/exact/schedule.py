"""When the exact search pauses for a round of weighted trees, and how many that has. Work is counted in its steps."""

import math

from manyways.solver.bounds.weighted import WeightedBounds
from manyways.solver.exact.labels.search import LabelSearch

FIRST_STEPS = 10_000  # before any weighted trees
MOST_ROWS = 62
MOST_PRUNED_OBJECTIVES = 4  # with more, the corners of a front are too many to test labels against

_ARCS_PER_STEP = 16  # that a tree follows in the time of one step
_ROW_STEPS = 8000  # what a row of weights costs in Python
_SHRINKING_ARCS = 150_000  # that rows must follow to be worth the Python between them
_CORNER_ARCS = 6_000_000  # that rows follow at once with waypoints, or with other than two objectives
_ROW_TOTALS = (7, 14, 30, MOST_ROWS)  # with two objectives, from 14 on they fill whole vectors of the corners' index
_PATIENCE = 5  # the labels may cost so many rounds before one comes in any case
_LEAST_DONE = 1 / 30
_FEW_ROWS = 14  # up to which rounds follow each other at once
_FEW_NODES = 4000  # up to which the exact search gets as much work as the proof of a tolerance
_GOOD_ROUND = 0.5  # it keeps at most this share of the nodes


def rows_to_add(weighted: WeightedBounds) -> int:
    objectives, rows = weighted.network.objectives, weighted.rows
    if objectives == 2:
        return next((total for total in _ROW_TOTALS if total > rows), 2 * rows) - rows
    return 1 if objectives == 1 else max(rows, _first_rows(objectives))


def steps_of_row(weighted: WeightedBounds) -> float:
    return weighted.row_work / _ARCS_PER_STEP + _ROW_STEPS


def exact_share(weighted: WeightedBounds) -> float:
    """Of the work on a tolerance, what the exact search gets besides. On a small network it is often the quicker."""
    return min(_FEW_NODES / len(weighted.region.network.marks), 1.0)


def least_steps_before_round(objectives: int) -> int:
    """On any network. A search that ends within them need not set up weighted bounds to ask `Schedule`."""
    return _PATIENCE * _first_rows(objectives) * _ROW_STEPS if objectives > 2 else 0


def _first_rows(objectives: int) -> int:
    return 2 * objectives + 3


def rows_at_once(weighted: WeightedBounds) -> int:
    """Of a round. Each part shows where the next is needed, leaves it fewer nodes, and stands if time then runs out."""
    work = max(weighted.row_work, 1)
    if weighted.network.objectives != 2 or weighted.network.waypoints:
        return max(math.ceil(_CORNER_ARCS / work), 2)
    return max(math.ceil(_SHRINKING_ARCS / work), weighted.rows // 3)


class Schedule:
    """A round comes once the labels since the last have cost a few times what it will.

    With two objectives and no waypoints, the points found so far show how much is left. A round then comes sooner if
    that is well over its cost.
    """

    def __init__(self) -> None:
        self._steps, self._done, self._nodes = 0, 0.0, 0  # at the last round
        self._was_good = True

    def steps_until_round(self, search: LabelSearch, weighted: WeightedBounds) -> float:
        if weighted.rows >= MOST_ROWS:
            return math.inf
        network, spent = weighted.region.network, search.steps - self._steps
        cost = rows_to_add(weighted) * steps_of_row(weighted)
        if network.objectives > 2 or network.waypoints:
            return cost * (_PATIENCE if network.objectives > 2 else 1) - spent
        if 0 < weighted.rows < _FEW_ROWS and self._done < 0.25:
            return 0
        if weighted.rows and spent < (least := cost / 4 if self._was_good else cost):
            return least - spent
        done = _work_done(search)
        left = spent * (1 - done) / max(done - self._done, _LEAST_DONE)
        return 0 if left > cost * (3 if weighted.rows else 1) else min(spent / 2, _PATIENCE * cost - spent)

    def note_round(self, search: LabelSearch, weighted: WeightedBounds) -> None:
        nodes = len(weighted.nodes)
        self._was_good = nodes <= _GOOD_ROUND * (self._nodes or len(weighted.region.network.marks))
        self._steps, self._nodes = search.steps, nodes
        self._done = _work_done(search) if weighted.network.objectives == 2 else 0.0


def _work_done(search: LabelSearch) -> float:
    """Roughly: both the nodes in reach and the labels at each grow with the part of the front that is done."""
    return search.share_done**2
