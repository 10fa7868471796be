"""From the values of a table, an ASCII map or a raster to the meaning of each cell."""

import numpy as np

from manyways.maps.formats.options import Options
from manyways.maps.formats.values.colours import has_colour, rgb_of
from manyways.maps.formats.values.grid import Mask, Values
from manyways.maps.formats.values.legend import BLANK
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.formats.values.numbers import Hint, assign_numbers
from manyways.maps.formats.values.symbols import assign_customary
from manyways.maps.formats.values.unknown_symbols import unknown_symbols


def by_legend(values: Values, options: Options) -> Meanings:
    """The meanings that the legend gives. Every other cell is undecided."""
    meanings, legend = Meanings(values), options.legend
    options.log.meanings = options.log.meanings or meanings
    meanings.assign_legend(legend)
    if legend and legend.other is None:
        absent = [end for end in ("start", "goal") if end in legend.meanings() and not meanings.where(end).any()]
        if meanings.undecided().all() and legend.symbols.keys() != {BLANK} and options.read_as != "elevation":
            options.remark("No cell holds a value that the legend names: check legend.")
        elif absent:
            options.remark(f"No cell holds the value that the legend names as the {absent[0]}: check legend.")
    return meanings


def interpret(values: Values, options: Options, hint: Hint = Hint.NONE) -> Meanings:
    """Raises InputError, which suggests a legend where one would help."""
    meanings = by_legend(values, options)
    named_walls = bool(meanings.where("wall").any())
    assign_customary(meanings)
    if values.numbers.dtype.kind == "f":
        meanings.assign(values.is_number() & (np.isnan(values.numbers) | (values.numbers == np.inf)), "wall")
    if options.legend.other is not None:
        meanings.assign(meanings.undecided(), options.legend.other)
    if values.symbols and (unknown := meanings.undecided() & ~values.is_number()).any():
        raise unknown_symbols(meanings, unknown)
    assign_numbers(meanings, named_walls, hint, options)
    if not options.legend and options.read_as == "auto":
        _remark_on_light_walls(meanings, options)
        _remark_on_swapped_walls(meanings, options)
    return meanings


def _remark_on_light_walls(meanings: Meanings, options: Options) -> None:
    """A painted cell is a wall by custom, but in a light colour it may as well be the way."""
    for symbol in meanings.values.symbols:
        if (rgb := rgb_of(symbol)) is not None and rgb.max() >= 160 and not has_colour(rgb, "grey"):
            options.remark(
                f"The cells that are painted {symbol} are read as walls. "
                f"If they are the way, set legend to '{symbol}=open,empty=wall'."
            )


def _remark_on_swapped_walls(meanings: Meanings, options: Options) -> None:
    """Some programs write 1 for an open cell. Read the usual way, the walls of their mazes are the roads."""
    values, blocked = meanings.values, meanings.where("wall")
    ones = blocked & values.is_number() & (values.numbers == 1)
    ends = meanings.where("start") | meanings.where("goal")
    border = np.concatenate((blocked[0], blocked[-1], blocked[:, 0], blocked[:, -1]))
    has_open_frame = min(values.shape) >= 5 and border.mean() <= 0.15
    has_ends = np.count_nonzero(ends) == 2
    if options.invert or not ones.any() or not (has_ends or (has_open_frame and _are_corridors(ones))):
        return
    from scipy import ndimage

    swapped, networks = ndimage.label(ones | ends)
    if has_ends:
        as_read = ndimage.label(~blocked)[0][ends]
        is_doubtful = len(set(swapped[ends])) == 1 and (has_open_frame or as_read[0] != as_read[1])
    else:
        is_doubtful = networks == 1
    if is_doubtful:
        options.remark(
            "1 is read as a wall, though those cells look like the ways of a maze. "
            "If 1 is open, set invert; if it is a wall, set read_as to 'walls'."
        )


def _are_corridors(cells: Mask) -> bool:
    """Whether `cells` fill a quarter of the grid, and are one cell wide."""
    squares = cells[1:, 1:] & cells[:-1, 1:] & cells[1:, :-1] & cells[:-1, :-1]
    return bool(cells.mean() >= 0.25 and squares.sum() <= 0.05 * cells.sum())
