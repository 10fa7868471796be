"""What the numbers that no legend names mean: walls, costs, heights, or the cells of a ROS occupancy grid."""

from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.values.codes import FEW, likely_legend, listed_numbers, remark_on_codes
from manyways.maps.formats.values.grid import Mask, Values, first_cell, number_text
from manyways.maps.formats.values.legend import OTHER, Meaning
from manyways.maps.formats.values.legend_text import legend_needed
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.weights import MAX_WEIGHT

_UNKNOWN, _OCCUPIED, _OCCUPIED_FROM = -1, 100, 65  # in a ROS occupancy grid; the last is its map saver's threshold


class Hint(Enum):
    """What a table's name or format says about its numbers."""

    NONE = auto()
    GRID = auto()  # it is named as the map itself
    WALLS = auto()  # it is named as the map's obstacles
    COSTS = auto()  # it is named as costs
    NAMED = auto()  # it has some other name
    RASTER = auto()  # costs, by default
    LAYER = auto()  # costs, for certain


def assign_numbers(meanings: Meanings, named_walls: bool, hint: Hint, options: Options) -> None:
    """Decide every cell that is left. `named_walls` says whether the legend has made any cell a wall."""
    numbers = meanings.values.numbers
    cells = meanings.undecided()
    if options.read_as == "elevation":
        _assign_heights(meanings)
    elif options.read_as == "walls":
        meanings.assign((numbers != 0) != options.invert, "wall")
    elif options.read_as == "cost":
        _assign_costs(meanings, cells, options)
    elif options.legend.has_costs():
        _require_named(meanings, cells & (numbers != 0))
    elif hint is Hint.LAYER:
        _assign_costs(meanings, cells, options)
    elif cells.any():
        _guess(meanings, cells, named_walls, hint, options)
    meanings.assign(cells, "open")


def _guess(meanings: Meanings, cells: Mask, named_walls: bool, hint: Hint, options: Options) -> None:
    numbers = meanings.values.numbers
    zeros, ones = cells & (numbers == 0), cells & (numbers == 1)
    has_walls = bool(meanings.where("wall").any())
    if hint is not Hint.RASTER and not named_walls and np.array_equal(zeros | ones, cells):
        if not has_walls or options.invert or hint in (Hint.GRID, Hint.WALLS):
            meanings.assign(zeros if options.invert else ones, "wall")
            return
        if zeros.any() and ones.any() and hint is Hint.NONE:
            x, y = first_cell(meanings.where("wall"))
            cause = f"it holds 0 and 1, but also inf, nan or # at cell [{x}, {y}], so 1 could be a wall or a cost."
            raise legend_needed(cause, {"1": "wall"}, "ambiguous_table", (x, y))
    distinct, counts = np.unique(numbers[cells], return_counts=True)
    if not options.invert and not named_walls and _is_occupancy(distinct, counts):
        _assign_occupancy(meanings, distinct, options)
    elif hint is Hint.WALLS and not named_walls and distinct[0] == 0:
        meanings.assign((numbers != 0) != options.invert, "wall")
        if len(distinct) > 2:
            options.remark(
                f"By its name, {'0' if options.invert else 'every value but 0'} is read as a wall. "
                f"If {listed_numbers(distinct[1:])} mean different things, set legend to say what."
            )
    else:
        _assign_costs(meanings, cells, options)
        is_maze = not named_walls and distinct[:2].tolist() == [0, 1] and _has_only_gaps(meanings)
        if (is_maze or not has_walls) and hint is not Hint.COSTS:
            remark_on_codes(distinct, counts, options)
        elif options.legend and distinct[0] == 0 and 1 < len(distinct) <= FEW:
            options.remark(
                f"The legend leaves out {listed_numbers(distinct[1:])}, so cells that hold them are open, at that "
                "cost. Add them to legend, or set read_as to 'cost'."
            )


def _has_only_gaps(meanings: Meanings) -> bool:
    """Whether the blocked cells are all without data, as around a map, and none is written as a wall: inf or #."""
    return (
        not (meanings.where("wall") & (meanings.values.numbers == np.inf)).any() and "#" not in meanings.values.symbols
    )


