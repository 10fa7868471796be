"""The best routes known so far, one for each point. They are upper bounds: what one dominates need not be searched."""

from collections.abc import Callable

import numpy as np

from manyways.solver.front.dominance import non_dominated
from manyways.solver.kernels.arrays import Indices, Integers

Decoder = Callable[[int], Indices]  # from a route's number in its batch to its cells
Batch = tuple[Integers, Decoder]  # [route, column]: the costs of some routes; and their decoder


class KnownRoutes:
    """Most are only ever needed as costs, so cells are decoded on demand. They cost at most what `costs` says."""

    def __init__(self, limits: Integers) -> None:
        self._limits = limits
        self.costs: Integers = np.empty((0, len(limits)), np.int64)  # [point, objective], sorted
        self._origins: Integers = np.empty((0, 2), np.int64)  # [point]: its batch, and its number there
        self._decoders: dict[int, Decoder] = {}
        self._sizes: dict[int, int] = {}  # in bytes, of the batches that were decoded at once
        self._batches = 0

    @property
    def nbytes(self) -> int:
        """Of the routes that were decoded at once."""
        return sum(self._sizes.get(batch, 0) for batch in self._decoders)

    def offer(self, *batches: Batch, decode: bool = False) -> None:
        """Add the routes that keep within the limits, and drop all that are then dominated.

        With `decode`, their cells are kept in place of their decoders.
        """
        offered, sources = [self.costs], [self._origins]
        for batch, decoder in batches:
            numbers = np.flatnonzero((batch[:, : len(self._limits)] <= self._limits).all(axis=1))
            self._batches += 1
            self._decoders[self._batches] = decoder
            offered.append(batch[numbers, : len(self._limits)])
            sources.append(np.column_stack((np.full_like(numbers, self._batches), numbers)))
        costs, origins = np.concatenate(offered), np.concatenate(sources)
        kept = non_dominated(costs, costs.shape[1])
        self.costs, self._origins = costs[kept], origins[kept]
        self._decoders = {batch: self._decoders[batch] for batch in np.unique(self._origins[:, 0]).tolist()}
        for new in range(self._batches - len(batches) + 1, self._batches + 1) if decode else ():
            if new in self._decoders:
                left = self._origins[self._origins[:, 0] == new, 1].tolist()
                routes = {number: self._decoders[new](number) for number in left}
                self._decoders[new], self._sizes[new] = routes.__getitem__, sum(r.nbytes for r in routes.values())

    def cells(self, point: int) -> Indices:
        batch, number = self._origins[point].tolist()
        return self._decoders[batch](number)
