"""The meaning of each cell of a grid, filled in step by step: first from the legend, then by custom."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cells import Cell
from manyways.maps.errors import InputError
from manyways.maps.formats.values.colours import has_colour
from manyways.maps.formats.values.grid import Mask, Values, first_cell
from manyways.maps.formats.values.legend import MEANINGS, Legend, Meaning
from manyways.maps.one_way import BITS, bits_of
from manyways.maps.serialization.ascii_rows import marked_waypoints
from manyways.maps.serialization.fields import MapFields

_UNDECIDED = 0
_CODES = {meaning: code for code, meaning in enumerate(MEANINGS, 1)}


class Meanings:
    """A cell keeps the first meaning that it is given. A cell without a cost costs 0."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self._codes = np.zeros(values.shape, np.uint8)
        self.costs: NDArray[Any] | None = None
        self.heights: NDArray[Any] | None = None
        self.layer = "cost"  # the name of the layer of `costs`

    def undecided(self) -> Mask:
        return np.asarray(self._codes == _UNDECIDED)

    def where(self, meaning: str) -> Mask:
        return np.asarray(self._codes == _CODES[meaning])

    def of_group(self, cells: Mask) -> Meaning | None:
        """The meaning that stands for some cells: a mark if one has it, else the commonest. None if undecided."""
        counts = np.bincount(self._codes[cells], minlength=len(MEANINGS) + 1)
        marks = [mark for mark in ("start", "goal", "waypoint") if counts[_CODES[mark]]]
        if marks or counts.argmax() == _UNDECIDED:
            return marks[0] if marks else None
        meaning = MEANINGS[counts.argmax() - 1]
        if meaning == "open" and self.costs is not None:
            return round(float(self.costs[cells].mean(dtype=np.float64)), 6) or meaning
        return meaning

    def assign(self, cells: Mask, meaning: Meaning) -> None:
        cells = cells & self.undecided()
        if isinstance(meaning, str):
            self._codes += cells * np.uint8(_CODES[meaning])  # many times faster than assigning through a mask
        elif cells.any():
            self.assign_costs(cells, np.float64(meaning))

    def assign_costs(self, cells: Mask, costs: Any) -> None:
        """`costs` is one number, or an array of the grid's shape."""
        cells = cells & self.undecided()
        self.assign(cells, "open")
        self.costs = np.where(cells, costs, 0 if self.costs is None else self.costs)

    def assign_symbols(self, meanings: Mapping[str, Meaning]) -> None:
        for meaning in dict.fromkeys(meanings.values()):
            self.assign(self.values.where([symbol for symbol in meanings if meanings[symbol] == meaning]), meaning)

    def assign_legend(self, legend: Legend) -> None:
        if not legend:
            return
        values = self.values
        named = {symbol: legend.of_symbol(symbol) for symbol in values.symbols}
        self.assign_symbols({symbol: meaning for symbol, meaning in named.items() if meaning is not None})
        if values.colours is not None:
            for colour in legend.colours():
                self.assign(has_colour(values.colours, colour), legend.symbols[colour])
        is_number, numbers = values.is_number(), values.numbers
        with np.errstate(over="ignore"):  # a key may be too large for the array's type
            for number, meaning in legend.numbers.items():
                self.assign(is_number & (numbers == number if number == number else np.isnan(numbers)), meaning)
            for interval, meaning in legend.ranges.items():
                self.assign(is_number & interval.contains(numbers), meaning)

    def reduce_patches(self) -> None:
        """Of each connected patch that is marked as a start, a goal or a waypoint, keep the cell nearest its centre."""
        from scipy import ndimage

        for meaning in ("start", "goal", "waypoint"):
            patches, _ = ndimage.label(self.where(meaning), np.ones((3, 3)))
            for number, box in enumerate(ndimage.find_objects(patches), 1):
                patch = patches[box] == number
                cells = np.argwhere(patch)
                y, x = cells[np.square(cells - cells.mean(axis=0)).sum(axis=1).argmin()]
                patch[y, x] = False
                self._codes[box][patch] = _CODES["open"]

    def fields(self) -> MapFields:
        """The arguments of the Map. Waypoints are in reading order."""
        blocked = self.where("wall")
        has_layer = self.costs is not None and bool(self.costs.any())
        return MapFields(
            blocked=blocked,
            congested=self.where("congested"),
            layers={self.layer: self.costs} if self.costs is not None and has_layer else {},
            elevation=self.heights,
            one_way=self._one_way(),
            start=self._only("start"),
            goal=self._only("goal"),
            waypoints=marked_waypoints(self.where("waypoint")),
        )

    def layer_values(self) -> tuple[Mask, NDArray[Any]]:
        """The blocked cells, and the costs or the heights: all that counts of a further file."""
        numbers = self.heights if self.costs is None else self.costs
        return self.where("wall"), np.zeros(self.values.shape) if numbers is None else numbers

    def _one_way(self) -> NDArray[np.uint8] | None:
        if self._codes.max() < min(_CODES[direction] for direction in BITS):
            return None
        return bits_of({direction: self.where(direction) for direction in BITS})

    def _only(self, meaning: str) -> Cell | None:
        marked = self.where(meaning)
        if (count := np.count_nonzero(marked)) <= 1:
            return first_cell(marked) if count else None
        cause = self.values.describe(marked)
        marked[first_cell(marked)[::-1]] = False
        second = first_cell(marked)
        fix = f"mark one {meaning}, or set legend to give that value another meaning"
        raise InputError(f"{cause} and again at {list(second)}: {fix}.", "invalid_grid", "legend", second)
