"""Decoding an image, through Pillow."""

import io
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing
from manyways.maps.formats.values.grid import Values
from manyways.maps.limits import MapLimits, check_shape

if TYPE_CHECKING:
    from PIL.Image import Image

WHITE = 255
_FORMATS = ("PNG", "PPM", "BMP", "GIF", "JPEG", "TIFF", "WEBP")  # not EPS and the like, for which Pillow runs a program


class Pixels(NamedTuple):
    """Each from 0 to WHITE. `colour` is None for a grey image, and `alpha` for one without transparency."""

    grey: NDArray[np.uint8]
    colour: NDArray[np.uint8] | None
    alpha: NDArray[np.uint8] | None
    deep: NDArray[np.uint16] | None = None  # the shades of a 16-bit image, from 0 to 65,535

    def shades(self) -> NDArray[np.uint8]:
        return _on_white(self.grey, self.alpha)

    def values(self) -> Values:
        """The shades and colours that a legend refers to."""
        shades = self.shades()
        if self.colour is None:
            colours = np.broadcast_to(shades[..., None], (*shades.shape, 3))
        else:
            colours = _on_white(self.colour[..., :3], None if self.alpha is None else self.alpha[..., None])
        return Values(shades if self.deep is None else self.deep, colours=colours)

    def require_scaled(self, lightest_mask: int) -> None:
        """Refuse an array that was saved as an image without scaling, and would read as all walls."""
        shades, white = (self.grey, WHITE) if self.deep is None else (self.deep, 0xFFFF)
        if self.alpha is None and shades.min() < shades.max() <= (lightest_mask if self.deep is None else WHITE):
            raise InputError(
                f"the image looks all black: its lightest shade is {shades.max()}, and white is {white:,}. Scale its "
                f"shades up to white, or set legend to say what each means, such as '{shades.max()}=wall,other=open'.",
                "invalid_file",
                "legend",
            )


def _on_white(channel: NDArray[np.uint8], alpha: NDArray[np.uint8] | None) -> NDArray[np.uint8]:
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
            raise ValueError("it has no valid header of PNG, PGM, BMP, GIF, JPEG, TIFF or WebP") from None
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
        raise InputError(
            "the image has 32 bits a pixel: save it with 8 or 16, as a TIFF, or as a table.", "invalid_file"
        )
    transparent = image.info.get("transparency")
    alpha = None if transparent is None else np.where(values == transparent, np.uint8(0), np.uint8(WHITE))
    return Pixels(((values.astype(np.uint32) + 128) // 257).astype(np.uint8), None, alpha, values.astype(np.uint16))