def _assign_costs(meanings: Meanings, cells: Mask, options: Options) -> None:
    values = meanings.values
    numbers = values.numbers
    if options.invert:
        other = cells & (numbers != 0) & (numbers != 1)
        x, y = first_cell(other if other.any() else cells)
        message = f"invert is for a table of 0 and 1, but this one holds costs: {numbers[y, x]:g} at cell [{x}, {y}]."
        raise InputError(f"{message} To make 0 a wall, set legend to '0=wall'.", field="invert")
    with np.errstate(over="ignore"):  # the limit is too large for a 16-bit float
        wrong = cells & ((numbers < 0) | (numbers > MAX_WEIGHT))
    if wrong.any():
        raise _no_costs(values, wrong, cells)
    meanings.assign_costs(cells, numbers)


def _no_costs(values: Values, wrong: Mask, cells: Mask) -> InputError:
    """The refusal of numbers that cannot be costs. A few of them are likely to mean "no data" or "unknown"."""
    distinct = np.unique(values.numbers[wrong])
    cause = f"{values.describe(wrong)}; a cost runs from 0 to {MAX_WEIGHT:g}."
    keys = [number_text(number) for number in distinct[:4]]
    if len(keys) > 3:
        keys = ["<0" if distinct[0] < 0 else f">{MAX_WEIGHT:g}"]
        cause += " If the values are heights, set read_as to 'elevation'."
    guess: dict[str, Meaning] = dict.fromkeys(keys, "wall")
    others, counts = np.unique(values.numbers[cells & ~wrong], return_counts=True)
    if 1 < len(others) <= 4 and others[0] == 0:  # no costs either
        guess |= likely_legend(others, counts)
    return legend_needed(cause, guess, "invalid_weight", first_cell(wrong))


def _assign_heights(meanings: Meanings) -> None:
    """A cost in the legend stands for a height here."""
    values = meanings.values
    heights = np.where(values.is_number(), values.numbers, np.nan)
    if meanings.costs is not None:
        heights, meanings.costs = np.where(meanings.where("open"), meanings.costs, heights), None
    blocked = meanings.where("wall")
    if (missing := ~blocked & ~np.isfinite(heights)).any():
        raise InputError(f"{values.describe(missing)}, but each open cell needs a height.", "invalid_grid")
    meanings.heights = np.where(blocked, 0, heights)


def _require_named(meanings: Meanings, unnamed: Mask) -> None:
    """Where a legend turns classes into costs, the number of a class that it leaves out is no cost."""
    if unnamed.any():
        distinct = np.unique(meanings.values.numbers[unnamed])
        raise InputError(
            f"{meanings.values.describe(unnamed)}. The legend gives costs, but leaves out {listed_numbers(distinct)}. "
            f"Add them to legend, add '{OTHER}=wall', or set read_as to 'cost' if they are costs as they stand.",
            "invalid_grid",
            "legend",
            first_cell(unnamed),
        )


def _is_occupancy(distinct: NDArray[Any], counts: NDArray[np.intp]) -> bool:
    """Whether the numbers are mostly 0, 100 and -1, and otherwise whole percentages."""
    usual = np.isin(distinct, (_UNKNOWN, 0, _OCCUPIED))
    fit = distinct[0] == _UNKNOWN and distinct[-1] == _OCCUPIED and 0 in distinct and not (distinct % 1).any()
    return bool(fit and 2 * counts[usual].sum() > counts.sum())


def _assign_occupancy(meanings: Meanings, distinct: NDArray[Any], options: Options) -> None:
    numbers = meanings.values.numbers
    meanings.assign(numbers == _UNKNOWN, "wall" if options.unknown == "blocked" else "open")
    meanings.assign(numbers >= _OCCUPIED_FROM, "wall")
    meanings.assign_costs(numbers > 0, numbers)
    meanings.layer = "occupancy"
    if len(distinct) > 3:
        options.remark(
            f"It is read as a ROS occupancy grid, with walls from {_OCCUPIED_FROM} up, and lower values as a layer. "
            "Set legend to move that threshold, such as '-1=wall,>=50=wall'."
        )
