"""Roughly how many paths reach each node of an ordered route graph, far beyond the range of a float."""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Floats, Indices
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.routes.graph import RouteGraph

SCALE_BITS = 256
_SCALE = 2.0**SCALE_BITS


class Magnitudes(NamedTuple):
    """About `mantissa * 2 ** (SCALE_BITS * scale)` paths reach a node, with at most `longest` cells."""

    mantissa: Floats
    scale: Indices
    longest: Indices


@inline
def rescaled(sizes: Magnitudes, node: int, scale: int) -> float:
    """The paths to `node` in units of a scale that is not below its own."""
    gap = scale - sizes.scale[node]
    return sizes.mantissa[node] * (1.0 if gap == 0 else 1 / _SCALE if gap == 1 else 0.0)  # type: ignore[no-any-return]


@kernel
def magnitudes(routes: RouteGraph) -> Magnitudes:
    nodes = len(routes.first_edge) - 1
    sizes = Magnitudes(np.empty(nodes, np.float64), np.empty(nodes, np.int32), np.empty(nodes, np.int32))
    _add_up(routes, sizes)
    return sizes


@tight
def _add_up(routes: RouteGraph, sizes: Magnitudes) -> None:
    sizes.mantissa[0], sizes.scale[0], sizes.longest[0] = 1.0, 0, 1
    for node in range(1, len(sizes.scale)):
        total, scale, longest = 0.0, 0, 0
        for edge in range(routes.first_edge[node], routes.first_edge[node + 1]):
            tail, stretch = routes.tails[edge], routes.stretches[edge]
            scale = max(scale, sizes.scale[tail])
            longest = max(longest, sizes.longest[tail] + routes.first_cell[stretch + 1] - routes.first_cell[stretch])
        for edge in range(routes.first_edge[node], routes.first_edge[node + 1]):
            total += rescaled(sizes, routes.tails[edge], scale)
        if total >= _SCALE:
            total, scale = total / _SCALE, scale + 1
        sizes.mantissa[node], sizes.scale[node], sizes.longest[node] = total, scale, longest
