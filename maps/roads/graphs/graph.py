"""From a graph with attributes to the arguments of `RoadMap`."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from manyways.maps.cells import as_list, is_whole
from manyways.maps.errors import InputError, shown
from manyways.maps.roads.geometry import shapes_between
from manyways.maps.roads.graphs.costs import Attributes, default_objectives, found_costs, named_costs
from manyways.maps.roads.graphs.places import crs_of, lines_of, positions_of
from manyways.maps.roads.node_ids import NodeId
from manyways.maps.roads.parts import OSM_CREDIT, as_names
from manyways.maps.roads.streets import BOTH_WAYS, FORWARD, Streets

_QUOTED = re.compile(r"'([^']*)'|\"([^\"]*)\"")


class Graph(NamedTuple):
    nodes: Sequence[Any]  # anything that networkx allows
    node_attributes: Sequence[Attributes]
    tails: Sequence[int]
    heads: Sequence[int]
    edge_attributes: Sequence[Attributes]
    directions: Sequence[int]  # as in `Streets`
    attributes: Attributes  # of the whole graph


def graph_of_networkx(graph: Any) -> Graph:
    if not all(hasattr(graph, name) for name in ("is_directed", "is_multigraph", "nodes", "edges", "graph")):
        raise InputError(f"graph must be a graph of networkx, not {shown(graph)}.", field="graph")
    numbers = {node: number for number, node in enumerate(graph.nodes)}
    edges = list(graph.edges(data=True))
    attributes = [edge[2] for edge in edges]
    if graph.is_multigraph() and "forbidden_turns" in graph.graph:
        attributes = [{**data, "key": key} for _, _, key, data in graph.edges(keys=True, data=True)]
    return Graph(
        list(numbers),
        [data for _, data in graph.nodes(data=True)],
        [numbers[edge[0]] for edge in edges],
        [numbers[edge[1]] for edge in edges],
        attributes,
        [FORWARD if graph.is_directed() else BOTH_WAYS] * len(edges),
        graph.graph,
    )


def road_fields(graph: Graph, costs: object = None) -> dict[str, Any]:
    """`costs` names the attributes that are layers; by default the graph's own `costs`, else all that can be."""
    ids, edges, settings = [id_of(node) for node in graph.nodes], graph.edge_attributes, graph.attributes
    tails, heads = np.array(graph.tails, np.int64), np.array(graph.heads, np.int64)
    remarks: list[str] = []

    def named(edge: int) -> str:
        return f"edge {edge}, from {shown(ids[tails[edge]])} to {shown(ids[heads[edge]])}"

    objectives = settings.get("objectives") if costs is None else None
    if costs is None and settings.get("costs") is None:
        layers = found_costs(edges, named, remarks)
        objectives = default_objectives(layers) if objectives is None else objectives
    else:
        layers = named_costs(settings["costs"] if costs is None else costs, edges, named)
    positions, crs = positions_of(graph.nodes, graph.node_attributes, crs_of(settings.get("crs"), remarks), remarks)
    shapes = None
    if positions is not None and any("geometry" in edge for edge in edges):
        lines = lines_of([edge.get("geometry") for edge in edges], named)
        shapes = shapes_between(lines, positions[tails], positions[heads])
    names = as_names([name_of(edge.get("name")) for edge in edges], len(edges))
    is_osm = "osmnx" in str(settings.get("created_with")).lower() or any("osmid" in edge for edge in edges[:1])
    waypoints = () if settings.get("waypoints") is None else settings["waypoints"]
    return Streets(tails, heads, np.array(graph.directions, np.int8), layers, shapes, names).fields() | {
        "nodes": ids,
        "positions": positions,
        "crs": crs,
        "forbidden_turns": _forbidden_turns(settings.get("forbidden_turns"), edges),
        **{stop: id_of(settings[stop]) for stop in ("start", "goal") if settings.get(stop) is not None},
        "waypoints": [id_of(stop) for stop in as_list(waypoints, "waypoints", '["a", "b"]')],
        "objectives": objectives,
        "credit": settings.get("credit", OSM_CREDIT if is_osm else None),
        "remarks": remarks,
    }


def id_of(node: Any) -> NodeId:
    """Text and whole numbers are their own ids. JSON writes a tuple as a list, so both have the same id."""
    if isinstance(node, str):
        return node
    if is_whole(node):
        return int(node)
    if isinstance(node, list | tuple):
        return str(tuple(part.item() if isinstance(part, np.generic) else part for part in node))
    return str(node)


def name_of(given: Any) -> str | None:
    """OSMnx gives an edge that joins several ways a list of their names, in no fixed order, and saves that as text."""
    if isinstance(given, str) and given.startswith(("['", '["')) and given.endswith("]"):
        given = [single or double for single, double in _QUOTED.findall(given)]
    if isinstance(given, list | tuple | set):
        return " / ".join(sorted({name for name in given if isinstance(name, str)}))
    return given if isinstance(given, str) else str(int(given)) if is_whole(given) else None


def _forbidden_turns(turns: Any, edges: Sequence[Attributes]) -> Any:
    """Where each edge has a key of its own, turns name the keys, which stay when networkx reorders the edges."""
    if turns is None:
        return ()
    numbers = {key: number for number, edge in enumerate(edges) if type(key := edge.get("key")) is int}
    if len(numbers) < len(edges):
        return turns
    try:
        return [[numbers[key] for key in turn] for turn in turns]
    except (KeyError, TypeError):
        message = "forbidden_turns must be pairs of the keys of edges, as [[0, 3]]."
        raise InputError(message, field="forbidden_turns") from None
