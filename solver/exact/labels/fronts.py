"""Each state's front: the packed costs, but for the leading word, of its labels that no later one weakly dominates.

Labels settle in rising order, so the leading word never decides. With two objectives, a front is therefore one number.
With more, it is a block in a pool that all fronts share. A block with `room` keeps word w of label i at
`place + (w - 1) * room + i`, where vector instructions test LANES labels at once.

A front that outgrows BLOCK labels becomes a directory of such blocks, each with the box around its labels: an R-tree of
one level. A directory is laid out as a block is, with the rows: low corner, high corner, place, size.
"""

from typing import NamedTuple

from manyways.solver.exact.labels.packing import COARSE, COMPARED, GUARDS, WORD, Packing, field_mask
from manyways.solver.kernels.arrays import UNREACHED, Indices, Integers, unsigned
from manyways.solver.kernels.bits import LANES, lanes_with, leading_zeros, lowest_bit
from manyways.solver.kernels.compiler import inline, short_loops, tight

PLACE, SIZE, ROOM, IS_DIRECTORY, FRONT_COLUMNS = range(5)  # the first columns of a state's row
_USED, _SPARE_BLOCK, _WIDEST, POOL_HEADER = range(4)  # the pool's first entries
BLOCK = 64
_ALL = (1 << LANES) - 1


class Fronts(NamedTuple):
    complements: Integers  # [state], with up to two objectives: UNREACHED less the least word 1 so far, or 0
    pool: Integers  # with more


class _Block(NamedTuple):
    place: int
    size: int
    room: int


@inline
def pool_has_room(fronts: Fronts, words: int, labels: int) -> bool:
    """For so many more `labels`, and for reading whole vectors."""
    needed = (2 * BLOCK + 4 * fronts.pool[_WIDEST] + 4 * LANES) * words * labels
    return POOL_HEADER + fronts.pool[_USED] + needed <= len(fronts.pool)  # type: ignore[no-any-return]


@inline
def is_weakly_dominated(
    fronts: Fronts, rows: Indices, state: int, costs: Integers, packing: Packing, words: int
) -> bool:
    """Whether some label of the state's front is nowhere worse than `costs`."""
    if packing.objectives <= 2:
        return costs[1] >= UNREACHED - fronts.complements[unsigned(state)]  # type: ignore[no-any-return]
    front, pool, masks = rows[unsigned(state)], fronts.pool, packing.masks
    block = _block_of(front)
    if not front[IS_DIRECTORY]:
        return _holds_at_most(pool, block, costs, masks, words)
    for offset in range(block.size - 1 & -LANES, -1, -LANES):
        hits = _at_most(pool, block, offset, costs, masks, words)
        while hits:
            if _holds_at_most(pool, _member(pool, block, offset + lowest_bit(hits), words), costs, masks, words):
                return True
            hits &= hits - 1
    return False


@inline
def insert(fronts: Fronts, rows: Indices, state: int, costs: Integers, packing: Packing, words: int) -> None:
    """Add `costs`, which are not weakly dominated, in place of the labels that they weakly dominate."""
    if packing.objectives <= 2:
        second = 1 - packing.leading
        fronts.complements[unsigned(state)] = UNREACHED - (
            costs[1] & field_mask(packing, second) if packing.objectives == 2 else 0
        )
        return
    front, pool = rows[unsigned(state)], fronts.pool
    if not front[IS_DIRECTORY]:
        block = _block_of(front)
        block = _block(block.place, _remove_at_least(pool, block, costs, packing.masks, words), block.room)
        if block.size < BLOCK:
            if block.size == block.room:
                block = _doubled(pool, block, words - 1)
            _append(pool, block, costs, words)
            front[PLACE], front[SIZE], front[ROOM] = block.place, block.size + 1, block.room
            return
    _insert_in_directory(pool, front, costs, packing)


@inline
def _block(place: int, size: int, room: int) -> _Block:
    """Passing through a call gives all three one type, and so all blocks."""
    return _Block(place, size, room)


@inline
def _block_of(front: Indices) -> _Block:
    return _block(front[PLACE], front[SIZE], front[ROOM])


@inline
def _member(pool: Integers, directory: _Block, number: int, words: int) -> _Block:
    at = directory.place + 2 * (words - 1) * directory.room + number
    return _block(pool[at], pool[at + directory.room], BLOCK)


@inline
def _present(block: _Block, offset: int) -> int:
    return _ALL if block.size - offset >= LANES else (1 << block.size - offset) - 1


