"""The cells of a file as they are written, before they are given a meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import shown

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Values:
    """A number or a symbol for each cell, indexed `[y, x]`. A symbol is any text that is no number: `#`, `S`, `NA`."""

    numbers: NDArray[Any]  # of an image, its shades of grey; meaningless where a cell holds a symbol
    symbols: tuple[str, ...] = ()  # each occurs at least once
    codes: NDArray[np.integer] | None = None  # 0 for a number, i + 1 for symbols[i]; None if there are no symbols
    colours: NDArray[np.uint8] | None = None  # of an image: [y, x, (red, green, blue)]
    place: Callable[[int, int], str] = lambda x, y: "it"  # where cell (x, y) is in the file, such as "line 7"

    @property
    def shape(self) -> tuple[int, ...]:
        return self.numbers.shape

    def is_number(self) -> Mask:
        return np.ones(self.shape, np.bool_) if self.codes is None else self.codes == 0

    def symbol_counts(self) -> dict[str, int]:
        if self.codes is None:
            return {}
        return dict(zip(self.symbols, np.bincount(self.codes.ravel())[1:].tolist(), strict=True))

    def where(self, symbols: Sequence[str]) -> Mask:
        """The cells that hold one of `symbols`."""
        if self.codes is None:
            return np.zeros(self.shape, np.bool_)
        if len(symbols) == 1:
            return np.asarray(self.codes == self.symbols.index(symbols[0]) + 1)
        wanted = set(symbols)
        return np.asarray(np.array([False, *(symbol in wanted for symbol in self.symbols)])[self.codes])

    def describe(self, mask: Mask) -> str:
        """The first cell of `mask` for a message: "line 2 has 'x' at cell [3, 1]"."""
        x, y = first_cell(mask)
        code = 0 if self.codes is None else self.codes[y, x]
        if code and not self.symbols[code - 1]:
            return f"{self.place(x, y)} is empty"
        value = shown(self.symbols[code - 1]) if code else number_text(self.numbers[y, x])
        return f"{self.place(x, y)} has {value} at cell [{x}, {y}]"


def with_symbols(
    numbers: NDArray[Any], symbols: Sequence[str], codes: NDArray[np.integer], place: Callable[[int, int], str]
) -> Values:
    """Values that list only those of `symbols` that occur in `codes`."""
    occurs = np.bincount(codes.ravel(), minlength=len(symbols) + 1)[1:] > 0
    if not occurs.any():
        return Values(numbers, place=place)
    renumbered = np.concatenate(([0], np.cumsum(occurs))).astype(np.min_scalar_type(occurs.sum()))
    return Values(numbers, tuple(symbols[i] for i in np.flatnonzero(occurs).tolist()), renumbered[codes], place=place)


def first_cell(mask: Mask) -> tuple[int, int]:
    y, x = divmod(int(mask.argmax()), mask.shape[1])
    return x, y


def number_text(number: Any) -> str:
    """A number as a legend would name it: short, yet equal to it when read back."""
    return str(int(number)) if isinstance(number, bool | np.bool_) else str(number).removesuffix(".0")


def listed(items: Sequence[str], most: int = 10) -> str:
    """ "a, b and c", or "a, b and 7 more"."""
    items = [*items[: most - 1], f"{len(items) - most + 1:,} more"] if len(items) > most else items
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
