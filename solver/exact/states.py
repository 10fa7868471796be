"""States, and the moves between them, made when the search first reaches them.

A state is a node, a stage and, when turns count, a heading. A move holds the rise in cost plus bound, packed, so the
search itself knows nothing of waypoints, turns or bounds.
"""

from typing import NamedTuple

from manyways.solver.exact.bounds import Bounds, first_stage, rest, stage_at, to_next_stop
from manyways.solver.exact.network import ARRIVES, HEAD, LEAVES, Network
from manyways.solver.exact.packing import BITS, SHIFT, WORD, Packing
from manyways.solver.kernels.arrays import Indices, Integers
from manyways.solver.kernels.compiler import inline, tight
from manyways.solver.kernels.hash_table import HashTable, number_of

NEWEST, FIRST_MOVE, LAST_MOVE, STATE_COLUMNS = range(3, 7)  # after the columns of the state's front
END, START = 1, 2  # the state in which routes end, and the one in which they start
NO_DIRECTION = 8


class States(NamedTuple):
    table: HashTable  # keys are stage number, node and heading
    rows: Indices  # [state, column]
    stages: HashTable
    rests: Integers  # [stage number, column]
    moves: Integers  # [move]: the rise of each word, then an origin with the leaving direction in place of a label
    turn_costs: Integers


@inline
def pack_origin(state: int, arrives: int, label: int) -> int:
    """How a label came about, in one word: its state, the direction of its last step, and its parent."""
    return state << 34 | arrives << 31 | label


@inline
def unpack_origin(word: int) -> tuple[int, int, int]:
    return word >> 34, word >> 31 & 7, word & (1 << 31) - 1


@inline
def node_of(table: HashTable, state: int) -> int:
    return table.keys[state] >> 4 & (1 << 30) - 1  # type: ignore[no-any-return]


@inline
def _state(states: States, stage_number: int, node: int, heading: int) -> int:
    return number_of(states.table, stage_number << 34 | node << 4 | heading)


@tight
def _stage_number(states: States, bounds: Bounds, stage: int) -> int:
    known = states.stages.keys[0]
    number = number_of(states.stages, stage)
    if number > known:
        for column in range(len(states.turn_costs)):
            states.rests[number, column] = rest(bounds, stage, column)
    return number


@tight
def add_end_and_start(states: States, bounds: Bounds) -> None:
    _state(states, _stage_number(states, bounds, 0), bounds.stops[-2], NO_DIRECTION)
    _state(states, _stage_number(states, bounds, first_stage(bounds)), bounds.stops[-1], NO_DIRECTION)


@tight
def add_moves(states: States, network: Network, bounds: Bounds, packing: Packing, state: int, move: int) -> int:
    """Write the moves of `state` from row `move` on. Returns the next free row."""
    key, node, words = states.table.keys[state], node_of(states.table, state), len(packing.masks)
    number, heading = key >> 34, key & 15
    stage, counts_turns = states.stages.keys[number], False
    for cost in states.turn_costs:
        counts_turns |= cost > 0
    states.rows[state, FIRST_MOVE] = move
    for arc in range(network.first_arc[node], network.first_arc[node + 1]):
        head, leaves, arrives = network.arcs[arc, HEAD], network.arcs[arc, LEAVES], network.arcs[arc, ARRIVES]
        if head == node:
            continue
        next_stage = stage_at(bounds, stage, head)
        next_number = number if next_stage == stage else _stage_number(states, bounds, next_stage)
        turned = heading != NO_DIRECTION and heading != leaves
        for word in range(words):
            states.moves[move, word] = 0
        for column in range(len(states.turn_costs)):
            before = to_next_stop(bounds, stage, node, column) + states.rests[number, column]
            after = to_next_stop(bounds, next_stage, head, column) + states.rests[next_number, column]
            rise = network.costs[column, arc] + turned * states.turn_costs[column] + after - before
            field = packing.fields[column]
            states.moves[move, field[WORD]] |= min(rise, 1 << field[BITS]) << field[SHIFT]
        ends = next_stage == 0 and head == bounds.stops[-2]
        target = END if ends else _state(states, next_number, head, arrives if counts_turns else NO_DIRECTION)
        at_stop = node < len(bounds.stops)  # only there can it pay to turn back
        states.moves[move, words] = pack_origin(target, arrives, NO_DIRECTION if at_stop else leaves)
        move += 1
    states.rows[state, LAST_MOVE] = move
    return move
