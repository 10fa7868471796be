"""Colours in a legend: exactly, as `#rrggbb`, or by a name that stands for every colour that people would call so."""

import re

import numpy as np
from numpy.typing import NDArray

# The range of hue of each name, in degrees.
_HUES = {
    "red": (-20, 20),
    "orange": (20, 45),
    "yellow": (45, 75),
    "green": (75, 165),
    "cyan": (165, 195),
    "blue": (195, 260),
    "purple": (260, 340),
    "magenta": (260, 340),
}
NEARLY_BLACK, NEARLY_WHITE = 64, 224
_GREYS = {"black": (0, NEARLY_BLACK), "white": (NEARLY_WHITE, 256)}
_GREYS |= dict.fromkeys(("grey", "gray"), (NEARLY_BLACK, NEARLY_WHITE))
_LEAST_CHROMA = 40  # a colour whose channels differ by less is a grey


def rgb_of(text: str) -> NDArray[np.uint8] | None:
    """The channels of `#rrggbb` or `#rgb`; None for other text."""
    if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", text):
        return None
    digits = text[1:] if len(text) == 7 else "".join(2 * digit for digit in text[1:])
    return np.frombuffer(bytes.fromhex(digits), np.uint8)


def is_colour(text: str) -> bool:
    return text.lower() in _HUES or text.lower() in _GREYS or rgb_of(text) is not None


def has_colour(pixels: NDArray[np.uint8], colour: str) -> NDArray[np.bool_]:
    """Which of `pixels`, whose last axis is red, green and blue, are of `colour`."""
    if (rgb := rgb_of(colour)) is not None:
        return np.asarray((pixels == rgb).all(axis=-1))
    red, green, blue = (pixels[..., i].astype(np.float32) for i in range(3))
    most, spread = np.maximum(np.maximum(red, green), blue), chroma(pixels)
    if colour.lower() in _GREYS:
        least, beyond = _GREYS[colour.lower()]
        return np.asarray((spread < _LEAST_CHROMA) & (most >= least) & (most < beyond))
    first, last = _HUES[colour.lower()]
    strongest = [most == red, most == green]
    offset = np.select(strongest, [green - blue, blue - red], red - green) / np.maximum(spread, 1)
    hue = 60 * (np.select(strongest, [0, 2], 4) + offset)
    return np.asarray((spread >= _LEAST_CHROMA) & ((hue - first) % 360 < last - first))


def chroma(pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """How far apart the strongest and the weakest channel of each pixel are: 0 for a grey."""
    red, green, blue = (pixels[..., i] for i in range(3))
    return np.asarray(np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue))


def packed(pixels: NDArray[np.uint8]) -> NDArray[np.uint32]:
    """Each pixel as the number 0xRRGGBB."""
    red, green, blue = (pixels[..., i].astype(np.uint32) for i in range(3))
    return np.asarray(red << 16 | green << 8 | blue, np.uint32)


def colour_text(rgb: int) -> str:
    """A packed colour as a legend would name it: a grey by its shade, any other as `#rrggbb`."""
    return str(rgb & 0xFF) if rgb == (rgb & 0xFF) * 0x010101 else f"#{rgb:06x}"
