"""What an export reads of a result. `Result` offers the exports, so they cannot import it."""

from collections.abc import Iterator
from typing import Protocol

from manyways.maps import Map, RoadMap
from manyways.maps.cells import Cell
from manyways.maps.roads.node_ids import NodeId
from manyways.solver.kernels.arrays import Floats
from manyways.solver.routes.values import Alternative, Point, RoadAlternative, RoadRoute, Route, Usage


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


class RoadExportable(Protocol):
    """What `roads/` reads of a result on a road map, whose map and stops are not what `Exportable` says."""

    map: RoadMap
    start: NodeId
    goals: tuple[NodeId, ...]
    waypoints: tuple[NodeId, ...]
    units: str

    def positions(self, route: RoadRoute | RoadAlternative, units: str | None = None) -> Floats: ...

    def usage(self, point: int | None = None) -> Usage: ...

    def _most_cells(self, point: int | None = None) -> int: ...
