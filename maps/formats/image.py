"""Images: a pixel a cell. Dark is blocked; red is congested and yellow a waypoint, as in the MMEA-SES paper."""

import io
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing
from manyways.maps.limits import MapLimits, check_shape
from manyways.maps.map import Map
from manyways.maps.serialization.ascii_rows import marked_waypoints

if TYPE_CHECKING:
    from PIL.Image import Image

WHITE = 255
_FORMATS = ("PNG", "PPM", "BMP", "GIF", "JPEG", "TIFF", "WEBP")  # not EPS and the like, for which Pillow runs a program


class Pixels(NamedTuple):
    """Each from 0 to WHITE. `colour` is None for a grey image, and `alpha` for one without transparency."""

    grey: NDArray[np.uint8]
    colour: NDArray[np.uint8] | None
    alpha: NDArray[np.uint8] | None


def read_image(content: bytes, invert: bool, limits: MapLimits) -> Map:
    pixels = read_pixels(content, limits)
    if pixels.alpha is None and pixels.grey.max() == 1 and pixels.grey.min() == 0:
        raise _too_dark(1, WHITE)
    blocked = (on_white(pixels.grey, pixels.alpha) < 128) != invert
    if pixels.colour is None:
        return Map(blocked)
    red, green, blue = (on_white(pixels.colour[..., i], pixels.alpha).astype(np.int16) for i in range(3))
    # Any saturated, bright colour within 20 degrees of hue of red, or 15 of yellow: paint programs' palettes vary.
    least, most = np.minimum(green, blue), np.maximum(red, green)
    is_vivid = (most >= 160) & (2 * least <= most)
    is_red = is_vivid & (3 * np.abs(green - blue) <= red - least)
    is_yellow = is_vivid & (4 * np.abs(red - green) <= most - blue)
    return Map(blocked & ~is_red & ~is_yellow, congested=is_red, waypoints=marked_waypoints(is_yellow))


def on_white(channel: NDArray[np.uint8], alpha: NDArray[np.uint8] | None) -> NDArray[np.uint8]:
    """A channel composited over a white background."""
    if alpha is None:
        return channel
    return np.asarray(WHITE - ((WHITE - channel).astype(np.uint16) * alpha + WHITE // 2) // WHITE, np.uint8)


def read_pixels(content: bytes, limits: MapLimits) -> Pixels:
    from PIL import Image, ImageOps, UnidentifiedImageError

    with parsing("an image"):
        try:
            image = Image.open(io.BytesIO(content), formats=_FORMATS)
        except Image.DecompressionBombError:
            raise InputError("the image has too many pixels. Use a smaller or coarser map.", "map_too_large") from None
        except UnidentifiedImageError:
            raise ValueError("it has no sound header of PNG, PGM, BMP, GIF, JPEG, TIFF or WebP") from None
        check_shape(*image.size, limits)
        if image.format == "PNG":
            Image.open(io.BytesIO(content)).verify()  # decoding alone skips the checksums of the pixels
        if image.format != "MPO" and getattr(image, "is_animated", False):
            raise InputError("the image has several frames: save the one that is the map.", "invalid_file")
        ImageOps.exif_transpose(image, in_place=True)
        return _pixels_of_16_bits(image) if image.mode[0] in "IF" else _pixels(image)


def _pixels(image: "Image") -> Pixels:
    alpha = None
    is_grey = image.mode in ("1", "L", "LA")
    if image.has_transparency_data:
        image = image.convert("RGBA")
        alpha = np.asarray(image.getchannel("A"))
    colour = None if is_grey else np.asarray(image if image.mode in ("RGB", "RGBA") else image.convert("RGB"))
    return Pixels(np.asarray(image.convert("L")), colour, alpha)


def _pixels_of_16_bits(image: "Image") -> Pixels:
    """A 16-bit image scaled to 8 bits. Pillow's own conversion would clip it."""
    values = np.asarray(image)
    if image.mode == "F" or values.min() < 0 or values.max() > 0xFFFF:
        raise InputError("the image has 32 bits a pixel: save it with 8 or 16, or as a table.", "invalid_file")
    transparent = image.info.get("transparency")
    if transparent is None and values.min() < values.max() <= WHITE:
        raise _too_dark(values.max(), 0xFFFF)
    alpha = None if transparent is None else np.where(values == transparent, np.uint8(0), np.uint8(WHITE))
    return Pixels(((values.astype(np.uint32) + 128) // 257).astype(np.uint8), None, alpha)


def _too_dark(lightest: int, white: int) -> InputError:
    """The error for an array that was saved as an image without scaling, and would read as all walls."""
    message = f"the image looks all black: its lightest shade is {lightest}, and white is {white:,}."
    return InputError(f"{message} Scale its shades up to white, or save it as a table.", "invalid_file")
