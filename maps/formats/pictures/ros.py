"""ROS occupancy maps: a YAML file and the image that it names, read as nav2's map server reads them.

The image's top row is row 0 here. ROS counts rows from the bottom, and so do `Map.positions` and `Map.cell_at`.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing, shown, suggest, within
from manyways.maps.formats.decoding.detection import File
from manyways.maps.formats.options import Options
from manyways.maps.formats.pictures.pixels import WHITE, read_pixels
from manyways.maps.formats.pictures.shades import ROS_UNKNOWN
from manyways.maps.formats.values.interpret import by_legend
from manyways.maps.map import Map

FindImage = Callable[[str], File]  # finds the image, given its name in the YAML file

LAYER = "occupancy"
_FREE, _OCCUPIED, _UNKNOWN = 0, 100, -1
_MODES = ("trinary", "scale", "raw")
_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_MAX_YAML = 64 * 1024


def read_ros(text: str, find_image: FindImage, options: Options) -> Map:
    """A legend's shades and colours go before the YAML's thresholds."""
    if options.invert:
        raise InputError("invert is for tables and images, and this is a ROS map: set negate in it.", field="invert")
    options.refuse_meanings("a ROS map", takes_legend=True)
    settings = _settings(text.replace("\N{NO-BREAK SPACE}", " "))  # as pasted from a web page
    mode = str(settings.get("mode") or _MODES[0]).lower()
    if mode not in _MODES:
        raise InputError(f"mode cannot be {shown(settings['mode'])}. {suggest(mode, _MODES)}", "invalid_file")
    origin = settings["origin"]
    if not isinstance(origin, list) or len(origin) != 3:
        raise InputError(f"origin must be [x, y, yaw], not {shown(origin)}.", "invalid_file")
    pose = [_number(part, "origin", -1e12, 1e12) for part in origin]
    resolution = _number(settings["resolution"], "resolution", 1e-6, 1e9)
    by_shade = _occupancy_by_shade(mode, settings)
    if not (isinstance(settings["image"], str) and settings["image"].isprintable() and settings["image"].strip()):
        raise InputError(f"image must be a file's name, not {shown(settings['image'])}.", "invalid_file")
    image = find_image(settings["image"])
    with within(image.name):
        pixels = read_pixels(image.content, options.limits)
        if pixels.deep is not None:
            pixels.require_scaled(0)
    meanings = by_legend(pixels.values(), options)
    if mode == "trinary" and _takes_unknown_for_free(by_shade, pixels.grey[meanings.undecided()]):
        by_shade[ROS_UNKNOWN] = _UNKNOWN
        if options.unknown == "blocked":
            options.remark(
                f"The grey {ROS_UNKNOWN} is read as unknown, and so blocked. ROS saves unexplored space in that shade, "
                "though free_thresh would make it free. If it is free, set unknown to 'open'."
            )
    occupancy = by_shade[pixels.grey]
    if pixels.alpha is not None and mode != "raw":
        occupancy[pixels.alpha < WHITE] = _UNKNOWN
    occupancy[occupancy == _UNKNOWN] = _OCCUPIED if options.unknown == "blocked" else _FREE
    if options.legend.other is not None:
        meanings.assign(meanings.undecided(), options.legend.other)
    meanings.assign(occupancy == _OCCUPIED, "wall")
    meanings.assign_costs(meanings.undecided(), occupancy)
    meanings.layer = LAYER
    fields = meanings.fields()
    fields["cell_size"], fields["origin"] = resolution, pose
    return Map(**fields)


def _takes_unknown_for_free(by_shade: NDArray[np.int8], shades: NDArray[np.uint8]) -> bool:
    """Whether the image has the shade of unexplored space beside a lighter floor, and the thresholds call both free.

    Some savers of ROS 2 write that shade, of darkness 0.196, beside a free_thresh of 0.25.
    """
    if by_shade[ROS_UNKNOWN] != _FREE or by_shade[WHITE] != _FREE:
        return False
    return bool((shades == ROS_UNKNOWN).any() and (shades >= WHITE - 5).any())


def _settings(text: str) -> dict[str, Any]:
    import yaml

    if len(text) > _MAX_YAML:
        raise InputError(f"a ROS map's YAML may have {_MAX_YAML:,} characters at most.", "map_too_large")
    with parsing("YAML"):
        if any(isinstance(event, yaml.AliasEvent) for event in yaml.parse(text, yaml.SafeLoader)):
            raise InputError("it uses YAML aliases, which can expand without bound: write it out.", "invalid_file")
        document = yaml.safe_load(text)
    settings = {str(key).lower(): value for key, value in document.items()} if isinstance(document, dict) else {}
    for key in _REQUIRED:
        if settings.get(key) is None:
            raise InputError(f"{key} is missing. A ROS map's YAML has: {', '.join(_REQUIRED)}.", "invalid_file")
    return settings


def _number(value: object, key: str, least: float, most: float) -> float:
    try:  # PyYAML takes 5e-2 for text, and ROS for a number
        number = float(value.replace(",", ".") if isinstance(value, str) else value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not least <= number <= most:
        raise InputError(f"{key} must be a number from {least:g} to {most:g}, not {shown(value)}.", "invalid_file")
    return number


def _occupancy_by_shade(mode: str, settings: dict[str, Any]) -> NDArray[np.int8]:
    """What each of the 256 shades means: 0 free, 100 occupied, -1 unknown, or a percentage."""
    shades = np.arange(WHITE + 1)
    if mode == "raw":
        return np.where(shades <= _OCCUPIED, shades, _UNKNOWN).astype(np.int8)
    negate = {"0": False, "false": False, "1": True, "true": True}.get(str(settings["negate"]).lower())
    if negate is None:
        raise InputError(f"negate must be 0 or 1, not {shown(settings['negate'])}.", "invalid_file")
    free, occupied = (_number(settings[key], key, 0, 1) for key in ("free_thresh", "occupied_thresh"))
    if free > occupied:
        raise InputError(f"free_thresh, {free:g}, must not be above occupied_thresh, {occupied:g}.", "invalid_file")
    share = (shades if negate else WHITE - shades) / WHITE
    between = np.floor((share - free) / ((occupied - free) or 1) * 100 + 0.5) if mode == "scale" else _UNKNOWN
    return np.select([share <= free, share >= occupied], [_FREE, _OCCUPIED], between).astype(np.int8)
