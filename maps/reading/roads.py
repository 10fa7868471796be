"""Hands the file of a road network to its reader, and adds the costs and positions of further files."""

from manyways.maps.errors import InputError
from manyways.maps.formats.decoding.detection import File, Format
from manyways.maps.formats.decoding.text import decode
from manyways.maps.formats.options import Options
from manyways.maps.formats.roads import dimacs
from manyways.maps.formats.roads.edge_list import read_edge_list
from manyways.maps.formats.roads.graphml import read_graphml
from manyways.maps.formats.roads.osm.to_map import read_osm
from manyways.maps.reading.files import display_name
from manyways.maps.roads.road_map import RoadMap

OSM_FORMATS = (Format.OSM_XML, Format.OSM_PBF)
ROAD_FORMATS = (*OSM_FORMATS, Format.GRAPHML, Format.EDGE_LIST, Format.DIMACS, Format.DIMACS_POSITIONS)


def read_roads(files: dict[File, Format], options: Options) -> RoadMap:
    """The first of `files` is the map. Any others are the further files of a DIMACS graph."""
    (file, format), *others = files.items()
    graphs = [each for each, own in files.items() if own is Format.DIMACS]
    names = dict(zip(graphs, dimacs.cost_names([each.name for each in graphs]), strict=True))
    with options.about(display_name(file)):
        options.refuse_for_roads(format.value)
        if format in OSM_FORMATS:
            map = read_osm(file.content, format is Format.OSM_PBF, options)
        elif format is Format.GRAPHML:
            map = read_graphml(file.content, options)
        elif format is Format.EDGE_LIST:
            map = read_edge_list(decode(file.content), options)
        elif format is Format.DIMACS:
            map = dimacs.read_dimacs(decode(file.content), names[file], options.limits)
        else:
            raise InputError("it has only the coordinates of a DIMACS graph: give its .gr file too.", "missing_file")
        options.log.remarks += map.remarks
    for other, its_format in others:
        map = with_road_layer(map, names.get(other, ""), other, its_format, options)
    return map


def with_road_layer(map: RoadMap, name: str, file: File, format: Format, options: Options) -> RoadMap:
    with options.about(display_name(file)):
        if format is Format.DIMACS:
            return dimacs.with_dimacs_cost(map, decode(file.content), name, options.limits)
        if format is Format.DIMACS_POSITIONS:
            return dimacs.with_dimacs_positions(map, decode(file.content))
        message = f"it is {format.value}, but a further layer of a road map comes from a DIMACS file."
        raise InputError(
            f"{message} Otherwise, give the edges their costs in the map's own file.", "invalid_layer", "layers"
        )
