"""A route on a road map in people's terms: the names of its streets, and the units of its costs."""

from collections.abc import Sequence
from heapq import nlargest
from itertools import groupby

import numpy as np

from manyways.maps import RoadMap
from manyways.maps.roads.geometry import great_circle
from manyways.maps.roads.parts import LONLAT
from manyways.solver.exports.wording import shortened
from manyways.solver.kernels.arrays import Floats, Integers
from manyways.solver.routes.values import RoadAlternative, RoadRoute

RoadTrip = RoadRoute | RoadAlternative

_OSM_LAYERS = {"distance", "time", "signals", "main_roads"}
_MOST_NAMED, _MOST_APART, _MOST_CHARACTERS = 3, 2, 40


def is_in_degrees(map: RoadMap, units: str) -> bool:
    """Whether the map's own positions are longitude and latitude."""
    return map.crs == LONLAT or (units == "lonlat" and not map.crs)


def cost_units(map: RoadMap) -> dict[str, str]:
    """A map does not record them. They are known only for one with all the layers that OpenStreetMap files get."""
    is_known = map.crs == LONLAT and set(map.weights.names) >= _OSM_LAYERS
    return {"time": "s", "distance": "m", "main_roads": "m"} if is_known else {}


def streets_of(map: RoadMap, edges: Sequence[int]) -> list[str]:
    """The names along `edges`, once for each stretch. Edges without a name are passed over."""
    if map.names is None:
        return []
    names = (map.names.texts[number] for number in map.names.numbers[list(edges)].tolist())
    return [name for name, _ in groupby(filter(None, names))]


def via(map: RoadMap, routes: Sequence[RoadTrip]) -> list[str]:
    """Each route's main streets, in its order: two that set it apart from the other routes, and then its longest."""
    if map.names is None or not routes:
        return [""] * len(routes)
    texts, numbers = map.names
    taken = [np.array(route.edges, np.int64) for route in routes]
    edges, takers = np.unique(np.concatenate([np.unique(own) for own in taken]), return_counts=True)
    lengths = _lengths(map, edges)
    found = []
    for own in taken:
        streets, street_of = np.unique(numbers[own], return_inverse=True)
        places = edges.searchsorted(own)
        length = np.bincount(street_of, lengths[places])
        rarity = np.bincount(street_of, lengths[places] * (len(routes) / takers[places] - 1))
        named = [i for i, street in enumerate(streets) if texts[street]]
        apart = nlargest(_MOST_APART, [i for i in named if rarity[i]], rarity.__getitem__)
        main = list(dict.fromkeys(apart + nlargest(_MOST_NAMED, named, length.__getitem__)))[:_MOST_NAMED]
        longest_edge = {street_of[step]: step for step in lengths[places].argsort()}  # a name may come up twice
        main.sort(key=longest_edge.__getitem__)
        found.append(", ".join(shortened(texts[streets[i]], _MOST_CHARACTERS) for i in main))
    return found


def _lengths(map: RoadMap, edges: Integers) -> Floats:
    """Along their shapes. Without positions, all edges are equally long."""
    if map.positions is None:
        return np.ones(len(edges))
    lines = (map.line([edge]) for edge in edges)
    if map.crs == LONLAT:
        return np.array([great_circle(line[:-1], line[1:]).sum() for line in lines])
    return np.array([np.hypot(*np.diff(line, axis=0).T).sum() for line in lines])
