"""From a window of a grid to a network: junctions become nodes, and the corridors between them arcs.

No optimal route turns back in a corridor or enters a dead end, except for a stop: without that loop it would cost no
more in any objective, and be shorter. That holds with one-way steps too, as long as dead ends and corridors are judged
by the `links`, the steps that can be taken in either direction.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, Integers, unsigned, wide
from manyways.solver.kernels.bits import bit_count, is_set, lowest_bit, without_lowest_bit
from manyways.solver.kernels.byte_arrays import BLOCK_BYTES, with_bits
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.grids.grid import (
    KIND,
    LAYER,
    LAYER_NUMBER,
    LENGTH,
    LIMIT,
    TURNS,
    Grid,
    Window,
    cell_cost,
    is_on_border,
    opposite,
    place_in,
    step_cost,
    stride,
)
from manyways.solver.network.network import ARRIVES, GOAL_BIT, LEAVES, MOST_ARCS, Network, Trip, index_in_arcs

_EAST_AND_WEST, _SOUTH_AND_NORTH = 0b0101, 0b1010
_TURNED, _LAST = 8, 16  # beside a step's direction: whether that differs from the one before; whether it ends its arc
BYTES_PER_CELL = 7  # of a window, while it is contracted


class _Cells(NamedTuple):
    """Each array has an entry for each cell of the window."""

    exits: Bytes
    links: Bytes
    kept: Bytes  # 1 where the cell is a node even if it is no junction
    node_at: Indices  # the node, where the cell is one
    width: int


@kernel
def contract(
    grid: Grid, trip: Trip, window: Window, exits: Bytes, links: Bytes, turn_points: bool, memory: float, stop: Bools
) -> Network:
    """The network of `window`, which holds the start and the waypoints. Goals outside it are left out.

    With `turn_points`, every cell at which a route can change direction is a node, so that all arcs are straight.
    Uses up `exits` and `links`, which may be one array. The network has no nodes if it would not fit `memory` bytes.
    """
    width, columns = grid.closed.shape[1], len(grid.columns)
    size = len(exits)
    cells = _Cells(exits, links, np.zeros(size, np.uint8), np.empty(size, np.int32), window.right - window.left)
    stops = np.empty(len(trip.stops), np.int32)
    border = np.empty(2 * (cells.width + window.bottom - window.top), np.int32)
    stop_count, border_count = (
        _keep_stops(width, trip, window, cells, stops),
        _keep_border(grid.closed, window, cells, border),
    )
    _close_dead_ends(cells, turn_points)
    _close_one_way_corridors(cells)
    places = np.empty(size, np.int32)
    nodes, arcs, steps = _number_nodes(cells, places)
    if arcs >= MOST_ARCS or BYTES_PER_CELL * size + 17 * nodes + (18 + 8 * columns) * arcs + 5 * steps > memory:
        nodes = arcs = steps = 0
    network = Network(
        np.empty(nodes + 1, np.int32),
        np.zeros(nodes + 1, np.int32),
        np.empty(arcs, np.int32),
        np.empty(arcs, np.int32),
        np.empty(arcs, np.int32),
        np.empty((columns, arcs), np.int64),
        np.empty((arcs, 2), np.uint8),
        np.empty(arcs + 1, np.int32),
        np.empty(steps, np.int32),
        np.empty(nodes, np.int32),
        np.zeros(nodes, np.uint8),
        stops[:stop_count],
        border[:border_count],
        np.empty(columns, np.int64),
        np.empty(columns, np.int64),
        np.empty(columns, np.int64),
        wide(cells.node_at[place_in(window, width, trip.start)]),
        trip.waypoints,
        trip.ordered,
        trip.objectives,
        grid.moves,
    )
    if nodes:
        _describe_trip(by_reference(grid), trip, cells, by_reference(network))
        described = np.empty(steps, np.uint8)
        if _walk_corridors(width, window, cells, places, by_reference(network), described, stop):
            described = described[: network.first_cell[arcs]]
            for column in range(columns):
                if grid.columns[column, KIND] == LENGTH:
                    _count_cells(network.first_cell, network.costs[column])
                else:
                    _add_costs(grid, column, network.cells, described, network.costs[column])
            index_in_arcs(network.heads, network.first_in, network.in_arcs)
    return network


@inline
def _keep_stops(width: int, trip: Trip, window: Window, cells: _Cells, stops: Indices) -> int:
    """Make nodes of the start and the stops, and list the stops' places in the window. Returns how many."""
    count = 0
    cells.kept[place_in(window, width, trip.start)] = 1
    for cell in trip.stops:
        place = place_in(window, width, cell)
        if place >= 0:
            cells.kept[place], stops[count] = 1, place
            count += 1
    return count


