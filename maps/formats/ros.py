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
from manyways.maps.formats.image import WHITE, read_pixels
from manyways.maps.formats.options import Options
from manyways.maps.map import Map

FindImage = Callable[[str], File]  # finds the image, given its name in the YAML file

LAYER = "occupancy"
_FREE, _OCCUPIED, _UNKNOWN = 0, 100, -1
_MODES = ("trinary", "scale", "raw")
_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_MAX_YAML = 64 * 1024


def read_ros(text: str, find_image: FindImage, options: Options) -> Map:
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
    occupancy = by_shade[pixels.grey]
    if pixels.alpha is not None and mode != "raw":
        occupancy[pixels.alpha < WHITE] = _UNKNOWN
    occupancy[occupancy == _UNKNOWN] = _OCCUPIED if options.unknown == "blocked" else _FREE
    blocked = occupancy == _OCCUPIED
    layers = {LAYER: occupancy} if occupancy[~blocked].any() else {}
    return Map(blocked, layers=layers, cell_size=resolution, origin=pose)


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
