"""GraphML, also as OSMnx saves it: with every value as text, and shapes as WKT."""

from contextlib import suppress
from typing import Any, NamedTuple
from xml.parsers import expat

from manyways.maps.errors import InputError, parsing, shown
from manyways.maps.formats.decoding.xml_text import safe_xml
from manyways.maps.formats.options import Options
from manyways.maps.formats.roads.ids import whole_if_possible
from manyways.maps.limits import MapLimits, check_network, check_unpacked
from manyways.maps.roads.graphs.graph import Graph, road_fields
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.roads.streets import BOTH_WAYS, FORWARD

_TEXTS = ("name", "geometry", "crs", "created_with", "credit", "start", "goal")  # never numbers
_SETTINGS = ("crs", "created_with", "credit", "start", "goal")
_NUMBER_TYPES = ("int", "integer", "long", "float", "double")
_BYTES_A_VALUE = 64  # in Python's dictionaries
_BYTES_AN_ELEMENT = 200


class _Key(NamedTuple):
    name: str
    type: str
    domain: str


class _Edge(NamedTuple):
    source: str
    target: str
    line: int


def read_graphml(content: bytes, options: Options) -> RoadMap:
    document = _Document(options.limits)
    with parsing("GraphML"):
        document.parser.Parse(safe_xml(content), True)
    numbers = {id: number for number, id in enumerate(document.nodes)}
    for source, target, line in document.edges:
        if source not in numbers or target not in numbers:
            unknown = shown(target if source in numbers else source)
            raise InputError(f"the edge at line {line} has {unknown}, which is not among the nodes.", "unknown_node")
    graph = Graph(
        whole_if_possible(document.nodes),
        document.attributes["node"],
        [numbers[edge.source] for edge in document.edges],
        [numbers[edge.target] for edge in document.edges],
        document.attributes["edge"],
        document.directions,
        {name: value for own in document.attributes["graph"][:1] for name, value in own.items() if name in _SETTINGS},
    )
    return RoadMap(**road_fields(graph))


class _Document:
    """What the parser has met. It builds no tree, and checks the limits as it goes. Nested graphs are flattened."""

    def __init__(self, limits: MapLimits) -> None:
        self.nodes: list[str] = []
        self.edges: list[_Edge] = []
        self.directions: list[int] = []
        self.attributes: dict[str, list[dict[str, Any]]] = {"graph": [], "node": [], "edge": []}
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._characters
        self._limits = limits
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {kind: {} for kind in self.attributes}
        self._open: list[dict[str, Any]] = [{}]  # the attributes of the graphs, nodes and edges that have not ended
        self._key: _Key | None = None
        self._text: list[str] = []
        self._depth_in_value = 0
        self._is_directed = True
        self._directed_edges = self._bytes = 0

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self._depth_in_value or tag in ("data", "default"):
            if not self._depth_in_value:
                self._key, self._text = self._keys.get(given.get("key", "")) if tag == "data" else self._key, []
            self._depth_in_value += 1
        elif tag == "key":
            name = given.get("attr.name")  # yEd's drawings have none
            self._key = _Key(name, given.get("attr.type", "string"), given.get("for", "all")) if name else None
            if self._key:
                self._keys[given.get("id", "")] = self._key
        elif tag == "hyperedge":
            raise self._error("has a hyperedge: give edges with two ends.")
        elif tag in self.attributes:
            self._add(tag, given)

    def _add(self, tag: str, given: dict[str, str]) -> None:
        if missing := next(
            (n for n in {"node": ["id"], "edge": ["source", "target"]}.get(tag, []) if n not in given), ""
        ):
            raise self._error(f"has {'a node' if tag == 'node' else 'an edge'} with no {missing}.")
        if tag == "node":
            self.nodes.append(given["id"])
        elif tag == "edge":
            is_directed = given["directed"].lower() in ("true", "1") if "directed" in given else self._is_directed
            self.edges.append(_Edge(given["source"], given["target"], self.parser.CurrentLineNumber))
            self.directions.append(FORWARD if is_directed else BOTH_WAYS)
            self._directed_edges += 1 if is_directed else 2
        elif len(self._open) == 1:
            if self.attributes["graph"]:
                raise self._error("begins a second graph: keep one in the file.")
            self._is_directed = given.get("edgedefault", "").lower() == "directed"
        self._bytes += _BYTES_AN_ELEMENT + _BYTES_A_VALUE * len(self._defaults[tag])
        check_network(len(self.nodes), self._directed_edges, self._limits)
        check_unpacked(self._bytes, self._limits)
        self._open.append(self._defaults[tag].copy())
        self.attributes[tag].append(self._open[-1])

    def _characters(self, text: str) -> None:
        if self._depth_in_value == 1:
            self._text.append(text)

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if not self._depth_in_value:
            if tag in self.attributes:
                self._open.pop()
            return
        self._depth_in_value -= 1
        if self._depth_in_value or not (key := self._key):
            return
        value = self._value(key, "".join(self._text).strip())
        if tag == "data":
            self._open[-1][key.name] = value
            self._bytes += _BYTES_A_VALUE
        else:
            for kind in (kind for kind in self._defaults if key.domain in (kind, "all")):
                self._defaults[kind][key.name] = value

    def _value(self, key: _Key, text: str) -> Any:
        if key.name in _TEXTS or key.type == "boolean" or not text:
            return text
        with suppress(ValueError):
            return float(text)
        if key.type in _NUMBER_TYPES:
            raise self._error(f"has {shown(text)} for {shown(key.name)}, which must be a number.")
        return text

    def _error(self, fault: str) -> InputError:
        return InputError(f"line {self.parser.CurrentLineNumber} {fault}", "invalid_file")
