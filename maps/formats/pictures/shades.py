"""The remark on an image's pixels that are neither black nor white, and were made walls or open by a threshold."""

import numpy as np
from numpy.typing import NDArray

from manyways.maps.formats.options import Options
from manyways.maps.formats.values.colours import NEARLY_BLACK, NEARLY_WHITE, chroma, colour_text, packed
from manyways.maps.formats.values.grid import Mask, listed
from manyways.maps.formats.values.meanings import Meanings

ROS_UNKNOWN = 205  # the shade in which the map savers of ROS write unexplored space

_FEW = 12  # so many shades or colours were chosen by someone; more come from smoothing or a photograph
_SMOOTHED = 0.15  # the share of the pixels that the soft edges of a black and white drawing may take


def remark_on_shades(meanings: Meanings, thresholded: Mask, shades: NDArray[np.uint8], options: Options) -> None:
    colours, walls = meanings.values.colours, meanings.where("wall")
    assert colours is not None
    is_coloured = chroma(colours) >= NEARLY_BLACK
    doubtful = thresholded & (is_coloured | ((shades >= NEARLY_BLACK) & (shades < NEARLY_WHITE)))
    distinct, first, counts = np.unique(packed(colours[doubtful]), return_index=True, return_counts=True)
    kinds = np.argsort(-counts, kind="stable")
    # Where more pixels are faint than are walls, thin lines may have faded away: those are no mere soft edges.
    if len(kinds) > _FEW and counts.sum() < _SMOOTHED * shades.size and (doubtful & ~walls).sum() < walls.sum():
        is_mark = is_coloured[doubtful][first] & (counts >= 0.2 * is_coloured.sum())
        kinds = kinds[(is_mark | (counts >= 0.01 * shades.size))[kinds]]
    if not len(kinds):
        return
    is_wall = walls[doubtful][first]
    is_deep = meanings.values.numbers.dtype != np.uint8

    def key(kind: int) -> str:
        return str(meanings.values.numbers[doubtful][first[kind]]) if is_deep else colour_text(int(distinct[kind]))

    if len(kinds) > _FEW:
        said = f"Its shades are cut at mid-grey: the {'lighter' if options.invert else 'darker'} ones are walls."
        level = (256 - NEARLY_WHITE if options.invert else NEARLY_WHITE) * (257 if is_deep else 1)
        example = f"{'>' if options.invert else '<'}{level}=wall"
    else:
        groups = {"blocked": kinds[is_wall[kinds]], "open": kinds[~is_wall[kinds]]}
        parts = [f"{listed([*map(key, group)], 4)} as {name}" for name, group in groups.items() if len(group)]
        said = f"Its shades and colours are cut at mid-grey, which reads {', and '.join(parts)}."
        example = f"{key(kinds[0])}={'open' if is_wall[kinds[0]] else 'wall'}"
    if example == f"{ROS_UNKNOWN}=wall":
        said += f" In a ROS map, {ROS_UNKNOWN} is unexplored space: give its YAML file too."
    options.remark(
        f"{said} Set legend to say what each means, such as '{example}', or set read_as to 'cost' or 'walls'."
    )
