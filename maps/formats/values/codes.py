"""Noticing numbers that are read as costs but may be codes, such as 1 for a wall and 2 for the goal."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.formats.options import Options
from manyways.maps.formats.values.grid import listed, number_text
from manyways.maps.formats.values.legend import OTHER, Meaning
from manyways.maps.formats.values.legend_text import quoted

FEW = 8  # so many distinct whole numbers may be codes


def remark_on_codes(distinct: NDArray[Any], counts: NDArray[np.intp], options: Options) -> None:
    """Warn of costs that may be codes: a few whole numbers, probabilities, or many cells at 0 or at the top value."""
    if len(distinct) == 1:
        return
    are_whole = distinct.dtype.kind != "f" or not (distinct % 1).any()
    are_few = are_whole and len(distinct) <= FEW and (distinct[0] == 0 or counts.sum() >= 1.6 * len(distinct))
    is_frequent = counts >= max(0.05 * counts.sum(), 2.5 * counts.mean())
    guess: dict[str, Meaning]
    if are_few:
        guess = likely_legend(distinct, counts)
    elif _are_probabilities(distinct, counts):
        guess = {">=0.5": "wall", OTHER: "open"}
    elif is_frequent[-1] or (is_frequent[0] and distinct[0] == 0):
        guess = {number_text(distinct[-1 if is_frequent[-1] else 0]): "wall"}
    else:
        return
    held = listed_numbers(distinct) if len(distinct) <= FEW else f"from {distinct[0]:g} to {distinct[-1]:g}"
    options.remark(
        f"Its values, {held}, are read as costs of open cells. If some mean walls, set legend to say which, "
        f"such as {quoted(guess)}. If they are costs, set read_as to 'cost'."
    )


def _are_probabilities(distinct: NDArray[Any], counts: NDArray[np.intp]) -> bool:
    """Whether the values lie from 0 to 1 and gather at both ends, as a mapper's belief that a cell is occupied does."""
    low, high = counts[distinct <= 0.2].sum(), counts[(distinct >= 0.8) & (distinct <= 1)].sum()
    are_gathered = len(distinct) <= 3 or low + high >= max(0.6 * counts.sum(), FEW)
    return bool(low and high and are_gathered and counts[distinct <= 1].sum() >= 0.9 * counts.sum())


def likely_legend(distinct: NDArray[Any], counts: NDArray[np.intp]) -> dict[str, Meaning]:
    """The likeliest legend for a few codes: those that occur once mark the ends, and one of the others is the wall."""
    keys = [number_text(number) for number in distinct]
    single = [key for key, count in zip(keys, counts, strict=True) if count == 1 and key not in ("0", "1")]
    repeated = [key for key in keys if key not in single]
    if len(repeated) > 2 or len(single) > 2 or not repeated:
        is_maze = keys[:2] == ["0", "1"] and counts[:2].sum() >= 0.7 * counts.sum()
        return {"1" if is_maze else "0" if keys[0] == "0" else keys[-1]: "wall"}
    ends: list[Meaning] = ["start", "goal"]
    return dict([(repeated[-1], "wall"), *zip(single, ends[-len(single) :], strict=False)])


def listed_numbers(numbers: NDArray[Any]) -> str:
    return listed([f"{number:g}" for number in numbers[:1000].tolist()] + [""] * (len(numbers) - 1000))