@inline
def _keep_border(closed: Bools, window: Window, cells: _Cells, border: Indices) -> int:
    """Likewise for the cells at which a route could leave the window."""
    (height, width), count = closed.shape, 0
    for y in range(window.top, window.bottom):
        is_outer_row = y == window.top or y == window.bottom - 1
        for x in range(window.left, window.right, 1 if is_outer_row else max(cells.width - 1, 1)):
            place = (y - window.top) * cells.width + x - window.left
            if is_on_border(window, width, height, x, y) and (cells.links[place] or cells.kept[place]):
                cells.kept[place], border[count] = 1, place
                count += 1
    return count


@inline
def _close_dead_ends(cells: _Cells, turn_points: bool) -> None:
    """Up to the first node or junction. With `turn_points`, those become nodes first."""
    exits, links, kept = cells.exits, cells.links, cells.kept
    if turn_points:
        for place in range(len(links)):
            kept[place] |= (links[place] & ~_EAST_AND_WEST != 0) & (links[place] & ~_SOUTH_AND_NORTH != 0)
    for first in range(0, len(links), BLOCK_BYTES):
        tips = with_bits(links, first, 1) & ~with_bits(links, first, 2)
        while tips:
            place, tips = first + lowest_bit(tips), without_lowest_bit(tips)
            while bit_count(links[place]) == 1 and not kept[place]:
                direction = lowest_bit(links[place])
                links[place] = exits[place] = 0
                place += stride(cells.width, direction)
                links[place] &= ~(1 << opposite(direction))
                exits[place] &= links[place]


@inline
def _close_one_way_corridors(cells: _Cells) -> None:
    """From each step that a corridor forbids, go back to the corridor's start and remove the steps that lead to it."""
    exits, links, differing = cells.exits, cells.links, np.uint8(0)
    for place in range(len(links)):
        differing |= links[place] ^ exits[place]
    for first in range(len(links) if differing else 0):
        for barred in range(8):
            place, direction = first, barred
            while (links[place] & ~exits[place]) >> direction & 1 and not _is_node(cells, place):
                back = lowest_bit(links[place] ^ 1 << direction)
                place, direction = place + stride(cells.width, back), opposite(back)
                if not exits[place] >> direction & 1:  # what lies behind that step is closed from there
                    break
                exits[place] ^= 1 << direction


@inline
def _is_node(cells: _Cells, place: int) -> int:
    return cells.kept[unsigned(place)] | (bit_count(cells.links[unsigned(place)]) > 2)  # type: ignore[no-any-return]


@inline
def _number_nodes(cells: _Cells, places: Indices) -> tuple[int, int, int]:
    """List the nodes' `places`. Returns the numbers of nodes and of arcs, and a bound on that of steps."""
    nodes, arcs, steps = 0, 0, 0
    for first in range(0, len(cells.exits), BLOCK_BYTES):
        found = with_bits(cells.kept, first, 1) | with_bits(cells.links, first, 3)
        steps += 2 * bit_count(with_bits(cells.exits, first, 1) & ~found)  # from the cells of corridors
        while found:
            place, found = unsigned(first + lowest_bit(found)), without_lowest_bit(found)
            places[unsigned(nodes)], cells.node_at[place] = place, nodes
            nodes, arcs = nodes + 1, arcs + bit_count(cells.exits[place])
    return nodes, arcs, steps + arcs


