"""Each cell's share of the routes of an ordered route graph.

A route drawn at random is a random walk back from an end, so a cell's share is the flow through its edges. But a route
with waypoints may cross a cell once in each leg, and must count once. So the graph is cut at the boundaries between
legs, the nodes that stand on waypoints. Given the boundary at which a leg begins, what a route did before is
independent of that leg. Each boundary in turn gets, for each cell, the share of the paths to it that have crossed the
cell. All ends make up the last boundary.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Floats, Indices, Integers, grown
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.magnitudes import Magnitudes, magnitudes, rescaled

_LEAST = 1e-300  # a share too small for a float must not read as no route
_FLOW, _FROM_BOUNDARY = range(2)
_SHARE, _IN_LEG = range(2)


class _Legs(NamedTuple):
    """The legs that end at the present boundary."""

    is_boundary: Bools  # [node]
    seen: Indices  # [node]: the last boundary from which it was found
    order: Indices  # their nodes, tails before heads
    sources: Indices  # the boundaries at which they begin
    stack: Indices  # [depth]: a node and its next edge
    # [node, _FLOW]: that the walk back passes the node. [node, _FROM_BOUNDARY]: that from it, it meets a given source
    probabilities: Floats
    crossed: Floats  # [cell, _SHARE or _IN_LEG]
    touched: Indices  # the cells with a share


@kernel
def shares(routes: RouteGraph, is_waypoint: Bools) -> Floats:
    """For each cell number, the share of the routes that cross it. There must be a route."""
    nodes, cells, sizes = len(routes.first_edge) - 1, len(is_waypoint), magnitudes(routes)
    legs = _Legs(
        np.zeros(nodes, np.bool_),
        np.zeros(nodes, np.int32),
        np.zeros(nodes, np.int32),
        np.zeros(nodes, np.int32),
        np.zeros((nodes, 2), np.int32),
        np.zeros((nodes, 2), np.float64),
        np.zeros((cells, 2), np.float64),
        np.zeros(cells, np.int32),
    )
    _find_boundaries(routes, is_waypoint, legs.is_boundary)
    first = np.zeros(nodes + 1, np.int64)  # boundary g has crossed kept_cells[first[g] : first[g + 1]]
    kept_cells, kept_shares, here = np.zeros(0, np.int32), np.zeros(0, np.float64), np.zeros(1, np.int32)
    for boundary in range(1, nodes):
        first[boundary + 1] = first[boundary]
        if legs.is_boundary[boundary]:
            here[0] = boundary
            count = _arrive(routes, sizes, legs, here, boundary, first, kept_cells, kept_shares)
            first[boundary + 1] += count
            kept_cells, kept_shares = grown(kept_cells, first[boundary + 1]), grown(kept_shares, first[boundary + 1])
            for i, cell in enumerate(legs.touched[:count]):
                kept_cells[first[boundary] + i], kept_shares[first[boundary] + i] = cell, legs.crossed[cell, _SHARE]
                legs.crossed[cell, _SHARE] = 0.0
    share = np.zeros(cells, np.float64)
    for cell in legs.touched[: _arrive(routes, sizes, legs, routes.ends, nodes, first, kept_cells, kept_shares)]:
        share[cell] = min(legs.crossed[cell, _SHARE], 1.0)
    return share


@inline
def _find_boundaries(routes: RouteGraph, is_waypoint: Bools, is_boundary: Bools) -> None:
    for node in range(1, len(is_boundary)):
        is_boundary[node] = is_waypoint[
            routes.cells[routes.first_cell[routes.stretches[routes.first_edge[node]] + 1] - 1]
        ]
    for end in routes.ends:
        is_boundary[end] = False
    is_boundary[0] = True


@tight
def _arrive(
    routes: RouteGraph,
    sizes: Magnitudes,
    legs: _Legs,
    heads: Indices,
    boundary: int,
    first: Integers,
    kept_cells: Indices,
    kept_shares: Floats,
) -> int:
    """Work out the shares at the boundary that is made of the nodes `heads`. Returns how many cells have one."""
    nodes, sources = _collect(routes, legs, heads, boundary)
    order, touched = legs.order[:nodes], 0
    _flow_back(routes, sizes, legs, heads, order)
    for source in legs.sources[:sources]:
        weight = legs.probabilities[source, _FLOW]
        _cross_from(routes, sizes, legs, source, order)
        for i in range(first[source], first[source + 1]):
            cell = kept_cells[i]
            touched = _add(legs, cell, weight * kept_shares[i], touched)
            legs.crossed[cell, _IN_LEG] = min(legs.crossed[cell, _IN_LEG], weight) * (1 - kept_shares[i])
        for node in order:
            for edge in range(routes.first_edge[node], routes.first_edge[node + 1]):
                for i in _stretch(routes, edge):
                    cell = routes.cells[i]
                    touched = _add(legs, cell, min(legs.crossed[cell, _IN_LEG], weight), touched)
                    legs.crossed[cell, _IN_LEG] = 0.0
    return touched


@inline
def _stretch(routes: RouteGraph, edge: int) -> range:
    return range(routes.first_cell[routes.stretches[edge]], routes.first_cell[routes.stretches[edge] + 1])


@inline
def _add(legs: _Legs, cell: int, share: float, touched: int) -> int:
    if legs.crossed[cell, _SHARE] == 0:
        legs.touched[touched] = cell
        touched += 1
    legs.crossed[cell, _SHARE] = max(legs.crossed[cell, _SHARE] + share, _LEAST)
    return touched


@inline
def _collect(routes: RouteGraph, legs: _Legs, heads: Indices, boundary: int) -> tuple[int, int]:
    """Search back from `heads`, depth first, as far as boundaries. Returns the numbers of nodes and of sources."""
    nodes, sources = 0, 0
    for head in heads:
        legs.stack[0, 0], legs.stack[0, 1], depth = head, routes.first_edge[head], 0
        while depth >= 0:
            node, edge = legs.stack[depth, 0], legs.stack[depth, 1]
            if edge == routes.first_edge[node + 1]:
                legs.order[nodes], nodes, depth = node, nodes + 1, depth - 1
                continue
            legs.stack[depth, 1], tail = edge + 1, routes.tails[edge]
            if legs.seen[tail] != boundary:
                legs.seen[tail], legs.probabilities[tail, _FLOW] = boundary, 0.0
                if legs.is_boundary[tail]:
                    legs.sources[sources], sources = tail, sources + 1
                else:
                    depth += 1
                    legs.stack[depth, 0], legs.stack[depth, 1] = tail, routes.first_edge[tail]
    return nodes, sources


@inline
def _probability(sizes: Magnitudes, tail: int, head: int) -> float:
    """The share of the paths to `head` that come by one edge from `tail`."""
    return rescaled(sizes, tail, sizes.scale[head]) / sizes.mantissa[head]  # type: ignore[no-any-return]


@inline
def _flow_back(routes: RouteGraph, sizes: Magnitudes, legs: _Legs, heads: Indices, order: Indices) -> None:
    scale, total = 0, 0.0
    for head in heads:
        scale = max(scale, sizes.scale[head])
    for head in heads:
        total += rescaled(sizes, head, scale)
    for head in heads:
        legs.probabilities[head, _FLOW] = rescaled(sizes, head, scale) / total
    for node in order[::-1]:
        for tail in routes.tails[routes.first_edge[node] : routes.first_edge[node + 1]]:
            legs.probabilities[tail, _FLOW] += legs.probabilities[node, _FLOW] * _probability(sizes, tail, node)


@inline
def _cross_from(routes: RouteGraph, sizes: Magnitudes, legs: _Legs, source: int, order: Indices) -> None:
    """For each cell, the share of the paths whose last leg begins at `source` and crosses it."""
    for node in order:
        total = 0.0
        for edge in range(routes.first_edge[node], routes.first_edge[node + 1]):
            tail = routes.tails[edge]
            onward = (
                (1.0 if tail == source else 0.0) if legs.is_boundary[tail] else legs.probabilities[tail, _FROM_BOUNDARY]
            )
            probability = onward * _probability(sizes, tail, node)
            total += probability
            for i in _stretch(routes, edge):
                legs.crossed[routes.cells[i], _IN_LEG] += legs.probabilities[node, _FLOW] * probability
        legs.probabilities[node, _FROM_BOUNDARY] = total
