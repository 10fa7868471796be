"""Several costs in one 64-bit word, so that one addition extends a label and one subtraction compares two.

Each field has a spare top bit, its guard. An addition that sets a guard has overflowed. Subtracting from a word whose
guards are set clears the guard of each field that was smaller. Words compare in the order of their fields.
The leading column has word 0 to itself. Costs are counted from the lower bound at the start, which keeps them small.
"""

from typing import NamedTuple

import numpy as np

from manyways.solver.kernels.arrays import Integers
from manyways.solver.kernels.bits import leading_zeros
from manyways.solver.kernels.compiler import inline, kernel, short_loops

# COARSE is a shift after which about ten bits of the column's usual costs remain, so that columns can be compared.
WORD, SHIFT, BITS, COARSE = range(4)
GUARDS, COMPARED, LIMIT = range(3)  # all guards; the guards of objectives; the most that each field may hold
WIDEST = 62


class Packing(NamedTuple):
    fields: Integers  # [column, WORD ...]
    masks: Integers  # [word, GUARDS ...]
    objectives: int
    leading: int  # the column of word 0


@kernel
def first_widths(lowest: Integers, arc_costs: Integers) -> Integers:
    """A guess at the bits that each column needs. The search starts again with more when it was wrong."""
    widths = np.ones(len(lowest), np.int64)
    for column in range(len(lowest)):
        highest = 0
        for cost in arc_costs[column]:
            highest = max(highest, cost)
        while widths[column] < WIDEST and (2 * lowest[column] + 2 * highest) >> widths[column]:
            widths[column] += 1
    return widths


@kernel
@short_loops
def pack(widths: Integers, objectives: int, lowest: Integers, limits: Integers) -> Packing:
    """Lay the columns out in as few words as hold `widths`, and share out the bits left over."""
    columns, leading = len(widths), 0
    for column in range(objectives):  # fronts leave out the leading column, so let it be the one with most values
        if lowest[column] > lowest[leading]:
            leading = column
    fields = np.zeros((columns, 4), np.int64)
    free = np.zeros(columns + 1, np.int64)
    members = np.zeros(columns + 1, np.int64)
    word, free[0], free[1] = 1, WIDEST + 1, WIDEST + 1
    for column in range(columns):
        width = min(widths[column], WIDEST)
        if column != leading and free[word] <= width:
            word += 1
            free[word] = WIDEST + 1
        home = 0 if column == leading else word
        fields[column, WORD], fields[column, BITS] = home, width
        free[home] -= width + 1
        members[home] += 1
    masks = np.zeros((word + 1, 3), np.int64)
    used = np.zeros(word + 1, np.int64)
    for column in range(columns - 1, -1, -1):
        home = fields[column, WORD]
        bits, shift = fields[column, BITS] + free[home] // members[home], used[home]
        fields[column, BITS], fields[column, SHIFT], used[home] = bits, shift, shift + bits + 1
        fields[column, COARSE] = min(shift + max(54 - leading_zeros(max(lowest[column], 1)), 0), 62)
        masks[home, GUARDS] |= 1 << shift + bits
        masks[home, COMPARED] |= (column < objectives) << shift + bits
        masks[home, LIMIT] |= min(limits[column] - lowest[column], (1 << bits) - 1) << shift
    return Packing(fields, masks, objectives, leading)


def widen(widths: Integers, packing: Packing, word: int, overflowed: int) -> None:
    """Double the width of each field of `word` whose guard is set in `overflowed`."""
    for column, field in enumerate(packing.fields):
        if field[WORD] == word and overflowed >> field[SHIFT] + field[BITS] & 1:
            widths[column] = 2 * field[BITS]


@inline
def field_mask(packing: Packing, column: int) -> int:
    return (1 << packing.fields[column, BITS]) - 1 << packing.fields[column, SHIFT]  # type: ignore[no-any-return]


@inline
def unpacked(packing: Packing, words: Integers, column: int) -> int:
    return (words[packing.fields[column, WORD]] & field_mask(packing, column)) >> packing.fields[column, SHIFT]  # type: ignore[no-any-return]