@inline
def _describe_trip(grid: Grid, trip: Trip, cells: _Cells, network: Network) -> None:
    for i in range(len(network.border)):
        network.border[i] = cells.node_at[network.border[i]]
    for i in range(len(network.stops)):
        node = network.stops[i] = cells.node_at[network.stops[i]]
        network.marks[node] = i + 1 if i < trip.waypoints else network.marks[node] | GOAL_BIT
    for column in range(len(grid.columns)):
        network.start_costs[column] = cell_cost(grid, column, trip.start)
        network.turn_costs[column] = grid.columns[column, KIND] == TURNS
        network.limits[column] = grid.columns[column, LIMIT]


@inline
def _walk_corridors(
    width: int, window: Window, cells: _Cells, places: Indices, network: Network, steps: Bytes, stop: Bools
) -> bool:
    """Fill in each node's arcs, in the order of its exits, and describe their `steps`.

    Says whether it got to the end.
    """
    links, node_at, walked, arc, step, y = cells.links, cells.node_at, network.cells, 0, 0, 0
    first_out, nodes = network.first_out, len(network.marks)
    first_out[0] = network.first_cell[0] = 0
    for node in range(nodes):  # its exits wait in `first_out`, so that a cell without links can stand for a node
        place = unsigned(places[node])
        first_out[node + 1], links[place] = cells.exits[place], 0
    for node in range(nodes):
        origin = wide(places[node])
        while origin >= (y + 1) * cells.width:
            if is_set(stop):
                return False
            y += 1
        network.node_cells[node] = origin_cell = (window.top + y) * width + window.left + origin - y * cells.width
        ways = wide(first_out[node + 1])
        while ways:
            place, cell, ways, direction = origin, origin_cell, ways & ways - 1, lowest_bit(ways)
            network.tails[unsigned(arc)], network.headings[unsigned(arc), LEAVES], turned = node, direction, 0
            while True:
                place, cell = place + stride(cells.width, direction), cell + stride(width, direction)
                walked[unsigned(step)], steps[unsigned(step)], step = cell, direction | turned, step + 1
                onward, turned = wide(links[unsigned(place)]), 0
                if not onward >> direction & 1:  # a branch, so that a straight step need not wait for the links
                    if not onward:
                        break
                    direction, turned = lowest_bit(onward ^ 1 << opposite(direction)), _TURNED
            steps[unsigned(step - 1)] |= _LAST
            network.heads[unsigned(arc)], network.headings[unsigned(arc), ARRIVES] = node_at[unsigned(place)], direction
            arc += 1
            network.first_cell[unsigned(arc)] = step
        first_out[node + 1] = arc
    return True


@inline
def _count_cells(first_cell: Indices, costs: Integers) -> None:
    for arc in range(len(costs)):
        costs[arc] = first_cell[arc + 1] - first_cell[arc]


@inline
def _add_costs(grid: Grid, column: int, walked: Indices, steps: Bytes, costs: Integers) -> None:
    """Sum one column over each arc's steps. One loop over all steps needs no branch on an arc's length."""
    width, turn, arc, total = grid.closed.shape[1], grid.columns[column, KIND] == TURNS, 0, 0
    if grid.columns[column, KIND] == LAYER:  # the usual case, in a loop so short that its cache misses overlap
        layer = grid.layers[grid.columns[column, LAYER_NUMBER]]
        for step in range(len(steps)):
            total = costs[unsigned(arc)] = total + layer[unsigned(walked[step])]
            is_last = steps[step] & _LAST != 0
            arc, total = arc + is_last, total * (not is_last)
        return
    for step in range(len(steps)):
        cell, direction = walked[step], steps[step] & 7
        total += step_cost(grid, column, cell - stride(width, direction), cell, direction)
        total = costs[unsigned(arc)] = total + turn * (steps[step] & _TURNED != 0)
        is_last = steps[step] & _LAST != 0
        arc, total = arc + is_last, total * (not is_last)