@inline
def _at_most(pool: Integers, block: _Block, offset: int, costs: Integers, masks: Integers, words: int) -> int:
    """A bit for each of the LANES entries from `offset` on that is nowhere above `costs`."""
    hits = _present(block, offset)
    for word in range(1, words):
        place = block.place + (word - 1) * block.room + offset
        hits &= lanes_with(pool, place, costs[word] | masks[word, GUARDS], -1, masks[word, COMPARED])
    return hits


@inline
def _at_least(pool: Integers, block: _Block, offset: int, costs: Integers, masks: Integers, words: int) -> int:
    hits = _present(block, offset)
    for word in range(1, words):
        place = block.place + (word - 1) * block.room + offset
        hits &= lanes_with(pool, place, masks[word, GUARDS] - costs[word], 1, masks[word, COMPARED])
    return hits


@inline
def _holds_at_most(pool: Integers, block: _Block, costs: Integers, masks: Integers, words: int) -> bool:
    offset = block.size - 1 & -LANES  # the newest are the likeliest
    while offset >= 0 and not _at_most(pool, block, offset, costs, masks, words):
        offset -= LANES
    return offset >= 0


@inline
def _remove_at_least(pool: Integers, block: _Block, costs: Integers, masks: Integers, words: int) -> int:
    """Returns the block's new size."""
    size = block.size
    for offset in range(size - 1 & -LANES, -1, -LANES):  # downwards, so that a gap is filled by a label that stays
        hits = _at_least(pool, block, offset, costs, masks, words)
        while hits:
            lane, size = 63 - leading_zeros(hits), size - 1
            _move(pool, block, size, block, offset + lane, words - 1)
            hits ^= 1 << lane
    return size


@inline
def _move(pool: Integers, source: _Block, entry: int, target: _Block, to: int, rows: int) -> None:
    for row in range(rows):
        pool[target.place + row * target.room + to] = pool[source.place + row * source.room + entry]


@inline
def _append(pool: Integers, block: _Block, costs: Integers, words: int) -> None:
    for word in range(1, words):
        pool[block.place + (word - 1) * block.room + block.size] = costs[word]


@inline
def _allocate(pool: Integers, size: int) -> int:
    pool[_USED] += size
    return POOL_HEADER + pool[_USED] - size  # type: ignore[no-any-return]


@inline
def _doubled(pool: Integers, block: _Block, rows: int) -> _Block:
    room = max(2, 2 * block.room)
    larger = _block(_allocate(pool, room * rows), block.size, room)
    for entry in range(block.size):
        _move(pool, block, entry, larger, entry, rows)
    return larger


@tight
@short_loops
def _insert_in_directory(pool: Integers, front: Indices, costs: Integers, packing: Packing) -> None:
    """Into the block whose box has the nearest centre, among those that the dominance tests look into."""
    masks, words, directory = packing.masks, len(packing.masks), _block_of(front)
    if not front[IS_DIRECTORY]:
        only, directory = directory, _block(_allocate(pool, LANES * 2 * words), 1, LANES)
        _describe(pool, directory, 0, only, packing)
    home, nearest = -1, UNREACHED
    for offset in range(directory.size - 1 & -LANES, -1, -LANES):  # downwards, as the last block fills a gap
        highs = _block(directory.place + (words - 1) * directory.room, directory.size, directory.room)
        above = _at_least(pool, highs, offset, costs, masks, words)
        near = above | _at_most(pool, directory, offset, costs, masks, words)
        while near:
            lane = 63 - leading_zeros(near)
            near, number = near ^ 1 << lane, offset + lane
            block = _member(pool, directory, number, words)
            size = _remove_at_least(pool, block, costs, masks, words) if above >> lane & 1 else block.size
            if size == 0 and directory.size > 1:
                pool[block.place], pool[_SPARE_BLOCK] = pool[_SPARE_BLOCK], block.place
                directory = _block(directory.place, directory.size - 1, directory.room)
                _move(pool, directory, directory.size, directory, number, 2 * words)
                home = number if home == directory.size else home
                continue
            distance = _from_centre(pool, directory, number, costs, packing)
            if distance < nearest:
                home, nearest = number, distance
            if size < block.size:
                _describe(pool, directory, number, _block(block.place, size, block.room), packing)
    for number in range(directory.size if home < 0 else 0):
        distance = _from_centre(pool, directory, number, costs, packing)
        if distance < nearest:
            home, nearest = number, distance
    if _member(pool, directory, home, words).size == BLOCK:
        directory = _split(pool, directory, home, packing)
        if _from_centre(pool, directory, directory.size - 1, costs, packing) < _from_centre(
            pool, directory, home, costs, packing
        ):
            home = directory.size - 1
    _append(pool, _member(pool, directory, home, words), costs, words)
    _extend_box(pool, directory, home, costs, packing)
    front[PLACE], front[SIZE], front[ROOM], front[IS_DIRECTORY] = directory.place, directory.size, directory.room, 1
    pool[_WIDEST] = max(pool[_WIDEST], directory.room)


