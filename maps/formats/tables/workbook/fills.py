"""The colours of a worksheet's fills, and the merged cells over which a fill extends."""

import colorsys
import re
from collections.abc import Iterator
from typing import Any

Fills = dict[tuple[int, int], str]  # by row and column, from 0

# A fill refers to the theme's colours in this order, which is not the order in which the theme lists them.
_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)), "hlink", "folHlink")


def theme_colours(theme: bytes | None) -> list[str]:
    """The `rrggbb` of each colour of a workbook's theme."""
    pattern = r"""<(?:\w+:)?{}>\s*<[^<>]{{0,200}}?(?:val|lastClr)="([0-9A-Fa-f]{{6}})\""""
    found = (re.search(pattern.format(name), (theme or b"").decode("latin-1")) for name in _THEME_ORDER)
    return [match[1] if match else "000000" if i else "ffffff" for i, match in enumerate(found)]


def fill_colour(fill: Any, theme: list[str]) -> str | None:
    """The `#rrggbb` of an openpyxl fill. None for no fill, and for white, which looks the same."""
    from openpyxl.styles.colors import COLOR_INDEX

    if not getattr(fill, "patternType", None):
        return None
    colour = fill.fgColor
    palette = {"theme": theme, "indexed": COLOR_INDEX}.get(colour.type, ())
    digits = colour.rgb if colour.type == "rgb" else palette[colour.value] if colour.value < len(palette) else "000000"
    hue, lightness, saturation = colorsys.rgb_to_hls(*(channel / 255 for channel in bytes.fromhex(digits[-6:])))
    lightness += colour.tint * (lightness if colour.tint < 0 else 1 - lightness)  # as ECMA-376 defines a tint
    text = "#" + bytes(round(255 * channel) for channel in colorsys.hls_to_rgb(hue, lightness, saturation)).hex()
    return None if text == "#ffffff" else text


def merged_ranges(xml: bytes) -> Iterator[tuple[range, range]]:
    """The rows and the columns, from 0, of each merged range of a worksheet."""
    from openpyxl.utils import range_boundaries

    for reference in re.findall(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"', xml):
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference.decode()))
        if left <= right and top <= bottom:
            yield range(top - 1, bottom), range(left - 1, right)
