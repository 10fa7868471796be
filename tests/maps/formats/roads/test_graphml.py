import networkx as nx
import pytest

from manyways.maps import RoadMap
from tests.maps.road_files import GRAPHML, OSM, edges_of, names_of
from tests.maps.writers import read, refusal, saved


@pytest.mark.parametrize(("encoding", "declared"), [("utf-8", "utf-8"), ("utf-16", "utf-8"), ("cp850", "cp850")])
def test_as_osmnx_saves_it(encoding, declared):
    map = read(GRAPHML.replace("utf-8", declared).encode(encoding))
    assert edges_of(map) == [(11, 12, 120.5), (12, 13, 80), (11, 12, 99)]
    assert names_of(map) == ["Oak Street / Rue de l'Été", "66", ""]
    assert map.line([0, 1]).tolist() == [[7, 43], [7.1, 43.1], [7.2, 43], [7.3, 43.1]]
    assert (map.crs, map.credit, map.remarks) == ("EPSG:4326", "© OpenStreetMap contributors (ODbL)", ())


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_as_networkx_saves_it(kind):
    graph = kind([("a", "b", {"time": 1, "lit": True}), ("b", "c", {"time": 2.5}), ("a", "b", {"time": 3})])
    graph.graph["start"] = "c"
    assert read(saved(lambda stream: nx.write_graphml(graph, stream))) == RoadMap.from_networkx(graph)


def test_defaults_mixed_directions_and_drawings():
    map = read("""<!-- by hand --><graphml><key id="t" attr.name="time" attr.type="int"><default>4</default></key>
        <key id="art" yfiles.type="nodegraphics"/><graph edgedefault="undirected">
        <edge source="a" target="b" directed="true"/><edge source="b" target="a"><data key="t">1</data></edge>
        <node id="a"><data key="art"><y:Shape><node id="no"/></y:Shape></data></node><node id="b"/>
        </graph></graphml>""")
    assert (edges_of(map), len(map.nodes)) == ([("a", "b", 4), ("b", "a", 1), ("a", "b", 1)], 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (">80<", ">-80<", "length is -80 on edge 1, from 12 to 13"),
        (">80<", ">nan<", "length is nan on edge 1, from 12 to 13"),
        ('target="13"', 'target="14"', "line 18 has '14', which is not among the nodes"),
        ('node id="13"', "node", "line 14 has a node with no id"),
        ("LINESTRING (7 43,", "POINT (", "geometry is 'POINT"),
        ("</graphml>", "", "cut short"),
        ("</graph>", "</graph><graph/>", "a second graph"),
    ],
)
def test_a_fault_is_named(old, new, cause):
    assert cause in str(refusal(GRAPHML.replace(old, new)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", [GRAPHML, OSM], ids=["GraphML", "OSM"])
def test_xml_with_entities_is_refused(text, encoding):
    with_entity = text.replace("?>", '?><!DOCTYPE x [<!ENTITY a "b">]>').replace("Été", "&a;")
    assert "DOCTYPE or entities" in str(refusal(with_entity.encode(encoding)))
