"""Grid maps and road maps: the values, their file formats, the catalogue and the generator."""

from manyways.maps.catalogue.entries import CATALOGUE, Entry
from manyways.maps.catalogue.generator import generate_map
from manyways.maps.errors import InputError, MapUnavailableError
from manyways.maps.formats.movingai import Scenario
from manyways.maps.limits import MapLimits
from manyways.maps.loading import load_map, load_scenarios
from manyways.maps.map import Map
from manyways.maps.reading.from_bytes import read_map
from manyways.maps.roads.road_map import RoadMap

__all__ = [
    "CATALOGUE",
    "Entry",
    "InputError",
    "Map",
    "MapLimits",
    "MapUnavailableError",
    "RoadMap",
    "Scenario",
    "generate_map",
    "load_map",
    "load_scenarios",
    "read_map",
]
