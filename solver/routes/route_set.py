"""The route set: counts and routes by number, from an ordered route graph."""

import threading
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from manyways.solver.kernels.arrays import NEVER, Bools, Indices
from manyways.solver.routes.counting import count_paths
from manyways.solver.routes.graph import RouteGraph
from manyways.solver.routes.walk import walk

Run = tuple[int, int, int]  # a point, how many of its routes, and the number of the first

_BLOCK_LIMBS = 1 << 22
_CELLS_A_BATCH = 1 << 21


class RouteSet:
    def __init__(self, graph: RouteGraph, width: int, block_limbs: int = _BLOCK_LIMBS, stop: Bools = NEVER) -> None:
        """Counts the routes. If `stop` is set meanwhile, it is of no use."""
        self.graph = graph
        self.width = width
        self._counted = count_paths(graph, block_limbs, stop)
        self._walking = threading.Lock()  # finding a route by number reuses the rows of the counts
        totals = self._counted.totals
        self._limbs = totals.shape[1]
        self.counts: list[int] = (
            totals.ravel().tolist()
            if self._limbs == 1
            else [int.from_bytes(row.astype("<u8").tobytes(), "little") for row in totals]
        )
        self.longest: list[int] = self._counted.longest.tolist()

    def runs(self, points: Sequence[int], offset: int, limit: int | None) -> Iterator[list[Run]]:
        """The routes of `points` from `offset` on, in batches that are small enough to decode at once."""
        counts, longest = self.counts, self.longest
        left, room = sum(counts) if limit is None else limit, _CELLS_A_BATCH
        batch: list[Run] = []
        for point in points:
            size = counts[point] - offset
            if size <= 0:
                offset = -size
                continue
            if size > left:
                size = left
            left -= size
            while size * longest[point] > room:
                part = max(1, room // longest[point])
                yield [*batch, (point, part, offset)]
                batch, room, size, offset = [], _CELLS_A_BATCH, size - part, offset + part
            if size:
                batch.append((point, size, offset))
            if not left:
                break
            room, offset = room - size * longest[point], 0
        if batch:
            yield batch

    def decode(self, runs: Sequence[Run]) -> tuple[list[int], list[Indices]]:
        """The point of each route of `runs`, and its cells as an (n, 2) array."""
        longest, cells = self.longest, 0
        points: list[int] = []
        for point, size, _ in runs:
            points += [point] * size
            cells += size * longest[point]
        if self._limbs == 1:
            table = np.fromiter(chain.from_iterable(runs), np.uint64, 3 * len(runs))
        else:
            rows = (point | size << 64 | number << 128 for point, size, number in runs)
            packed = b"".join(row.to_bytes(16 + 8 * self._limbs, "little") for row in rows)
            table = np.frombuffer(packed, "<u8").astype(np.uint64)
        places, firsts = np.empty((cells, 2), np.int32), np.empty(len(points) + 1, np.int64)
        with self._walking:
            walk(self.graph, self._counted, self.width, table.reshape(-1, 2 + self._limbs), places, firsts)
        return points, [places[first:last] for first, last in pairwise(firsts.tolist())]
