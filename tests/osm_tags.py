"""What the raw tags of an OpenStreetMap file forbid a car, in plain Python. It shares no code with the reader."""

from itertools import pairwise

import networkx
import numpy as np
import osmium


class RawTags:
    def __init__(self, path):
        self.node_tags, self.ways, relations, self._ids = {}, {}, [], {}
        for item in osmium.FileProcessor(path):
            tags = dict(item.tags)
            if item.is_node():
                self.node_tags[item.id] = tags
                self._ids.setdefault((item.location.x, item.location.y), []).append(item.id)
            elif item.is_way() and "highway" in tags:
                self.ways[item.id] = [node.ref for node in item.nodes], tags
            elif item.is_relation() and tags.get("type") == "restriction":
                relations.append(({member.role: (member.type, member.ref) for member in item.members}, tags))
        self.tags_between = {}  # of each way on which two nodes are neighbours
        self._legal = set()
        for nodes, tags in self.ways.values():
            is_implied = tags["highway"] == "motorway" or tags.get("junction") == "roundabout"
            one_way = tags.get("oneway", "yes" if is_implied else "no")
            for a, b in pairwise(nodes):
                for step, closed_by in (((a, b), ("-1", "reverse")), ((b, a), ("yes", "true", "1"))):
                    self.tags_between.setdefault(step, []).append(tags)
                    if one_way not in closed_by:
                        self._legal.add(step)
        self.restrictions = {}  # by the two nodes that lead to it: its kind, and the node after the turn
        for members, tags in relations:
            self._add_restriction(members, tags)

    def nodes_along(self, map, route):
        """Every node that a route passes, found by its place."""
        nodes = [route.nodes[0]]
        for place in np.rint(map.line(route.edges)[1:] * 1e7).astype(int).tolist():
            nodes.append(next(id for id in self._ids[tuple(place)] if (nodes[-1], id) in self.tags_between))
        return nodes

    def faults(self, nodes):
        """The one-way streets and the restrictions that a drive through `nodes` breaks."""
        faults = [("one-way street", step) for step in pairwise(nodes) if step not in self._legal]
        for (a, via), (_, b) in pairwise(pairwise(nodes)):
            rules = self.restrictions.get((a, via), [])
            only = [node for kind, node in rules if kind == "only"]
            if ("no", b) in rules or (only and b not in only):
                faults.append(("turn restriction", (a, via, b)))
        return faults

    def _add_restriction(self, members, tags):
        kind = tags.get("restriction:motorcar", tags.get("restriction", "")).partition("_")[0]
        via_type, via = members.get("via", (None, None))
        if kind not in ("no", "only") or via_type != "n" or "motorcar" in tags.get("except", ""):
            return
        ways = [self.ways.get(members.get(role, (None, None))[1], ([], {}))[0] for role in ("from", "to")]
        if all(nodes and (nodes[0] == via) != (nodes[-1] == via) for nodes in ways):
            before, after = (nodes[1] if nodes[0] == via else nodes[-2] for nodes in ways)
            self.restrictions.setdefault((before, via), []).append((kind, after))


def random_trips(map, count, seed=0):
    """Pairs of ids from the largest part of `map` in which each node can reach every other."""
    graph = networkx.DiGraph(zip(map.nodes[map.tails].tolist(), map.nodes[map.heads].tolist(), strict=True))
    nodes, rng = sorted(max(networkx.strongly_connected_components(graph), key=len)), np.random.default_rng(seed)
    return [rng.choice(nodes, 2, replace=False).tolist() for _ in range(count)]
