"""All that differs between the exports of a grid and of a road map. `grids/` and `roads/` each implement it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from manyways.maps.kinds import AnyMap
    from manyways.solver.exports.pictures.scene import MapPanel, Scene
    from manyways.solver.kernels.arrays import Floats, Indices

AnyRoute = Any  # a route or an alternative, of the kind's own type


class Size(NamedTuple):
    """No route has more than `most` of these things in an export."""

    most: int
    noun: str


class MapKind(Protocol):
    """Made for one result."""

    credit: str | None  # which every export must carry
    line_units: str  # of `line`
    properties: tuple[str, ...]  # the names of `properties_of`
    columns: tuple[str, ...]  # the names of `rows`
    cost_units: dict[str, str]  # "s" or "m" by objective, where that is known
    place: str  # what `usage` has a share for
    lists_routes: bool  # whether a picture has a table even of a short front

    @staticmethod
    def require_format(map: "AnyMap", format: str) -> None:
        """Raise InputError if no result on `map` can be written in `format`."""

    def require_frame(self, format: str) -> None:
        """Raise InputError if the format needs rasterio or the map's crs, and cannot have them."""

    def longest(self, point: int | None, format: str) -> Size: ...

    def line(self, route: AnyRoute) -> "Floats | Indices":
        """The (n, 2) coordinates of a GeoJSON feature."""

    def properties_of(self, route: AnyRoute) -> tuple[object, ...]: ...

    def is_ascii(self) -> bool:
        """Whether all text in `rows` is."""

    def rows(self, route: AnyRoute, before: str, after: str) -> str:
        """The route's lines of CSV, each between `before` and `after`."""

    def via(self, routes: Sequence[AnyRoute]) -> list[str]:
        """For each route, a few names that tell it from the others. Empty where the map has none."""

    def panel(self, scene: "Scene") -> "MapPanel":
        """Raises InputError if the map cannot be drawn."""
