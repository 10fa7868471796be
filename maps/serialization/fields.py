"""The content of a map, as the readers and writers of this package exchange it with `Map`."""

from collections.abc import Mapping, Sequence
from typing import Protocol, Required, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from manyways.maps.cells import Cell
from manyways.maps.one_way import OneWay
from manyways.maps.weights import Weights

# The fields that are not arrays.
SETTINGS = ("start", "goal", "waypoints", "cell_size", "origin", "objectives", "budget")


class MapFields(TypedDict, total=False):
    """The arguments of `Map`, which checks them."""

    blocked: Required[NDArray[np.bool_]]
    congested: NDArray[np.bool_]
    layers: Mapping[str, ArrayLike] | Weights
    start: Sequence[int] | None
    goal: Sequence[int] | None
    waypoints: Sequence[Sequence[int]]
    cell_size: float
    origin: Sequence[float] | None
    objectives: Sequence[str] | None
    budget: Sequence[int] | None
    elevation: ArrayLike | None
    one_way: OneWay | None
    crs: str | None
    moves: int | None


class MapContent(Protocol):
    """The attributes of a `Map` that are written."""

    blocked: NDArray[np.bool_]
    congested: NDArray[np.bool_]
    weights: Weights
    start: Cell | None
    goal: Cell | None
    waypoints: tuple[Cell, ...]
    cell_size: float
    origin: tuple[float, float, float] | None
    objectives: tuple[str, ...] | None
    budget: tuple[int, int] | None
    elevation: NDArray[np.float64] | None
    one_way: NDArray[np.uint8] | None
    crs: str | None
    moves: int | None

    @property
    def layers(self) -> dict[str, NDArray[np.float64]]: ...
