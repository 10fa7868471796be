"""One objective, no waypoints and no turns: plain A* on the grid, run until every tie has settled.

It needs no network and no bounds computed beforehand, so it pays only for a window's exits and for the cells that it
reaches. If it comes to the window's border first, a route might leave the window, and it goes on in the next.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import UNREACHED, Bools, Bytes, Indices, Integers, unsigned, wide
from manyways.solver.kernels.bits import is_set, lowest_bit
from manyways.solver.kernels.compiler import inline, kernel, tight
from manyways.solver.kernels.radix_heap import (
    KEY,
    LINK,
    NONE,
    PAYLOAD,
    Queue,
    enlarged,
    has_room,
    new_item,
    new_queue,
    push,
    release,
    take_least,
)
from manyways.solver.kernels.reference import by_reference
from manyways.solver.network.grids.grid import (
    DX,
    DY,
    LIMIT,
    Grid,
    Window,
    cell_cost,
    cell_count,
    is_on_border,
    opposite,
    place_in,
    step_cost,
    stride,
)
from manyways.solver.network.grids.problem import GridProblem
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.search.budget import Budget
from manyways.solver.search.outcome import Outcome

_NEXT, _BEST, _SETTLED, _HAS_LEFT, _PROGRESS_SIZE = range(5)
_POPS_BETWEEN_CHECKS = 1 << 16
_BYTES_PER_CELL = 15


class _Search(NamedTuple):
    window: Window
    goals: Window  # the least rectangle around them
    straight: int  # the least that a step costs
    diagonal: int
    exits: Bytes  # [cell of the window], as all that follow
    links: Bytes
    complements: Integers  # UNREACHED less the least cost from the start so far, so that 0 is a cell not yet reached
    progress: Integers  # [_NEXT ...]: the next item of the present key, the least cost at a goal, and so on


def suits(problem: GridProblem) -> bool:
    return len(problem.columns) == 1 and not problem.waypoints and problem.query.objectives != ("turns",)


def search(problem: GridProblem, budget: Budget) -> Outcome | None:
    """None if there is no route within the limit. Raises MemoryError and OutOfTime."""
    grid, stops = problem.grid, problem.trip.stops
    xs, ys = zip(*problem.query.goals, strict=True)
    goals, (straight, diagonal) = Window(min(xs), min(ys), max(xs) + 1, max(ys) + 1), problem.least_steps[0].tolist()
    state, queue, progress = None, new_queue(1024, 1), np.zeros(_PROGRESS_SIZE, np.int64)
    for window in problem.windows():
        cells = cell_count(window)
        if _BYTES_PER_CELL * cells > budget.memory:
            raise MemoryError
        complements = np.zeros(cells, np.int64)
        if state is not None:
            _copy_into(state.window, state.complements, window, complements)
        state = _Search(window, goals, straight, diagonal, *problem.exits(window), complements, progress)
        queue = budget.run(cells * grid.moves, _find_costs, grid, state, queue, problem.start, stops)
        _, best, settled, has_left = progress.tolist()
        if not has_left:
            break
    if best > problem.columns[0].limit:
        return None
    if _BYTES_PER_CELL * cells + settled * (20 + 8 * grid.moves) > budget.memory:
        raise MemoryError
    routes, is_ordered = budget.run(settled, _backtrack, grid, state, problem.start, stops)
    return Outcome("exact", np.array([[best]]), routes, True, is_arranged=is_ordered)


def _copy_into(inner: Window, values: Integers, outer: Window, target: Integers) -> None:
    top, left, rows = inner.top - outer.top, inner.left - outer.left, values.reshape(inner.bottom - inner.top, -1)
    target.reshape(outer.bottom - outer.top, -1)[top : top + len(rows), left : left + rows.shape[1]] = rows


@inline
def _bound(search: _Search, x: int, y: int) -> int:
    """The cost of reaching the goals' rectangle on open ground where every step costs the least."""
    across = max(search.goals.left - x, x + 1 - search.goals.right, 0)
    down = max(search.goals.top - y, y + 1 - search.goals.bottom, 0)
    return abs(across - down) * search.straight + min(across, down) * search.diagonal


