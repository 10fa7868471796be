"""States, and the moves between them, made when the search first reaches them.

A state is a node, a stage and, when turns count, a heading. A move holds the rise in cost plus bound, packed, so the
search itself knows nothing of waypoints, turns or bounds.
"""

from typing import NamedTuple

from manyways.solver.bounds.cost_to_go import Bounds, rest, to_next_stop
from manyways.solver.exact.labels.fronts import FRONT_COLUMNS
from manyways.solver.exact.labels.packing import BITS, SHIFT, WORD, Packing
from manyways.solver.kernels.arrays import Indices, Integers, wide
from manyways.solver.kernels.compiler import inline, short_loops, tight
from manyways.solver.kernels.hash_table import HashTable, key_count, number_of
from manyways.solver.network.network import ARRIVES, LEAVES, NO_HEADING, Network, ends_route, first_stage, stage_at
from manyways.solver.search.held_karp import NO_WAY, add_bounds

END, START = 1, 2  # the state in which routes end, and the one in which they start
# A state's row, after the columns of its front. NEWEST is the search's own: the state's latest label.
FIRST_MOVE, LAST_MOVE, NEWEST = range(FRONT_COLUMNS, FRONT_COLUMNS + 3)
STATE_COLUMNS = 8  # half a cache line
# A move: its target state and its arc; the arc's head and the node that it is useless to go back to; a rise for each
# word.
TARGET_AND_ARC, HEAD_AND_BACK, RISE = range(3)
INTO_START = 1  # the move by which the first label comes. Row 0 counts the moves
_NO_NODE = (1 << 32) - 1


class States(NamedTuple):
    table: HashTable  # keys are stage number, node and heading
    rows: Indices  # [state, FIRST_MOVE ...]
    stages: HashTable
    rests: Integers  # [stage number, column]
    moves: Integers  # [move, TARGET_AND_ARC ...]


@inline
def pair(high: int, low: int) -> int:
    """Two numbers below 2**31 in one word."""
    return wide(high) << 32 | low


@inline
def high_half(word: int) -> int:
    return word >> 32


@inline
def low_half(word: int) -> int:
    return word & (1 << 32) - 1


@inline
def parts_of(states: States, state: int) -> tuple[int, int, int]:
    """The stage number, the node and the heading."""
    key = states.table.keys[state]
    return key >> 34, key >> 4 & (1 << 30) - 1, key & 15


@inline
def _state(states: States, stage_number: int, node: int, heading: int) -> int:
    return number_of(states.table, stage_number << 34 | node << 4 | heading)


@tight
@short_loops
def _stage_number(stages: HashTable, rests: Integers, bounds: Bounds, stage: int) -> int:
    known = key_count(stages)
    number = number_of(stages, stage)
    if number > known:
        for column in range(rests.shape[1]):
            rests[number, column] = rest(bounds, column, stage)
    return number


@inline
def add_end_and_start(states: States, network: Network, bounds: Bounds) -> None:
    number_of(states.table, -1)
    stage = _stage_number(states.stages, states.rests, bounds, first_stage(network.waypoints, network.ordered))
    _state(states, stage, network.start, NO_HEADING)
    states.moves[0, 0] = INTO_START + 1
    states.moves[INTO_START, TARGET_AND_ARC], states.moves[INTO_START, HEAD_AND_BACK] = pair(START, 0), _NO_NODE


@tight
@short_loops
def add_moves(states: States, network: Network, bounds: Bounds, packing: Packing, state: int) -> None:
    """Write the moves of `state`, but none after which no route can end."""
    (number, node, heading), move = parts_of(states, state), states.moves[0, 0]
    stage, counts_turns = states.stages.keys[number], bounds.straight.shape[2] > 0
    states.rows[state, FIRST_MOVE] = move
    for arc in range(network.first_out[node], network.first_out[node + 1]):
        head = network.heads[arc]
        next_stage = stage_at(network, stage, head)
        next_number = number if next_stage == stage else _stage_number(states.stages, states.rests, bounds, next_stage)
        next_heading = wide(network.headings[arc, ARRIVES]) if counts_turns else NO_HEADING
        turned = heading != NO_HEADING and heading != network.headings[arc, LEAVES]
        row, after = states.moves[move], 0
        for word in range(RISE, len(row)):
            row[word] = 0
        for column in range(len(network.limits)):
            before = to_next_stop(bounds, column, stage, node, heading) + states.rests[number, column]
            after = to_next_stop(bounds, column, next_stage, head, next_heading)
            after = add_bounds(after, states.rests[next_number, column])
            rise = network.costs[column, arc] + turned * network.turn_costs[column] + after - before
            field = packing.fields[column]
            row[RISE + field[WORD]] |= min(rise, 1 << field[BITS]) << field[SHIFT]
        if head != node and after < NO_WAY:
            ends = ends_route(network, next_stage, head)
            target = END if ends else _state(states, next_number, head, next_heading)
            row[TARGET_AND_ARC] = pair(target, arc)
            # Going straight back makes a loop, which is dominated unless a waypoint was visited on it.
            row[HEAD_AND_BACK] = pair(head, node if next_stage == stage else _NO_NODE)
            move += 1
    states.rows[state, LAST_MOVE] = states.moves[0, 0] = move
