"""Between the whole numbers of a network's columns and the costs that users see."""

from bisect import bisect_right
from collections.abc import Sequence

from manyways.maps.errors import InputError
from manyways.maps.weights import MILLION
from manyways.solver.kernels.arrays import UNREACHED, Integers

Unit = float | None  # what one whole number is worth in millionths. None stands for a plain count

NO_LIMIT = UNREACHED - 1
MOST_SUM = 1 << 61
_MANY_ROWS = 40  # from which NumPy is quicker than a loop


def require_room(waypoints: int, name: str, total: float, fix: str) -> None:
    if total * (waypoints + 1) >= MOST_SUM:  # a leg enters no cell twice
        message = f"the sum of {name!r} over a route could overflow 64 bits. {fix}, or give fewer waypoints."
        raise InputError(message, "cost_overflow", "objectives")


def shown_costs(costs: Integers, units: Sequence[Unit]) -> list[tuple[float, ...]]:
    """Rows of whole numbers as users see them: counts as int, the rest as float to 6 decimals."""
    columns = map(_shown, costs.T.tolist(), units) if len(costs) < _MANY_ROWS else map(_shown_at_once, costs.T, units)
    return list(zip(*columns, strict=True))


def _shown_at_once(values: Integers, unit: Unit) -> Sequence[float]:
    if isinstance(unit, int) and int(values.max()) * unit < 1 << 53:  # then floats hold the products exactly
        return (values * float(unit) / MILLION).tolist()
    return _shown(values.tolist(), unit)


def _shown(values: list[int], unit: Unit) -> Sequence[float]:
    if unit is None:
        return values
    if isinstance(unit, int):
        return [value * unit / MILLION for value in values]
    return [round(value * unit) / MILLION for value in values]


def whole_limit(limit: float, unit: Unit) -> int:
    """The most whole numbers that show as at most `limit`, so a cost copied from a result admits its own routes."""
    return bisect_right(range(UNREACHED), round(limit, 6), key=lambda value: _shown([value], unit)[0]) - 1
