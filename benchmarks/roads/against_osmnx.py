"""The least `distance` by car against OSMnx and networkx, on random trips. It needs `pip install osmnx`.

    python -m benchmarks.roads.against_osmnx [FILE.osm ...]

OSMnx reads the same XML file, and keeps the ways that its `drive_service` network would have downloaded. Where the two
distances differ, the shorter route must use something that the other side forbids, which is named. Each trip is then
compared again with OSMnx's graph held to our streets and turns, and each of our routes is checked against the raw tags.
"""

import argparse
import math
import os
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import osmnx

from benchmarks.exact.timing import print_table, require
from manyways.maps import RoadMap, load_map
from manyways.solver import solve
from tests.osm_tags import RawTags, random_trips

_DATA = Path(os.environ.get("MANYWAYS_TEST_DATA") or "../shared/data") / "osm"
_ROUNDING = 0.0005  # metres a segment
_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "files", nargs="*", type=Path, default=[_DATA / "monaco.osm.gz", _DATA / "West-Oakland.osm.bz2"]
    )
    parser.add_argument("--trips", type=int, default=100)
    arguments = parser.parse_args()
    rows = [_row(path, arguments.trips) for path in arguments.files]
    headers = ["file", "agree", "differ, by cause", "agree on our streets and turns", "largest difference, mm"]
    print_table(f"Least distance: OSMnx {osmnx.__version__}, {arguments.trips} trips", headers, rows)


def _row(path: Path, trips: int) -> list[object]:
    map, raw = load_map(path), RawTags(path)
    whole = _graph(path)
    theirs, segments = _drivable(whole), _segments(map, raw)
    held = _turn_graph(whole, segments, raw)
    causes: Counter[str] = Counter()
    largest = 0.0
    for start, goal in random_trips(map, trips):
        route = next(iter(solve(map, start=start, goal=goal, objectives=["distance"]).routes()), None)
        ours, nodes = (route.costs[0], raw.nodes_along(map, route)) if route else (math.inf, [])
        require(not raw.faults(nodes), f"the route from {start} to {goal} breaks {raw.faults(nodes)}")
        same, _ = _shortest(held, ("from", start), ("to", goal))
        require(_agree(ours, same, nodes), f"from {start} to {goal}: {ours} m, and {same} m on the same streets")
        largest = max(largest, abs(ours - same) if route else 0)
        length, their_nodes = _shortest(theirs, start, goal)
        if _agree(ours, length, nodes):
            continue
        if ours < length:
            closed = (step for step in pairwise(nodes) if not theirs.has_edge(*step))
            cause = next((f"OSMnx leaves out {_described(step, raw)}" for step in closed), None)
        else:
            closed = (step for step in pairwise(their_nodes) if step not in segments)
            cause = next((f"we leave out {_described(step, raw)}" for step in closed), None)
            cause = cause or next((f"OSMnx breaks a {kind}" for kind, _ in raw.faults(their_nodes)), None)
        require(cause is not None, f"from {start} to {goal}: {ours} m and {length} m, for no known cause")
        causes[cause] += 1
    listed = "; ".join(f"{count}: {cause}" for cause, count in causes.most_common())
    return [path.name, trips - causes.total(), listed or "none", trips, f"{1000 * largest:.1f}"]


def _graph(path: Path) -> nx.MultiDiGraph:
    osmnx.settings.useful_tags_way = [*osmnx.settings.useful_tags_way, *_ACCESS_KEYS]
    return osmnx.graph_from_xml(path, simplify=False, retain_all=True)


def _drivable(graph: nx.MultiDiGraph) -> nx.MultiDiGraph:
    """OSMnx filters only what it downloads, so its Overpass query is applied here."""
    clauses = re.findall(r'\["(\w+)"!~"([^"]+)"\]', osmnx._overpass._get_network_filter("drive_service"))
    return graph.edge_subgraph(
        edge
        for edge, tags in graph.edges.items()
        if "highway" in tags and not any(re.search(values, tags.get(key, "")) for key, values in clauses)
    ).copy()


def _segments(map: RoadMap, raw: RawTags) -> set[tuple[int, int]]:
    """The pairs of neighbouring OSM nodes that our edges run along."""
    edges = (SimpleNamespace(nodes=[tail], edges=[edge]) for edge, tail in enumerate(map.nodes[map.tails].tolist()))
    return {step for edge in edges for step in pairwise(raw.nodes_along(map, edge))}


def _turn_graph(graph: nx.MultiDiGraph, segments: set[tuple[int, int]], raw: RawTags) -> nx.DiGraph:
    """A node for each of OSMnx's edges among `segments`, joined where the raw tags allow the turn.

    It may turn back only at a junction or the end of a way, as we do.
    """
    lengths = {(a, b): length for a, b, length in graph.edges(data="length") if (a, b) in segments}
    ends = {nodes[end] for nodes, _ in raw.ways.values() for end in (0, -1)}
    streets, turns = nx.Graph(list(lengths)), nx.DiGraph()
    for (a, b), length in lengths.items():
        turns.add_edge(("from", a), (a, b), length=length)
        turns.add_edge((a, b), ("to", b), length=0)
        for c in streets[b]:
            if (b, c) in lengths and not raw.faults([a, b, c]) and (c != a or b in ends or streets.degree[b] != 2):
                turns.add_edge((a, b), (b, c), length=lengths[b, c])
    return turns


def _shortest(graph: nx.DiGraph, start: object, goal: object) -> tuple[float, list[int]]:
    try:
        return nx.bidirectional_dijkstra(graph, start, goal, weight="length")
    except (nx.NetworkXNoPath, nx.NodeNotFound):
        return math.inf, []


def _agree(ours: float, theirs: float, nodes: list[int]) -> bool:
    return ours == theirs or abs(ours - theirs) <= _ROUNDING * len(nodes)


def _described(step: tuple[int, int], raw: RawTags) -> str:
    """The tag that most likely closes a segment."""
    barriers = [raw.node_tags[node]["barrier"] for node in step if "barrier" in raw.node_tags[node]]
    tags = raw.tags_between[step][0]
    if key := next((key for key in (*_ACCESS_KEYS, "service") if tags.get(key, "yes") != "yes"), None):
        return f"{key}={tags[key]}"
    return f"barrier={barriers[0]}" if barriers else f"highway={tags['highway']}"


if __name__ == "__main__":
    main()
