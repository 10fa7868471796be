"""The map: a grid with its congestion, its layers and the query that it comes with."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.cec2021 import with_published_defaults
from manyways.maps.cells import Cell, as_cell, as_cells, as_list, as_mask, is_whole
from manyways.maps.crs import as_crs
from manyways.maps.elevation import as_elevation
from manyways.maps.errors import InputError, shown
from manyways.maps.limits import DEFAULT_LIMITS, MapLimits, check_waypoints
from manyways.maps.objectives import as_objectives
from manyways.maps.one_way import OneWay, as_one_way
from manyways.maps.serialization import binary, cec_form, json_form
from manyways.maps.serialization.fields import SETTINGS
from manyways.maps.weights import Weights, as_numbers, quantise


class Map:
    """A grid map. It is a value: it cannot be changed, it compares by content, and threads may share it.

    >>> Map([[0, 0, 0], [0, 1, 0]], layers={"risk": [[0, 0.5, 0], [0, 0, 0]]}, start=(0, 1), goal=(2, 1)).width
    3

    Arrays are indexed `[y, x]`; cells are `(x, y)`. `origin` is the position `(x, y, yaw)` of the grid's lower left
    corner. `objectives`, `moves`, and `budget` (population, evaluations), are defaults for queries on this map.
    `elevation` has a height for each cell, in the units of `cell_size`. `crs` is the system of `origin`, in metres.
    `one_way` lists cells by direction; as an attribute it is None, or bits 0 to 3 for east, south, west and north.
    `remarks` say how the map's file was read; they are no part of its content, and neither of its forms holds them.

    Raises InputError when the parts do not fit together.
    """

    def __init__(
        self,
        blocked: ArrayLike,
        *,
        congested: ArrayLike | None = None,
        layers: Mapping[str, ArrayLike] | Weights | None = None,
        start: Sequence[int] | None = None,
        goal: Sequence[int] | None = None,
        waypoints: Sequence[Sequence[int]] = (),
        cell_size: float = 1,
        origin: Sequence[float] | None = None,
        objectives: Sequence[str] | None = None,
        budget: Sequence[int] | None = None,
        elevation: ArrayLike | None = None,
        crs: str | None = None,
        one_way: OneWay | None = None,
        moves: int | None = None,
        remarks: Sequence[str] = (),
    ) -> None:
        self.blocked = as_mask(blocked, "grid")
        self.height: int = self.blocked.shape[0]
        self.width: int = self.blocked.shape[1]
        self.congested = as_mask(np.zeros_like(self.blocked) if congested is None else congested, "congested")
        if self.congested.shape != self.blocked.shape:
            raise InputError("congested must have the shape of the grid.", "layer_shape", "congested")
        self.has_congestion = bool(self.congested.any())
        layers = {} if layers is None else layers
        self.weights = layers if isinstance(layers, Weights) else quantise(layers, self.blocked)
        self.start = None if start is None else as_cell(start, self.width, self.height, "start")
        self.goal = None if goal is None else as_cell(goal, self.width, self.height, "goal")
        check_waypoints(len(as_list(waypoints, "waypoints", "[[2, 0], [3, 1]]")))
        self.waypoints = as_cells(waypoints, self.width, self.height, "waypoints")
        if not _is_between(cell_size, 1e-6, 1e9):
            raise InputError(f"cell_size must be from 1e-6 to 1e9, not {shown(cell_size)}.", field="cell_size")
        self.cell_size = float(cell_size)
        self.origin = None if origin is None else _origin(origin)
        has_heights = elevation is not None
        self.objectives = None if objectives is None else as_objectives(objectives, self.weights.names, has_heights)
        if moves is not None and not (is_whole(moves) and moves in (4, 8)):
            raise InputError(f"moves must be 4 or 8, not {shown(moves)}.", field="moves")
        self.moves = 8 if moves == 8 else None  # 4 is the default of every map
        self.budget = None if budget is None else _budget(budget)
        self.elevation = None if elevation is None else as_elevation(elevation, self.blocked)
        self.one_way = None if one_way is None else as_one_way(one_way, self.blocked.shape)
        self.crs = None if crs is None else as_crs(crs)
        if self.crs and not self.origin:
            raise InputError("crs needs origin, the position of the grid's lower left corner in it.", field="crs")
        self.remarks: tuple[str, ...] = tuple(as_list(remarks, "remarks", '["A sentence."]'))

    @staticmethod
    def from_dict(document: Mapping[str, Any], limits: MapLimits = DEFAULT_LIMITS) -> "Map":
        """The map of the JSON form, or of a CEC 2021 problem. Raises InputError.

        >>> Map.from_dict({"grid": ["S.R", ".#G"]}).goal
        (2, 1)
        """
        if cec_form.is_cec(document):
            return with_published_defaults(Map(**cec_form.read_cec(document, limits)))
        return Map(**json_form.read_document(document, limits))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, from which `from_dict` makes an equal map."""
        return json_form.write_document(self)

    @staticmethod
    def from_bytes(data: bytes) -> "Map":
        """The map that `to_bytes` stored. It applies no limits: give untrusted files to `read_map`."""
        return binary.unpack(data, Map)

    def to_bytes(self) -> bytes:
        """A compact form for storage, which every later version can open."""
        return binary.pack(self)

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of the content, in hexadecimal: the same for equal maps, on every machine and version."""
        return binary.digest(self)

    @property
    def layers(self) -> dict[str, NDArray[np.float64]]:
        """A copy of each layer's values, to 6 decimals. A blocked cell has 0."""
        names, values, units, _ = self.weights
        return {
            name: as_numbers(row, unit).reshape(self.blocked.shape)
            for name, row, unit in zip(names, values, units, strict=True)
        }

    def replace(self, **changes: Any) -> "Map":
        """A copy with some of the constructor's arguments changed."""
        arguments = {
            name: getattr(self, name)
            for name in ("blocked", "congested", "elevation", "crs", "one_way", "moves", "remarks", *SETTINGS)
        }
        if "layers" not in changes:
            arguments["layers"] = self.layers if "blocked" in changes else self.weights
        return Map(**(arguments | changes))

    def cell_at(self, position: Sequence[float]) -> Cell:
        """The cell that holds a position in metres. It may lie off the map."""
        left, bottom, yaw = self.origin or (0.0, 0.0, 0.0)
        east, north = position[0] - left, position[1] - bottom
        across = (east * math.cos(yaw) + north * math.sin(yaw)) / self.cell_size
        up = (north * math.cos(yaw) - east * math.sin(yaw)) / self.cell_size
        # Rounded first, so that 0.3 m on a 0.1 m grid is the edge of cell 3, not just short of it.
        return math.floor(round(across, 9)), self.height - 1 - math.floor(round(up, 9))

    def positions(self, cells: ArrayLike) -> NDArray[np.float64]:
        """The centres of `cells`, an (n, 2) array, in metres: y points up, as in ROS."""
        left, bottom, yaw = self.origin or (0.0, 0.0, 0.0)
        x, y = np.asarray(cells, np.float64).reshape(-1, 2).T
        across, up = (x + 0.5) * self.cell_size, (self.height - y - 0.5) * self.cell_size
        east = left + across * math.cos(yaw) - up * math.sin(yaw)
        north = bottom + across * math.sin(yaw) + up * math.cos(yaw)
        return np.column_stack((east, north)).round(9)

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__:
            raise AttributeError(f"a Map cannot be changed: use map.replace({name}=...) for a copy.")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return self.digest == other.digest if isinstance(other, Map) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.digest)

    def __reduce__(self) -> tuple[Any, ...]:
        # Unpickled arrays would be writable, and numba compiles each kernel again for writable arrays.
        return Map.from_bytes, (self.to_bytes(),), {"remarks": self.remarks}

    def __repr__(self) -> str:
        return f"<Map {self.width} x {self.height}, layers {list(self.weights.names)}>"


def _is_between(value: object, least: float, most: float) -> bool:
    is_number = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    return is_number and bool(least <= value <= most)  # type: ignore[operator]


def _origin(origin: object) -> tuple[float, float, float]:
    parts = as_list(origin, "origin", "[-10, -10, 0]")
    if len(parts) not in (2, 3) or not all(_is_between(part, -1e12, 1e12) for part in parts):
        raise InputError(f"origin must be [x, y, yaw] in metres and radians, not {shown(origin)}.", field="origin")
    x, y, yaw = (float(part) + 0.0 for part in [*parts, 0][:3])  # adding 0 turns -0.0 into 0.0
    return x, y, yaw


def _budget(budget: object) -> tuple[int, int]:
    parts = as_list(budget, "budget", "[300, 15000]")
    if len(parts) != 2 or not all(is_whole(part) and 1 <= part <= 10**12 for part in parts):
        message = f"budget must be a population and a number of evaluations, both above 0, not {shown(budget)}."
        raise InputError(message, field="budget")
    return int(parts[0]), int(parts[1])
