"""The ways, nodes and restrictions of a file that matter to one profile, read from memory with pyosmium."""

from array import array
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, parsing
from manyways.maps.formats.decoding.xml_text import safe_xml
from manyways.maps.formats.roads.osm.pbf_size import unpacked_size
from manyways.maps.formats.roads.osm.profiles import MAIN_ROADS, ROADS, Profile, Tags, is_blocked, open_directions
from manyways.maps.formats.roads.osm.restrictions import Restriction, restriction_of
from manyways.maps.formats.roads.osm.speeds import speed
from manyways.maps.limits import MapLimits, check_network, check_unpacked
from manyways.maps.roads.streets import BACKWARD, BOTH_WAYS, FORWARD

# The bits of `Nodes.marks`.
BLOCKED, SIGNAL_FORWARD, SIGNAL_BACKWARD, SIGNAL_OF_CROSSING = 1, 2, 4, 8

_BYTES_A_POINT = 64  # a lower bound on the memory that each node of each way takes


class Way(NamedTuple):
    nodes: "array[int]"
    direction: int
    speeds: tuple[float, float]  # km/h, forward and backward
    is_road: bool  # rather than a path
    is_main: bool
    name: str | None


class Nodes(NamedTuple):
    ids: NDArray[np.int64]  # rising
    positions: NDArray[np.float64]
    marks: NDArray[np.int64]


class Extract(NamedTuple):
    ways: dict[int, Way]
    nodes: Nodes
    restrictions: list[Restriction]


def read_extract(content: bytes, is_pbf: bool, profile: Profile, limits: MapLimits) -> Extract:
    """It takes two passes, so that the nodes may come before or after the ways, and only those of roads are kept."""
    try:
        import osmium
    except ImportError:
        message = "it is OpenStreetMap data, which needs pyosmium. Install that with: pip install 'manyways[gis]'"
        raise InputError(message, "unknown_format") from None
    with parsing("OpenStreetMap data"):
        if is_pbf:
            check_unpacked(unpacked_size(content), limits)
        else:
            content = safe_xml(content)
        buffer = osmium.io.FileBuffer(content, "pbf" if is_pbf else "osm")  # it borrows `content`
        found = _Found(profile, limits)
        is_wanted = osmium.filter.KeyFilter("highway", "type")
        for item in osmium.FileProcessor(buffer, osmium.osm.WAY | osmium.osm.RELATION).with_filter(is_wanted):
            (found.add_way if isinstance(item, osmium.osm.Way) else found.add_relation)(item)
        wanted = {id for way in found.ways.values() for id in way.nodes}
        for item in osmium.FileProcessor(buffer, osmium.osm.NODE):
            if item.id in wanted:
                found.add_node(item)
    return Extract(dict(sorted(found.ways.items())), found.nodes(), found.restrictions)


class _Found:
    """Copies of what the library yields, whose own objects last only until the next one."""

    def __init__(self, profile: Profile, limits: MapLimits) -> None:
        self.ways: dict[int, Way] = {}
        self.restrictions: list[Restriction] = []
        self._nodes = array("q")  # id, x, y and marks of each
        self._profile, self._limits = profile, limits
        self._points = 0

    def add_way(self, way: Any) -> None:
        if "highway" not in way.tags or not way.visible or len(way.nodes) < 2:
            return
        tags = dict(way.tags)
        along, against = open_directions(tags, self._profile)
        if not (along or against):
            return
        self._points += len(way.nodes)
        check_network(0, len(self.ways) + 1, self._limits)
        check_unpacked(self._points * _BYTES_A_POINT, self._limits)
        self.ways[way.id] = Way(
            array("q", [node.ref for node in way.nodes]),
            BOTH_WAYS if along and against else FORWARD if along else BACKWARD,
            (speed(tags, self._profile, "forward"), speed(tags, self._profile, "backward")),
            tags["highway"] in ROADS,
            tags["highway"] in MAIN_ROADS,
            tags.get("name") or tags.get("ref"),
        )
        if way.nodes[0].location.valid():  # as Overpass writes ways with "out geom"
            for node in way.nodes:
                self._place(node.ref, node.location, 0)

    def add_relation(self, relation: Any) -> None:
        if relation.visible and relation.tags.get("type", "").startswith("restriction"):
            members = [(member.role, member.type, member.ref) for member in relation.members]
            if restriction := restriction_of(dict(relation.tags), members, self._profile):
                self.restrictions.append(restriction)

    def add_node(self, node: Any) -> None:
        self._place(node.id, node.location, self._marks(dict(node.tags)) if len(node.tags) else 0)

    def nodes(self) -> Nodes:
        """Of a node that is listed twice, the last counts."""
        rows = np.array(self._nodes, np.int64).reshape(-1, 4)[::-1]
        ids, places = np.unique(rows[:, 0], return_index=True)
        return Nodes(ids, rows[places, 1:3] / 1e7, rows[places, 3])

    def _place(self, id: int, location: Any, marks: int) -> None:
        if location.valid():
            self._nodes.extend((id, location.x, location.y, marks))

    def _marks(self, tags: Tags) -> int:
        marks = BLOCKED * is_blocked(tags, self._profile)
        if tags.get("highway") == "traffic_signals":
            faces = tags.get("traffic_signals:direction", tags.get("direction"))
            marks |= SIGNAL_FORWARD * (faces != "backward") | SIGNAL_BACKWARD * (faces != "forward")
        is_crossing = tags.get("crossing") == "traffic_signals" or tags.get("crossing:signals") == "yes"
        return marks | SIGNAL_OF_CROSSING * is_crossing
