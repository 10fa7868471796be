"""Images: a pixel a cell. Dark is blocked; red is congested and yellow a waypoint, as in the MMEA-SES paper."""

import numpy as np
from numpy.typing import NDArray

from manyways.maps.formats.options import Options
from manyways.maps.formats.pictures.pixels import WHITE, Pixels
from manyways.maps.formats.pictures.shades import remark_on_shades
from manyways.maps.formats.values.grid import Mask
from manyways.maps.formats.values.interpret import by_legend
from manyways.maps.formats.values.meanings import Meanings
from manyways.maps.formats.values.numbers import Hint, assign_numbers


def read_image(pixels: Pixels, options: Options, is_layer: bool = False) -> Meanings:
    """Pixels that the legend leaves out are walls or open by their darkness; in a layer, that is their cost."""
    meanings = by_legend(pixels.values(), options)
    if {"start", "goal", "waypoint"} & set(options.legend.meanings()):
        meanings.reduce_patches()
    if options.legend.other is not None:
        meanings.assign(meanings.undecided(), options.legend.other)
    if options.read_as == "elevation":  # as in a height map, light is high
        assign_numbers(meanings, False, Hint.LAYER, options)
        return meanings
    if not meanings.undecided().any():
        return meanings
    is_cost = is_layer or options.read_as == "cost"
    if not options.legend:
        pixels.require_scaled(0 if is_cost else 1)
    shades = pixels.shades()
    if is_cost:
        meanings.assign_costs(meanings.undecided(), (shades if options.invert else WHITE - shades) / WHITE)
        return meanings
    red = np.zeros(shades.shape, np.bool_)
    if pixels.colour is not None and meanings.values.colours is not None:
        red, yellow = _red_and_yellow(meanings.values.colours)
        red &= meanings.undecided()
        meanings.assign(red, "congested")
        meanings.assign(yellow, "waypoint")
    thresholded = meanings.undecided()
    meanings.assign((shades < 128) != options.invert, "wall")
    meanings.assign(thresholded, "open")
    if options.read_as == "auto":
        remark_on_shades(meanings, thresholded, shades, options)
        if red.any() and not meanings.where("wall").any() and not options.legend:
            options.remark(
                "Red is read as congested, and no cell is blocked. If it is a wall, set legend to 'red=wall'."
            )
    return meanings


def _red_and_yellow(colours: NDArray[np.uint8]) -> tuple[Mask, Mask]:
    """Any saturated, bright colour within 20 degrees of hue of red, or 15 of yellow: paint programs' palettes vary."""
    red, green, blue = (colours[..., i].astype(np.int16) for i in range(3))
    least, most = np.minimum(green, blue), np.maximum(red, green)
    is_vivid = (most >= 160) & (2 * least <= most)
    return is_vivid & (3 * np.abs(green - blue) <= red - least), is_vivid & (4 * np.abs(red - green) <= most - blue)
