"""Turn restrictions through a node, by the OSM wiki's Relation:restriction."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.formats.roads.osm.profiles import Profile, Tags
from manyways.maps.limits import MapLimits, check_unpacked

_BYTES_A_TURN = 128


class Restriction(NamedTuple):
    is_only: bool  # the turn is the only one allowed, rather than forbidden
    from_ways: list[int]
    via: int | None  # None if it is no single node
    to_ways: list[int]


class Edges(NamedTuple):
    """Of each edge: the OSM ids of its two nodes and of its way."""

    tails: NDArray[np.int64]
    heads: NDArray[np.int64]
    ways: NDArray[np.int64]


def restriction_of(tags: Tags, members: Iterable[tuple[str, str, int]], profile: Profile) -> Restriction | None:
    """None if the relation does not bind `profile`. A member is its role, its type ("n" or "w") and its id."""
    kind, own_keys = tags.get("type"), [f"restriction:{mode}" for mode in profile.modes]
    value = next((tags[key] for key in own_keys if key in tags), None)
    if value is None and (kind in own_keys or (kind == "restriction" and profile.name != "foot")):
        value = tags.get("restriction")
    is_excepted = any(mode.strip() in profile.modes for mode in tags.get("except", "").split(";"))
    if not value or is_excepted or not value.startswith(("no_", "only_")) or value.endswith("_on_red"):
        return None
    ids = defaultdict(list)
    for role, type, id in members:
        ids[role, type].append(id)
    via = ids["via", "n"][0] if len(ids["via", "n"]) == 1 and not ids["via", "w"] else None
    return Restriction(value.startswith("only_"), ids["from", "w"], via, ids["to", "w"])


def forbidden_turns(
    restrictions: Sequence[Restriction], edges: Edges, limits: MapLimits
) -> tuple[list[tuple[int, int]], int]:
    """The pairs of edges, and how many restrictions on these roads could not be honoured."""
    vias = [restriction.via for restriction in restrictions if restriction.via is not None]
    entering, leaving = _by_node(edges.heads, vias), _by_node(edges.tails, vias)
    ways = set(edges.ways.tolist())
    turns: list[tuple[int, int]] = []
    allowed: dict[int, set[int]] = defaultdict(set)  # after an edge that has an only_ restriction
    left_out = looked_at = 0
    for is_only, from_ways, via, to_ways in restrictions:
        if via is None:
            left_out += not ways.isdisjoint(from_ways)
            continue
        looked_at += len(entering[via]) * len(leaving[via])
        check_unpacked(looked_at * _BYTES_A_TURN, limits)  # a node of thousands of ways has millions of turns
        into = [edge for edge in entering[via] if edges.ways[edge] in from_ways]
        out = [edge for edge in leaving[via] if edges.ways[edge] in to_ways]
        if len(into) > len(set(edges.ways[into])) or (into and len(out) > len(set(edges.ways[out]))):
            left_out += 1  # a way passes through the node, where it should end, so the turn is not known
        elif not is_only:
            turns += [(first, second) for first in into for second in out]
        elif out:
            for first in into:
                allowed[first].update(out)
        else:
            left_out += bool(into)  # its way out is closed, or is not in the file
    for first, seconds in allowed.items():
        turns += [(first, second) for second in leaving[int(edges.heads[first])] if second not in seconds]
    return turns, left_out


def _by_node(ends: NDArray[np.int64], nodes: list[int]) -> dict[int, list[int]]:
    edges = defaultdict(list)
    for edge in np.flatnonzero(np.isin(ends, nodes)).tolist():
        edges[int(ends[edge])].append(edge)
    return edges