@inline
def _low_and_high(directory: _Block, number: int, packing: Packing, column: int) -> tuple[int, int]:
    """The places of the two words that hold `column` of a block's box."""
    low = directory.place + (packing.fields[column, WORD] - 1) * directory.room + number
    return low, low + (len(packing.masks) - 1) * directory.room


@inline
def _from_centre(pool: Integers, directory: _Block, number: int, costs: Integers, packing: Packing) -> int:
    total = 0
    for column in range(packing.objectives):
        if packing.fields[column, WORD]:
            (low, high), mask = _low_and_high(directory, number, packing, column), field_mask(packing, column)
            centre, cost = (pool[low] & mask) + (pool[high] & mask) >> 1, costs[packing.fields[column, WORD]] & mask
            total += min(abs(cost - centre) >> packing.fields[column, COARSE], 1 << 40)
    return total


@inline
def _extend_box(pool: Integers, directory: _Block, number: int, costs: Integers, packing: Packing) -> None:
    """Count one more label in a block, and take it into the box."""
    for column in range(packing.objectives):
        if packing.fields[column, WORD]:
            (low, high), mask = _low_and_high(directory, number, packing, column), field_mask(packing, column)
            cost = costs[packing.fields[column, WORD]] & mask
            pool[low] = pool[low] & ~mask | min(pool[low] & mask, cost)
            pool[high] = pool[high] & ~mask | max(pool[high] & mask, cost)
    pool[directory.place + (2 * len(packing.masks) - 1) * directory.room + number] += 1


@tight
def _describe(pool: Integers, directory: _Block, number: int, block: _Block, packing: Packing) -> None:
    """Write the directory's entry for `block`."""
    rows = 2 * (len(packing.masks) - 1)
    for row in range(rows):
        pool[directory.place + row * directory.room + number] = 0
    for column in range(packing.objectives):
        if packing.fields[column, WORD]:
            mask, entries = (
                field_mask(packing, column),
                pool[block.place + (packing.fields[column, WORD] - 1) * BLOCK :],
            )
            least, most = mask, 0
            for entry in range(block.size):
                least, most = min(least, entries[entry] & mask), max(most, entries[entry] & mask)
            low, high = _low_and_high(directory, number, packing, column)
            pool[low] |= least
            pool[high] |= most
    at = directory.place + rows * directory.room + number
    pool[at], pool[at + directory.room] = block.place, block.size


@inline
def _split(pool: Integers, directory: _Block, number: int, packing: Packing) -> _Block:
    """Move the labels in the upper half of the box's longest side to a new last block. Returns the directory."""
    words, longest, word, mask, middle = len(packing.masks), 0, 0, 0, 0
    for column in range(packing.objectives):
        if packing.fields[column, WORD]:
            (low, high), bits = _low_and_high(directory, number, packing, column), field_mask(packing, column)
            side = (pool[high] & bits) - (pool[low] & bits)
            if side and (side >> packing.fields[column, COARSE]) + 1 > longest:
                longest, word = (side >> packing.fields[column, COARSE]) + 1, packing.fields[column, WORD]
                mask, middle = bits, (pool[low] & bits) + (side >> 1)
    place, block = pool[_SPARE_BLOCK], _member(pool, directory, number, words)
    if place:
        pool[_SPARE_BLOCK] = pool[place]
    else:
        place = _allocate(pool, BLOCK * (words - 1))
    lower, upper = _block(block.place, 0, block.room), _block(place, 0, block.room)
    for entry in range(block.size):
        if pool[block.place + (word - 1) * BLOCK + entry] & mask > middle:
            _move(pool, block, entry, upper, upper.size, words - 1)
            upper = _block(upper.place, upper.size + 1, upper.room)
        else:
            _move(pool, block, entry, lower, lower.size, words - 1)
            lower = _block(lower.place, lower.size + 1, lower.room)
    if directory.size == directory.room:
        directory = _doubled(pool, directory, 2 * words)
    _describe(pool, directory, number, lower, packing)
    _describe(pool, directory, directory.size, upper, packing)
    return _block(directory.place, directory.size + 1, directory.room)
