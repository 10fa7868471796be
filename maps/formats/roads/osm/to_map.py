"""From ways to a road map: each is cut at its junctions, at its barriers, and where the file lacks a node."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError
from manyways.maps.formats.options import Options
from manyways.maps.formats.roads.osm.extract import (
    BLOCKED,
    SIGNAL_BACKWARD,
    SIGNAL_FORWARD,
    SIGNAL_OF_CROSSING,
    Nodes,
    Way,
    read_extract,
)
from manyways.maps.formats.roads.osm.profiles import PROFILES
from manyways.maps.formats.roads.osm.restrictions import Edges, forbidden_turns
from manyways.maps.limits import check_network
from manyways.maps.roads.geometry import cut_shapes, first_of, great_circle
from manyways.maps.roads.parts import LONLAT, OSM_CREDIT, Names, as_names
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.roads.streets import Streets


class _Pieces(NamedTuple):
    """The usable points of all ways in a row, and the streets among them: from `begins[i]` to `ends[i]`, inclusive."""

    nodes: NDArray[np.intp]  # of each point, its place in `Nodes`
    ways: NDArray[np.intp]  # of each point, its way's place
    begins: NDArray[np.intp]
    ends: NDArray[np.intp]

    def sums(self, segments: NDArray[np.float64] | NDArray[np.bool_]) -> NDArray[np.int64]:
        """Of each street. Segment i leads from point i to the next, and is rounded to a whole number first."""
        totals = first_of(np.rint(segments).astype(np.int64))
        return totals[self.ends] - totals[self.begins]


def read_osm(content: bytes, is_pbf: bool, options: Options) -> RoadMap:
    profile = PROFILES[options.profile or "car"]
    by_id, nodes, restrictions = read_extract(content, is_pbf, profile, options.limits)
    ways = list(by_id.values())
    pieces = _pieces(ways, nodes, options) if len(nodes.ids) else None
    if pieces is None or not len(pieces.begins):
        if ways and not len(nodes.ids):
            raise InputError("it has roads, but not their nodes: give an extract with both.", "invalid_file")
        raise InputError(f"it has no road that the profile {profile.name!r} may use.", "invalid_file")
    junctions, ends = np.unique(pieces.nodes[np.stack([pieces.begins, pieces.ends])], return_inverse=True)
    tails, heads = ends.reshape(2, -1)
    of_street, is_turned = pieces.ways[pieces.begins], np.zeros(len(pieces.begins), np.bool_)
    names = as_names([way.name for way in ways], len(ways))
    streets = Streets(
        tails,
        heads,
        np.array([way.direction for way in ways])[of_street],
        {},
        cut_shapes(nodes.positions[pieces.nodes], pieces.begins + 1, pieces.ends, is_turned),
        names and Names(names.texts, names.numbers[of_street]),
    )
    street, backward = streets.edges()
    check_network(len(junctions), len(street), options.limits)
    fields, ids = streets.fields(), nodes.ids[junctions]
    fields["layers"] = {
        name: np.where(backward, against[street], along[street])
        for name, (along, against) in _costs(pieces, ways, nodes).items()
    }
    edges = Edges(ids[fields["tails"]], ids[fields["heads"]], np.array(list(by_id))[of_street[street]])
    turns, left_out = forbidden_turns(restrictions, edges, options.limits)
    if left_out:
        options.remark(
            f"{left_out:,} of its {len(restrictions):,} turn restrictions are not honoured, since they lead through "
            "a way or name no turn between the roads that are read."
        )
    return RoadMap(
        ids,
        **fields,
        positions=nodes.positions[junctions],
        crs=LONLAT,
        forbidden_turns=turns,
        objectives=("time", "distance", "signals"),
        credit=OSM_CREDIT,
    )


def _pieces(ways: list[Way], nodes: Nodes, options: Options) -> _Pieces:
    ids = np.concatenate([np.frombuffer(way.nodes, np.int64) for way in ways])
    owners = np.repeat(np.arange(len(ways)), [len(way.nodes) for way in ways])
    is_new = np.append(True, (ids[1:] != ids[:-1]) | (owners[1:] != owners[:-1]))  # a way may name a node twice running
    ids, owners = ids[is_new], owners[is_new]
    places = np.minimum(nodes.ids.searchsorted(ids), len(nodes.ids) - 1)
    is_present = nodes.ids[places] == ids
    if incomplete := len(np.unique(owners[~is_present])):
        options.remark(f"{incomplete:,} of its {len(ways):,} roads have nodes that the file lacks, and are cut there.")
    is_usable = is_present & (nodes.marks[places] & BLOCKED == 0)
    is_segment = is_usable[:-1] & is_usable[1:] & (owners[:-1] == owners[1:])
    leads_on, is_led_to = np.append(is_segment, False), np.append(False, is_segment)
    uses = np.bincount(places[leads_on | is_led_to], minlength=len(nodes.ids))
    is_junction = (uses[places] > 1) | (leads_on != is_led_to)
    return _Pieces(places, owners, np.flatnonzero(is_junction & leads_on), np.flatnonzero(is_junction & is_led_to))


def _costs(pieces: _Pieces, ways: list[Way], nodes: Nodes) -> dict[str, list[NDArray[np.float64]]]:
    """Each layer's cost of each street, forward and backward. A signal counts on the segment that arrives at it."""
    positions, marks, owners = nodes.positions[pieces.nodes], nodes.marks[pieces.nodes], pieces.ways
    millimetres = np.rint(1000 * great_circle(positions[:-1], positions[1:]))
    metres = pieces.sums(millimetres) / 1000
    speeds = np.array([way.speeds for way in ways])[owners[:-1]] / 3.6  # millimetres a millisecond
    # On a road, the lights of a crossing are mostly those of a junction, which has its own node.
    crossings = np.where(np.array([way.is_road for way in ways])[owners], 0, SIGNAL_OF_CROSSING)
    along, against = (marks & (facing | crossings) > 0 for facing in (SIGNAL_FORWARD, SIGNAL_BACKWARD))
    return {
        "distance": [metres, metres],
        "time": [pieces.sums(millimetres / speed) / 1000 for speed in speeds.T],
        "signals": [pieces.sums(met) / 1 for met in (along[1:], against[:-1])],
        "main_roads": [metres * np.array([way.is_main for way in ways])[owners[pieces.begins]]] * 2,
    }