@kernel
def _find_costs(grid: Grid, search: _Search, queue: Queue, start: int, goals: Indices, stop: Bools) -> Queue:
    """Search until it is over, or comes to the window's border. Returns the queue, which may have moved."""
    width, is_goal = grid.closed.shape[1], np.zeros(len(search.exits), np.bool_)
    for goal in goals:
        if place_in(search.window, width, goal) >= 0:
            is_goal[place_in(search.window, width, goal)] = True
    if not search.progress[_HAS_LEFT]:
        cost, item = cell_cost(by_reference(grid), 0, start), new_item(queue)
        search.complements[place_in(search.window, width, start)] = UNREACHED - cost
        queue.items[item, PAYLOAD] = start // width << 32 | start % width
        push(queue, item, cost + _bound(by_reference(search), start % width, start // width))
        search.progress[_BEST] = UNREACHED
    search.progress[_HAS_LEFT] = 0
    while not is_set(stop) and not _settle(by_reference(grid), by_reference(search), queue, is_goal):
        if not has_room(queue, 8):
            queue = enlarged(queue)
    return queue


@inline
def _settle(grid: Grid, search: _Search, queue: Queue, is_goal: Bools) -> bool:
    """Settle some cells in order of cost plus bound, so that their costs are final. Says whether the search stops."""
    (height, width), left, top = grid.closed.shape, search.window.left, search.window.top
    window, complements = Window(left, top, search.window.right, search.window.bottom), search.complements
    waiting, most, row = (
        search.progress[_NEXT],
        min(search.progress[_BEST], grid.columns[0, LIMIT]),
        window.right - left,
    )
    for _ in range(_POPS_BETWEEN_CHECKS):
        if not has_room(queue, 8):
            break
        item = take_least(queue) if waiting == NONE else waiting
        if item == NONE or queue.items[item, KEY] > most:
            return True
        key, waiting, position = queue.items[item, KEY], queue.items[item, LINK], queue.items[item, PAYLOAD]
        y, x = position >> 32, position & (1 << 32) - 1
        if is_on_border(window, width, height, x, y):
            search.progress[_NEXT], search.progress[_HAS_LEFT] = item, 1
            return True
        release(queue, item)
        here, place = y * width + x, (y - top) * row + x - left
        cost = UNREACHED - complements[unsigned(place)]
        if cost + _bound(search, x, y) != key:  # it has been settled at a lower cost
            continue
        search.progress[_SETTLED] += 1
        if is_goal[unsigned(place)]:
            most = search.progress[_BEST] = cost
            continue
        ways = wide(search.exits[unsigned(place)])
        while ways:
            direction, ways = lowest_bit(ways), ways & ways - 1
            further = cost + step_cost(grid, 0, here, here + stride(width, direction), direction)
            reached = unsigned(place + stride(row, direction))
            if UNREACHED - further > complements[reached]:
                complements[reached] = UNREACHED - further
                next_x, next_y, item = x + DX[direction], y + DY[direction], new_item(queue)
                queue.items[item, PAYLOAD] = next_y << 32 | next_x
                next_key = further + _bound(search, next_x, next_y)
                if next_key == key:
                    queue.items[item, KEY], queue.items[item, LINK], waiting = key, waiting, item
                else:
                    push(queue, item, next_key)
    search.progress[_NEXT] = waiting
    return False


@kernel
def _backtrack(grid: Grid, search: _Search, start: int, goals: Indices, stop: Bools) -> tuple[RouteGraph, bool]:
    """Every cell of a best route becomes a stretch of its own, and a node. The best goals share one node.

    Also says whether the graph is `ordered`. It is where all steps cost the same, which spares sorting it.
    """
    most, width = search.progress[_SETTLED] + 2, grid.closed.shape[1]
    cells, places, first_edge = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most + 1, np.int32)
    tails, stretches = np.empty(most * grid.moves // 2, np.int32), np.empty(most * grid.moves // 2, np.int32)
    ends, best_goals = np.empty(1, np.int32), 0
    for goal in goals:
        place = place_in(search.window, width, goal)
        if place >= 0 and UNREACHED - search.complements[place] == search.progress[_BEST]:
            cells[best_goals], places[best_goals], best_goals = goal, place, best_goals + 1
    routes = RouteGraph(start, ends, first_edge, tails, stretches, places, cells)
    node_at = np.zeros(len(search.exits), np.int32)
    count = _trace(by_reference(grid), by_reference(search), by_reference(routes), node_at, best_goals, stop)
    nodes = count - best_goals + 2
    edges = first_edge[nodes]
    first_cell = places[: count + 1]  # the places are no longer needed
    for stretch in range(count + 1):
        first_cell[stretch] = stretch
    ends[0] = nodes - 1
    arrays = np.empty(nodes + 1, np.int32), np.empty(edges, np.int32), np.empty(edges, np.int32)
    forward = RouteGraph(start, ends, *arrays, first_cell, cells[:count])
    return forward, _reverse_nodes(routes.first_edge, routes.tails, routes.stretches, by_reference(forward))


@inline
def _reverse_nodes(first_edge: Indices, tails: Indices, stretches: Indices, forward: RouteGraph) -> bool:
    """Copy the edges with the nodes but 0 numbered the other way round. Says whether each leads to a higher node."""
    nodes, edge, is_ordered = len(forward.first_edge) - 1, 0, True
    forward.first_edge[0] = forward.first_edge[1] = 0
    for node in range(1, nodes):
        for old in range(first_edge[unsigned(nodes - node)], first_edge[unsigned(nodes - node + 1)]):
            tail = nodes - tails[unsigned(old)] if tails[unsigned(old)] else 0
            forward.tails[unsigned(edge)], forward.stretches[unsigned(edge)] = tail, stretches[unsigned(old)]
            edge, is_ordered = edge + 1, is_ordered & (tail < node)
        forward.first_edge[unsigned(node + 1)] = edge
    return is_ordered


@tight
def _trace(grid: Grid, search: _Search, routes: RouteGraph, node_at: Indices, goals: int, stop: Bools) -> int:
    """Go back from the goals, breadth first. `first_cell` holds each cell's place in the window. Returns how many.

    The first cells are the `goals`, which make up node 1. So cell i after them is node `i - goals + 2`.
    """
    width, row, places = grid.closed.shape[1], search.window.right - search.window.left, routes.first_cell
    done, count, edge = 0, goals, 0
    routes.first_edge[0] = routes.first_edge[1] = 0
    while done < count:
        cell, place = wide(routes.cells[done]), wide(places[done])
        complement = search.complements[place]
        ways = 0 if is_set(stop) else wide(search.links[place])
        while ways:
            direction, ways = lowest_bit(ways), ways & ways - 1
            tail, before, back = cell + stride(width, direction), place + stride(row, direction), opposite(direction)
            is_tight = search.complements[unsigned(before)] - step_cost(grid, 0, tail, cell, back) == complement
            if is_tight and search.exits[before] >> back & 1:
                if node_at[before] == 0 and tail != routes.start:
                    node_at[before], routes.cells[count], places[count] = count - goals + 2, tail, before
                    count += 1
                routes.tails[edge], routes.stretches[edge] = node_at[before], done
                edge += 1
        done += 1
        routes.first_edge[max(done - goals + 2, 2)] = edge
    return count
