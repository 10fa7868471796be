"""Small road networks in each format, and what tests read from a road map."""

import bz2
import gzip
import json
import tempfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import osmium

from manyways.maps import RoadMap

STEP = 111.195  # the metres of 0.001 degrees on the equator

# Each sample has 3 nodes and 3 edges.
EDGE_LIST = "from,to,time,toll,name,oneway\n1,2,1.5,0,Oak Street,no\n2,3,2.25,4,Rue de l'Été,yes\n"
DIMACS = "c three nodes\np sp 3 3\na 1 2 7\na 2 3 0\nc and back\na 2 1 5\n"
COORDINATES = "p aux sp co 3\nv 1 -77000000 38900000\nv 3 -77002000 38900000\nv 2 -77001000 38900500\n"
GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="graph" attr.name="crs" attr.type="string" />
  <key id="x" for="node" attr.name="x" attr.type="string" /><key id="y" for="node" attr.name="y" attr.type="string" />
  <key id="d1" for="edge" attr.name="osmid" attr.type="string" />
  <key id="d2" for="edge" attr.name="length" attr.type="string" />
  <key id="d3" for="edge" attr.name="name" attr.type="string" />
  <key id="d4" for="edge" attr.name="geometry" attr.type="string" />
  <key id="d5" for="edge" attr.name="lanes" attr.type="string"><default>2</default></key>
  <graph edgedefault="directed">
    <data key="d0">epsg:4326</data>
    <node id="11"><data key="x">7.0</data><data key="y">43.0</data></node>
    <node id="12"><data key="x">7.2</data><data key="y">43.0</data></node>
    <node id="13"><data key="x">7.3</data><data key="y">43.1</data></node>
    <edge source="11" target="12" id="0"><data key="d1">[5, 6]</data><data key="d2">120.5</data>
      <data key="d3">['Oak Street', "Rue de l'Été"]</data>
      <data key="d4">LINESTRING (7 43, 7.1 43.1, 7.2 43)</data></edge>
    <edge source="12" target="13" id="0"><data key="d1">7</data><data key="d2">80</data><data key="d3">66</data></edge>
    <edge source="11" target="12" id="1"><data key="d1">8</data><data key="d2">99</data></edge>
  </graph>
</graphml>
"""
ROADS = RoadMap(
    ["a", "b", 7],
    [0, 1, 1],
    [1, 2, 0],
    {"time": [1.5, 0, 300], "toll": [0, 2, 2]},
    positions=[[7, 43], [7.5, 43], [7.5, -0.25]],
    crs="EPSG:4326",
    names=["Rue de l'Été", None, "Oak Street"],
    forbidden_turns=[[0, 2]],
    start="a",
    goal=7,
    waypoints=["b"],
    objectives=["toll", "hops"],
    credit="© us",
)


def edges_of(map):
    """Each edge's two ids, then its costs."""
    columns = (map.nodes[map.tails], map.nodes[map.heads], *map.layers.values())
    return list(zip(*(column.tolist() for column in columns), strict=True))


def names_of(map):
    return [map.names.texts[number] for number in map.names.numbers]


def line(*points, kind="LineString", **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": points}}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def osm(drawing, ways, nodes=None, relations=()):
    """OSM XML. Each digit of `drawing` is a node, 0.001 degrees from the next, along the equator.

    `ways` gives tags by the digits of the way, which are also its id. A relation is "from via to", and its tags.
    """

    def tags(text):
        pairs = (pair.split("=") for pair in text.split())
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for y, row in enumerate(drawing.split()):
        for x, id in ((x, id) for x, id in enumerate(row) if id.isdigit()):
            lines.append(f'<node id="{id}" lon="{x / 1000}" lat="{-y / 1000}">{tags((nodes or {}).get(id, ""))}</node>')
    for ids, text in ways.items():
        lines.append(f'<way id="{ids}">' + "".join(f'<nd ref="{id}"/>' for id in ids) + f"{tags(text)}</way>")
    for number, (members, text) in enumerate(relations, 1):
        roles = [
            (role, id)
            for role, ids in zip(("from", "via", "to"), members.split(), strict=True)
            for id in ids.split(",")
        ]
        listed = (f'<member type="{"way" if id[1:] else "node"}" ref="{id}" role="{role}"/>' for role, id in roles)
        lines.append(f'<relation id="{number}">{"".join(listed)}{tags(text)}</relation>')
    return "\n".join([*lines, "</osm>"])


def pbf(xml, compression="zlib"):
    with tempfile.TemporaryDirectory() as folder:
        path, content = Path(folder) / "map.osm.pbf", xml.encode()
        with osmium.SimpleWriter(osmium.io.File(str(path), f"pbf,pbf_compression={compression}")) as writer:
            osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(content, "osm")), writer)
        return path.read_bytes()


OSM = osm(
    "1-2-3 .4...",
    {"142": "highway=primary name=Été maxspeed=50", "23": "highway=residential oneway=yes"},
    {"4": "highway=traffic_signals"},
    [("142 2 23", "type=restriction restriction=only_straight_on")],
)


def in_every_format():
    document = ROADS.to_dict()
    document["edges"][0]["geometry"] = [[7, 43], [7.2, 43.1], [7.5, 43]]
    lines = line([0, 0], [1, 1], [2, 0], time=3, name="Oak"), line([2, 0], [3, 0], time=1, oneway="yes")
    files = {
        "roads.csv": EDGE_LIST,
        "drawn.csv": 'u;v;length;geometry\na;b;1,5;"LINESTRING (0 0, 1 1, 2 0)"\nb;c;2;LINESTRING (2 0, 3 0)\nb;a;1;\n',
        "roads.gr": DIMACS,
        "roads.graphml": GRAPHML,
        "roads.json": json.dumps(document),
        "roads.geojson": geojson(*lines, crs={"type": "name", "properties": {"name": "EPSG:4326"}}),
        "roads.osm": OSM,
    }
    files = {name: text.encode() for name, text in files.items()}
    return files | {
        "roads.gr.gz": gzip.compress(files["roads.gr"], mtime=0),
        "roads.osm.bz2": bz2.compress(files["roads.osm"]),
        "roads.osm.pbf": pbf(OSM),
        "plain.osm.pbf": pbf(OSM, "none"),
    }
