"""The JSON form of a road map: networkx's node-link format, as Python objects."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cells import as_list
from manyways.maps.errors import InputError, shown
from manyways.maps.limits import MapLimits, check_network
from manyways.maps.roads.binary import SETTINGS, RoadContent
from manyways.maps.roads.graphs.graph import Graph, id_of, road_fields
from manyways.maps.roads.streets import BOTH_WAYS, FORWARD

_EDGE = '{"source": "a", "target": "b", "time": 30}'
_GRAPH_KEYS = (*SETTINGS, "costs", "forbidden_turns")


class Written(RoadContent, Protocol):
    @property
    def layers(self) -> dict[str, NDArray[np.float64]]: ...


def is_node_link(document: object) -> bool:
    keys = document.keys() if isinstance(document, Mapping) else set()
    return bool(keys & {"nodes", "edges", "links"}) and not keys & {"grid", "Map"}


def read_document(document: object, limits: MapLimits) -> dict[str, Any]:
    """The arguments of `RoadMap`."""
    if not isinstance(document, Mapping):
        raise InputError(f'a road map must be an object such as {{"edges": [{_EDGE}]}}, not {shown(document)}.')
    key = "links" if document.get("edges") is None else "edges"
    if document.get(key) is None:
        raise InputError(f"edges is missing: give a list such as [{_EDGE}].", "missing_field", "edges")
    edges = as_list(document[key], key, f"[{_EDGE}]")
    listed = [] if document.get("nodes") is None else as_list(document["nodes"], "nodes", '[{"id": "a"}]')
    directed, settings = document.get("directed"), document.get("graph") or {}
    if not isinstance(directed, bool | None):
        raise InputError(f"directed must be true or false, not {shown(directed)}.", field="directed")
    if not isinstance(settings, Mapping):
        raise InputError(f'graph must be an object such as {{"start": "a"}}, not {shown(settings)}.', field="graph")
    settings = {name: document[name] for name in _GRAPH_KEYS if name in document} | dict(settings)
    check_network(len(listed), len(edges) * (1 if directed else 2), limits)

    attributes = [node if isinstance(node, Mapping) else {"id": node} for node in listed]
    nodes = [_node(node.get("id", place), f"nodes[{place}].id") for place, node in enumerate(attributes)]
    tails, heads = _ends(edges, key, nodes)
    check_network(len(nodes), 0, limits)
    directions = [FORWARD if directed else BOTH_WAYS] * len(edges)
    fields = road_fields(Graph(nodes, attributes or [{}] * len(nodes), tails, heads, edges, directions, settings))
    if directed is None:
        fields["remarks"].append('Each edge is read as running both ways. Set "directed" to true or false to say.')
    return fields


def write_document(map: Written) -> dict[str, Any]:
    ids = map.nodes.tolist()
    places = [] if map.positions is None else map.positions.tolist()
    nodes = [{"id": id, "x": x, "y": y} for id, (x, y) in zip(ids, places, strict=False)] or [{"id": id} for id in ids]
    ends = list(zip(map.tails.tolist(), map.heads.tolist(), strict=True))
    edges = [{"source": ids[tail], "target": ids[head], "key": key} for key, (tail, head) in enumerate(ends)]
    for name, costs in map.layers.items():
        for edge, cost in zip(edges, costs.tolist(), strict=True):
            edge[name] = cost
    if map.names is not None:
        for edge, number in zip(edges, map.names.numbers.tolist(), strict=True):
            if map.names.texts[number]:
                edge["name"] = map.names.texts[number]
    if map.shapes is not None:
        first, points = map.shapes.first.tolist(), map.shapes.points.tolist()
        for key in np.flatnonzero(np.diff(map.shapes.first)).tolist():
            tail, head = ends[key]
            edges[key]["geometry"] = [[*places[tail]], *points[first[key] : first[key + 1]], [*places[head]]]
    return {"directed": True, "multigraph": True, "graph": write_settings(map), "nodes": nodes, "edges": edges}


def write_settings(map: RoadContent) -> dict[str, Any]:
    """What stands under "graph"."""
    settings = {name: getattr(map, name) for name in SETTINGS} | {"forbidden_turns": map.forbidden_turns.tolist()}
    given = {name: value for name, value in settings.items() if value not in (None, (), [])}
    return {"costs": list(map.weights.names)} | {n: list(v) if isinstance(v, tuple) else v for n, v in given.items()}


def _node(given: Any, field: str) -> Any:
    if given is None or isinstance(given, Mapping):
        code = "missing_field" if given is None else "invalid_value"
        raise InputError(f"{field} must be a node's id, text or a whole number, not {shown(given)}.", code, field)
    return tuple(given) if isinstance(given, list) else given


def _ends(edges: list[Any], key: str, nodes: list[Any]) -> tuple[list[int], list[int]]:
    """The numbers of the edges' tails and heads. If `nodes` is empty, those that the edges name are added to it."""
    numbers, are_listed = {id_of(node): number for number, node in enumerate(nodes)}, bool(nodes)
    tails: list[int] = []
    heads: list[int] = []
    for place, edge in enumerate(edges):
        if not (type(edge) is dict or isinstance(edge, Mapping)):
            raise InputError(f"{key}[{place}] must be like {_EDGE}, not {shown(edge)}.", field=f"{key}[{place}]")
        for ends, name, other_name in ((tails, "source", "from"), (heads, "target", "to")):
            node: Any = edge[name] if name in edge else edge.get(other_name)
            number = numbers.get(node) if type(node) in (int, str) else None
            if number is None:
                field = f"{key}[{place}].{name}"
                id = id_of(node := _node(node, field))
                if id not in numbers and are_listed:
                    raise InputError(f"{field} is {shown(id)}, which is not among the nodes.", "unknown_node", field)
                if id not in numbers:
                    numbers[id] = len(nodes)
                    nodes.append(node)
                number = numbers[id]
            ends.append(number)
    return tails, heads
