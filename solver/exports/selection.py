"""Which routes go into an export."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from manyways.maps.errors import InputError, shown
from manyways.solver.exports.kind import AnyRoute, MapKind, Size
from manyways.solver.exports.source import Exportable
from manyways.solver.exports.wording import counted
from manyways.solver.query.numbers import as_integer
from manyways.solver.routes.decimals import to_decimal

DEFAULT_PICK = 10
MAX_PICK = {"diverse": 1_000, "random": 100_000, "spread": 1_000}


class Entry(NamedTuple):
    """A route, or a near-optimal alternative, which belongs to no point."""

    role: str
    number: str
    point: int | None
    route: AnyRoute


@dataclass(frozen=True)
class Selection:
    result: Exportable
    kind: MapKind
    point: int | None
    offset: int
    pick: str | None
    seed: int | None
    count: int  # of routes
    is_page: bool  # whether an offset, a limit or a pick leaves routes out

    @property
    def alternatives(self) -> list[AnyRoute]:
        """They follow the first page of the whole front, so that pages join without repeats."""
        return list(self.result.alternatives) if self.point is None and not self.offset else []

    def routes(self) -> Iterator[Entry]:
        result = self.result
        if not self.count:
            return
        if self.pick is None:
            routes = result.routes(self.point, self.offset, self.count)
        elif self.pick == "diverse":
            routes = iter(result.diverse(self.count, self.point))
        elif self.pick == "spread":
            routes = (next(result.routes(point, 0, 1)) for point in result.shortlist(self.count))
        else:
            routes = iter(result.sample(self.count, self.point, self.seed))
        for number, route in enumerate(routes, self.offset):
            yield Entry("route", to_decimal(number), route.point, route)

    def entries(self) -> Iterator[Entry]:
        yield from self.routes()
        for number, alternative in enumerate(self.alternatives):
            yield Entry("alternative", str(number), None, alternative)

    def require_at_most(self, routes: int, longest: Size) -> None:
        if self.count <= routes:
            return
        ways = [f"a limit of at most {routes} (and an offset for the next page)", "pick diverse or random"]
        if self.point is None and len(self.result.front) > 1:
            ways.insert(0, f"a point of the front (0 to {len(self.result.front) - 1})")
        raise InputError(
            f"The export would hold {counted(self.count, 'route')} of up to {counted(*longest)}, and "
            f"{routes:,} fit. Narrow it with {', or with '.join(ways)}.",
            "export_too_large",
            "limit",
        )


def select(
    result: Exportable, kind: MapKind, point: object, offset: object, limit: object, pick: object, seed: object
) -> Selection:
    """Check how the user narrowed an export. Raises InputError."""
    if point is not None and not result.front:
        raise InputError("point must be left out: the front is empty, as no route was found.", field="point")
    index = None if point is None else as_integer(point, "point", 0, len(result.front) - 1)
    total = result.route_count if index is None else result.front[index].route_count
    first = as_integer(offset, "offset")
    if pick is None:
        most = total if limit is None else as_integer(limit, "limit")
    elif not (isinstance(pick, str) and pick in MAX_PICK):
        raise InputError(f"pick must be 'diverse', 'random' or 'spread', not {shown(pick)}.", field="pick")
    elif pick == "spread" and index is not None:
        raise InputError("point does not go with pick spread, which chooses among the points.", field="point")
    elif first:
        raise InputError("offset does not go with pick, which has no pages: raise the limit instead.", field="offset")
    else:
        most = DEFAULT_PICK if limit is None else as_integer(limit, "limit", 0, MAX_PICK[pick])
    count = max(0, min(most, len(result.front) if pick == "spread" else total - first))
    return Selection(
        result, kind, index, first, pick, None if seed is None else as_integer(seed, "seed"), count, count < total
    )
