"""From a window of a grid to a network: junctions become nodes, and the corridors between them arcs.

No optimal route turns back in a corridor or enters a dead end, except for a stop: without that loop it would cost no
more in any objective, and be shorter. That holds with one-way steps too, as long as dead ends and corridors are judged
by the `links`, the steps that can be taken in either direction.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, wide
from manyways.solver.kernels.bits import bit_count, is_set, lowest_bit
from manyways.solver.kernels.compiler import inline, kernel
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.grid import (
    KIND,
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
from manyways.solver.network.network import ARRIVES, GOAL_BIT, LEAVES, Network, index_in_arcs

_EAST_AND_WEST, _SOUTH_AND_NORTH = 0b0101, 0b1010
_MOST_ARCS = 1 << 28  # an arc and a heading must fit into 31 bits
_NODE = 1  # in `node_at`, until the nodes are numbered


class Trip(NamedTuple):
    """The stops of a query as cell numbers."""

    start: int
    stops: Indices  # the waypoints, then the goals
    waypoints: int  # how many
    ordered: bool
    objectives: int


class _Cells(NamedTuple):
    """Each array has an entry for each cell of the window."""

    exits: Bytes
    links: Bytes
    node_at: Indices  # the cell's node plus 1, or 0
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
    cells = _Cells(exits, links, np.zeros(len(exits), np.int32), window.right - window.left)
    stops = np.empty(len(trip.stops), np.int32)
    border = np.empty(2 * (cells.width + window.bottom - window.top), np.int32)
    stop_count, border_count = (
        _keep_stops(width, trip, window, cells, stops),
        _keep_border(grid.closed, window, cells, border),
    )
    _find_junctions(cells, turn_points)
    nodes, arcs, steps = _number_nodes(cells)
    if arcs >= _MOST_ARCS or 6 * len(exits) + 13 * nodes + (18 + 8 * columns) * arcs + 4 * steps > memory:
        nodes = arcs = steps = 0
    network = Network(
        np.empty(nodes + 1, np.int32),
        np.zeros(nodes + 1, np.int32),
        np.empty(arcs, np.int32),
        np.empty(arcs, np.int32),
        np.empty(arcs, np.int32),
        np.zeros((columns, arcs), np.int64),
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
        wide(cells.node_at[place_in(window, width, trip.start)] - 1),
        trip.waypoints,
        trip.ordered,
        trip.objectives,
        grid.moves,
    )
    if nodes:
        _describe_trip(by_reference(grid), trip, cells, by_reference(network))
        if _walk_corridors(by_reference(grid), window, cells, by_reference(network), stop):
            index_in_arcs(network.heads, network.first_in, network.in_arcs)
    return network


@inline
def _keep_stops(width: int, trip: Trip, window: Window, cells: _Cells, stops: Indices) -> int:
    """Make nodes of the start and the stops, and list the stops' places in the window. Returns how many."""
    count = 0
    cells.node_at[place_in(window, width, trip.start)] = _NODE
    for cell in trip.stops:
        place = place_in(window, width, cell)
        if place >= 0:
            cells.node_at[place], stops[count] = _NODE, place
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
            if is_on_border(window, width, height, x, y) and (cells.links[place] or cells.node_at[place]):
                cells.node_at[place], border[count] = _NODE, place
                count += 1
    return count


@inline
def _find_junctions(cells: _Cells, turn_points: bool) -> None:
    """Mark the other nodes, and close dead ends and the ways into corridors that cannot be passed to their end."""
    exits, links, node_at = cells.exits, cells.links, cells.node_at
    if turn_points:
        for place in range(len(links)):
            node_at[place] |= (links[place] & ~_EAST_AND_WEST != 0) & (links[place] & ~_SOUTH_AND_NORTH != 0)
    for tip in range(len(links)):
        place = tip
        while bit_count(links[place]) == 1 and not node_at[place]:
            direction = lowest_bit(links[place])
            links[place] = exits[place] = 0
            place += stride(cells.width, direction)
            links[place] &= ~(1 << opposite(direction))
            exits[place] &= links[place]
    differing = 0
    for place in range(len(links)):
        node_at[place] |= bit_count(links[place]) > 2
        differing |= links[place] ^ exits[place]
    for first in range(len(links) if differing else 0):
        for barred in range(8):
            place, direction = first, barred
            while (links[place] & ~exits[place]) >> direction & 1 and not node_at[place]:
                back = lowest_bit(links[place] ^ 1 << direction)
                place, direction = place + stride(cells.width, back), opposite(back)
                if not exits[place] >> direction & 1:  # what lies behind that step is closed from there
                    break
                exits[place] ^= 1 << direction


@inline
def _number_nodes(cells: _Cells) -> tuple[int, int, int]:
    """Returns the numbers of nodes and of arcs, and a bound on that of steps."""
    nodes, arcs, steps = 0, 0, 0
    for place in range(len(cells.exits)):
        is_node, ways = cells.node_at[place], bit_count(cells.exits[place])
        nodes, arcs, steps = nodes + is_node, arcs + is_node * ways, steps + ways
        cells.node_at[place] = is_node * nodes
    return nodes, arcs, steps


@inline
def _describe_trip(grid: Grid, trip: Trip, cells: _Cells, network: Network) -> None:
    for i in range(len(network.border)):
        network.border[i] = cells.node_at[network.border[i]] - 1
    for i in range(len(network.stops)):
        node = network.stops[i] = cells.node_at[network.stops[i]] - 1
        network.marks[node] = i + 1 if i < trip.waypoints else network.marks[node] | GOAL_BIT
    for column in range(len(grid.columns)):
        network.start_costs[column] = cell_cost(grid, column, trip.start)
        network.turn_costs[column] = grid.columns[column, KIND] == TURNS
        network.limits[column] = grid.columns[column, LIMIT]


@inline
def _walk_corridors(grid: Grid, window: Window, cells: _Cells, network: Network, stop: Bools) -> bool:
    """Fill in each node's arcs, in the order of its exits. Says whether it got to the end."""
    width, arc = grid.closed.shape[1], 0
    network.first_out[0] = network.first_cell[0] = 0
    for y in range(window.bottom - window.top):
        if is_set(stop):
            return False
        for x in range(cells.width):
            place = y * cells.width + x
            if cells.node_at[place]:
                node, ways = cells.node_at[place] - 1, wide(cells.exits[place])
                network.node_cells[node] = (window.top + y) * width + window.left + x
                while ways:
                    network.tails[arc], network.headings[arc, LEAVES] = node, lowest_bit(ways)
                    _walk_corridor(grid, cells, network, arc, place)
                    arc, ways = arc + 1, ways & ways - 1
                network.first_out[node + 1] = arc
    return True


@inline
def _walk_corridor(grid: Grid, cells: _Cells, network: Network, arc: int, place: int) -> None:
    here, step = wide(network.node_cells[network.tails[arc]]), wide(network.first_cell[arc])
    direction = heading = wide(network.headings[arc, LEAVES])
    while True:
        there, place = here + stride(grid.closed.shape[1], direction), place + stride(cells.width, direction)
        for column in range(len(grid.columns)):
            turn = network.turn_costs[column] * (direction != heading)
            network.costs[column, arc] += step_cost(grid, column, here, there, direction) + turn
        network.cells[step], here, step, heading = there, there, step + 1, direction
        if cells.node_at[place]:
            break
        direction = lowest_bit(cells.links[place] ^ 1 << opposite(heading))
    network.heads[arc], network.headings[arc, ARRIVES] = cells.node_at[place] - 1, heading
    network.first_cell[arc + 1] = step
