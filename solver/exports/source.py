"""What an export reads of a result. `Result` offers the exports, so they cannot import it."""

from collections.abc import Iterator
from typing import Protocol

from manyways.maps import Map
from manyways.maps.cells import Cell
from manyways.solver.routes.values import Alternative, Point, Route, Usage


class Exportable(Protocol):
    map: Map
    complete: bool
    gap: float | None
    tolerance: float
    reason: str | None
    objectives: tuple[str, ...]
    start: Cell
    goals: tuple[Cell, ...]
    waypoints: tuple[Cell, ...]
    units: str
    label: str | None
    route_count: int

    @property
    def front(self) -> list[Point]: ...

    @property
    def alternatives(self) -> list[Alternative]: ...

    def routes(self, point: int | None = None, offset: int = 0, limit: int | None = None) -> Iterator[Route]: ...

    def sample(self, k: int, point: int | None = None, seed: int | None = None) -> list[Route]: ...

    def diverse(self, k: int, point: int | None = None) -> list[Route]: ...

    def shortlist(self, k: int = ...) -> list[int]: ...

    def usage(self, point: int | None = None) -> Usage: ...

    def _most_cells(self, point: int | None = None) -> int: ...
