"""Positions on a road map: their units, how far apart they are, and the nodes that lie near."""

import math
from typing import Any, NamedTuple

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown
from manyways.maps.roads.parts import LONLAT
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.query.derived import derived
from manyways.solver.query.numbers import as_number

_EARTH_RADIUS = 6_371_009.0  # the mean one, in metres
_SNAP_METRES = 1000.0


def in_units(map: RoadMap, units: str, points: Floats) -> Floats:
    """The map's own `points`, in longitude and latitude if `units` are those. Raises InputError."""
    if units != "lonlat" or map.crs in (None, LONLAT):
        return points
    from manyways.maps.formats.rasters.lonlat import to_lonlat  # most queries never need the readers

    return to_lonlat(map, points)


def require_units(map: RoadMap, units: str) -> None:
    if units == "cells":  # the default, which on a road map means its own coordinates
        return
    if map.positions is None:
        raise InputError(f"units is {units}, but the map has no positions: give nodes by their ids.", field="units")
    if units == "metres" and map.crs == LONLAT:
        raise InputError("units is metres, but the map is in longitude and latitude: use lonlat.", field="units")
    if units == "lonlat" and not map.crs and (np.abs(_corners(map)) > (180, 90)).any():
        raise InputError("units is lonlat, but the map has no crs, and its positions are no degrees.", field="units")


class Position(NamedTuple):
    """A place that a user gave by its coordinates."""

    given: tuple[float, float]
    point: Floats  # in the space of its `Frame`
    farthest: float  # that it may be moved


class Frame:
    """Measures in a space with straight lines: the map's plane, or for degrees, metres from the Earth's centre."""

    def __init__(self, map: RoadMap, units: str, snap: float) -> None:
        self._map, self._units, self._snap = map, units, snap
        self._is_round = map.crs == LONLAT or (units == "lonlat" and not map.crs)
        self._in_metres = bool(map.crs) or units != "cells"

    def position(self, field: str, value: Any) -> Position:
        """Raises InputError unless `value` is a position near a road."""
        place = [as_number(part, field, -1e15, 1e15) for part in as_list(value, field, "[1.5, -2.0], or a node's id")]
        if len(place) != 2:
            raise InputError(f"{field} must be a node's id or [x, y], not {shown(value)}.", "invalid_cell", field)
        if self._map.positions is None:
            message = (
                f"{field} is a position, but the map has none: give a node's id, such as {shown(self._map.ids[0])}."
            )
            raise InputError(message, "no_positions", field)
        limit = self._snap or (_SNAP_METRES if self._in_metres else math.dist(*_corners(self._map)))
        if (point := self._point(place)) is not None and (away := self._tree.query(point)[0]) <= limit:
            return Position((place[0], place[1]), point, limit)
        if point is None:
            message = f"{field} {place} is no longitude and latitude on this map."
        elif (off_road := self._from_roads(point)) <= limit:  # beside a long edge
            return Position((place[0], place[1]), point, away + limit)
        else:
            message = (
                f"{field} {place} is {self._shown(off_road)} from the nearest road; snap allows {self._shown(limit)}."
            )
        is_geographic = self._is_round or self._units == "lonlat"
        if is_geographic and (swapped := self._point(place[::-1])) is not None and self._from_roads(swapped) <= limit:
            message += f" The two look swapped: longitude comes first, as in {place[::-1]}."
        else:
            low, high = in_units(self._map, self._units, _corners(self._map)).round(5).tolist()
            message += f" The map lies between {low} and {high}."
        raise InputError(message, "far_from_roads", field)

    def nearest(self, position: Position, count: int) -> tuple[Integers, Floats]:
        """Up to `count` of the nodes to which `position` may be moved, nearest first, and how far they are."""
        reach = position.farthest * (1 + 1e-9) + 1e-12
        distances, nodes = self._tree.query(position.point, [*range(1, count + 1)], distance_upper_bound=reach)
        order = np.lexsort((nodes, distances))[: np.isfinite(distances).sum()]
        return nodes[order], distances[order]

    def _point(self, place: list[float]) -> Floats | None:
        if self._is_round:
            return self._in_space(np.array([place]))[0] if abs(place[0]) <= 360 and abs(place[1]) <= 90 else None
        if self._units != "lonlat":
            return np.array(place)
        from manyways.maps.formats.rasters.lonlat import position_of

        projected = position_of(self._map, *place)
        return None if projected is None else np.array(projected)

    def _in_space(self, points: Any) -> Floats:
        if not self._is_round:
            return points  # type: ignore[no-any-return]
        east, north = np.radians(points).T
        return _EARTH_RADIUS * np.column_stack(  # type: ignore[no-any-return]
            (np.cos(east) * np.cos(north), np.sin(east) * np.cos(north), np.sin(north))
        )

    @property
    def _tree(self) -> Any:
        def compute() -> Any:
            from scipy.spatial import KDTree  # slow to import, and only positions need it

            return KDTree(self._in_space(self._map.positions), balanced_tree=False, compact_nodes=False)

        return derived(self._map, ("nodes by position", self._is_round), compute)

    def _from_roads(self, point: Floats) -> float:
        """How far `point` is from the nearest node or edge. It looks at all edges."""
        map, nodes = self._map, self._tree.data
        firsts, lasts = nodes[map.tails], nodes[map.heads]
        if map.shapes is not None:
            inner, sizes = self._in_space(map.shapes.points), np.diff(map.shapes.first)
            firsts = np.insert(firsts, np.repeat(np.arange(1, len(sizes) + 1), sizes), inner, axis=0)
            lasts = np.insert(lasts, np.repeat(np.arange(len(sizes)), sizes), inner, axis=0)
        along, off = lasts - firsts, point - firsts
        shares = ((off * along).sum(axis=1) / (along**2).sum(axis=1).clip(min=1e-300)).clip(0, 1)
        return float(np.linalg.norm(off - shares[:, None] * along, axis=1).min(initial=self._tree.query(point)[0]))

    def _shown(self, distance: float) -> str:
        if self._is_round:
            distance = 2 * _EARTH_RADIUS * math.asin(min(distance / (2 * _EARTH_RADIUS), 1))
        if not self._in_metres:
            return f"{distance:.4g}"
        return f"{distance / 1000:,.1f} km" if distance >= 999.5 else f"{distance:.3g} m"


def _corners(map: RoadMap) -> Floats:
    positions: Any = map.positions
    return derived(map, "corners", lambda: np.array([positions.min(axis=0), positions.max(axis=0)]))
