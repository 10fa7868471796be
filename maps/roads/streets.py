"""From streets, which may run both ways, to directed edges."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.roads.geometry import cut_shapes
from manyways.maps.roads.parts import Names, Shapes

FORWARD, BOTH_WAYS, BACKWARD = 1, 0, -1


class Streets(NamedTuple):
    """The edges of a file or a graph, as they are given."""

    tails: NDArray[np.integer]
    heads: NDArray[np.integer]
    directions: NDArray[np.integer]  # FORWARD, BOTH_WAYS or BACKWARD
    layers: Mapping[str, NDArray[Any]]
    shapes: Shapes | None = None
    names: Names | None = None

    def edges(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """Each edge's street, and whether it runs against it. Street i is edge i; the two-way ones follow, reversed."""
        twice = np.flatnonzero(self.directions == BOTH_WAYS)
        backward = np.concatenate([self.directions == BACKWARD, np.ones(len(twice), np.bool_)])
        return np.concatenate([np.arange(len(self.tails)), twice]), backward

    def fields(self) -> dict[str, Any]:
        """The arguments of `RoadMap` that describe its edges."""
        streets, backward = self.edges()
        tails, heads, shapes = self.tails[streets], self.heads[streets], self.shapes
        return {
            "tails": np.where(backward, heads, tails),
            "heads": np.where(backward, tails, heads),
            "layers": {name: costs[streets] for name, costs in self.layers.items()},
            "shapes": shapes and cut_shapes(shapes.points, shapes.first[streets], shapes.first[streets + 1], backward),
            "names": self.names and Names(self.names.texts, self.names.numbers[streets]),
        }
