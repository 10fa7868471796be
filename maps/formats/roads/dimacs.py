"""The graphs of the 9th DIMACS challenge: a .gr file for each cost, and a .co file of coordinates."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, takewhile

import numpy as np
from numpy.typing import NDArray

from manyways.maps.errors import InputError, shown
from manyways.maps.limits import MAX_LAYERS, MapLimits, check_network
from manyways.maps.roads.parts import LONLAT, check_costs
from manyways.maps.roads.road_map import RoadMap

_FLAGS = re.IGNORECASE | re.MULTILINE | re.ASCII
_COMMENTS = r"(?:[ \t]*+(?:c[^\n]*+)?+\n)*+"  # and blank lines
_GRAPH = re.compile(_COMMENTS + r"[ \t]*+p[ \t]++sp[ \t]++(\d{1,18})[ \t]++(\d{1,18})[ \t]*+$", _FLAGS)
_COORDINATES = re.compile(_COMMENTS + r"[ \t]*+p[ \t]++aux[ \t]++sp[ \t]++co[ \t]++(\d{1,18})[ \t]*+$", _FLAGS)
_NUMBER = r"[ \t]++[-+]?+(?:\d++(?:\.\d*+)?+(?:e[-+]?+\d++)?+|inf|nan)"
_COST_NAMES = {"d": "distance", "t": "time"}  # as in USA-road-d.NY.gr


def cost_names(files: Sequence[str]) -> list[str]:
    """A layer's name for each file: what its name says of the cost, or else the part in which the names differ."""
    stems = [re.sub(r"(\.(gr|gz|bz2|txt))+$", "", re.split(r"[/\\]", file)[-1], flags=re.IGNORECASE) for file in files]
    words = [re.split(r"[-_. ]", stem) for stem in stems]
    if len(files) == 1:
        pattern = r"c\d+|cost\d+|distance|time" + "|[dt]" * ("road" in words[0])
        names = [next((word for word in words[0] if re.fullmatch(pattern, word)), "cost")]
    else:
        first = _shared(words)
        last = _shared([own[first:][::-1] for own in words])
        names = ["-".join(own[first : len(own) - last]) or "cost" for own in words]
    names = [_COST_NAMES.get(name, name) for name in names]
    are_usable = len(set(names)) == len(names) and all(len(name) <= 60 and name.isprintable() for name in names)
    return names if are_usable else [f"c{number}" for number in range(1, len(files) + 1)]


def read_dimacs(text: str, name: str, limits: MapLimits) -> RoadMap:
    """The graph of a .gr file, with its cost as the layer `name`."""
    nodes, ends, layers = _read_graph(text, name, limits, 0)
    return RoadMap(np.arange(1, nodes + 1), ends[:, 0] - 1, ends[:, 1] - 1, layers)


def with_dimacs_cost(map: RoadMap, text: str, name: str, limits: MapLimits) -> RoadMap:
    _, ends, layers = _read_graph(text, name, limits, len(map.weights.names))
    if taken := next((layer for layer in layers if layer in map.weights.names), None):
        message = f"the map has a layer {shown(taken)} already: give the further one another name."
        raise InputError(message, "invalid_layer", "layers")
    rule = "The file of each cost must have the same arcs in the same order."
    if len(ends) != len(map.tails):
        raise InputError(f"it has {len(ends):,} arcs, but the map has {len(map.tails):,}. {rule}", "layer_shape")
    own = map.nodes[np.column_stack((map.tails, map.heads))]
    if (differs := (own != ends).any(axis=1)).any():
        arc = int(differs.argmax())
        tail, head = (shown(id) for id in own[arc].tolist())
        message = f"line {_line(text, 'a', arc)} has an arc from {ends[arc, 0]} to {ends[arc, 1]}, where the map has"
        raise InputError(f"{message} one from {tail} to {head}. {rule}", "layer_shape")
    return map.replace(layers=map.layers | layers, objectives=map.objectives and (*map.objectives, *layers))


def with_dimacs_positions(map: RoadMap, text: str) -> RoadMap:
    """Whole numbers that can be millionths of a degree are read so, as the challenge's road networks have them."""
    problem = _problem(_COORDINATES, text, "p aux sp co NODES")
    rows = _rows(text, problem.end(), "v", 3, int(problem[1]), "v NODE X Y")
    rows = rows[rows[:, 0].argsort()]
    if not np.array_equal(rows[:, 0], map.nodes):
        raise InputError(f"it must place each of the map's {len(map.nodes):,} nodes once.", "layer_shape")
    places = rows[:, 1:]
    most = np.abs(places).max(axis=0)
    if most.max() >= 1e6 and (most <= (180e6, 90e6)).all() and (places == places.round()).all():
        return map.replace(positions=places / 1e6, crs=LONLAT, shapes=None)
    return map.replace(positions=places, crs=None, shapes=None)


def _shared(lists: list[list[str]]) -> int:
    """How many words all `lists` begin with."""
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*lists, strict=False))))


def _read_graph(
    text: str, name: str, limits: MapLimits, other_layers: int
) -> tuple[int, NDArray[np.int64], dict[str, NDArray[np.float64]]]:
    """The number of nodes, the ids at the ends of each arc, and the costs: one, unless the arcs have more numbers."""
    problem = _problem(_GRAPH, text, "p sp NODES ARCS")
    nodes, arcs = int(problem[1]), int(problem[2])
    first_arc = re.search(r"^[ \t]*+a[^\n]*+", text, _FLAGS)
    count = max(len(first_arc[0].split(maxsplit=MAX_LAYERS + 3)) - 3, 1) if first_arc else 1
    check_network(nodes, arcs, limits, other_layers + count)
    rows = _rows(text, problem.end(), "a", 2 + count, arcs, "a FROM TO" + " COST" * min(count, 4))
    ends = rows[:, :2]
    if (unknown := ~((ends >= 1) & (ends <= nodes) & (ends == ends.round()))).any():
        arc, end = divmod(int(unknown.argmax()), 2)
        message = f"line {_line(text, 'a', arc)} has node {ends[arc, end]:.15g}, but nodes count from 1 to {nodes}."
        raise InputError(message, "invalid_file")
    layers = {name + (f"_{column + 1}" if count > 1 else ""): rows[:, 2 + column] for column in range(count)}
    for layer, costs in layers.items():
        check_costs(layer, costs, _arc_named(text, ends))
    return nodes, ends.astype(np.int64), layers


def _arc_named(text: str, ends: NDArray[np.float64]) -> Callable[[int], str]:
    return lambda arc: f"line {_line(text, 'a', arc)}, from {ends[arc, 0]:.0f} to {ends[arc, 1]:.0f}"


def _problem(pattern: re.Pattern[str], text: str, form: str) -> re.Match[str]:
    if not (found := pattern.match(text)):
        raise InputError(f"its first line after the comments must be '{form}', with whole numbers.", "invalid_file")
    return found


def _rows(text: str, start: int, letter: str, width: int, count: int, form: str) -> NDArray[np.float64]:
    """The numbers of the `count` lines from `start` on that begin with `letter`."""
    body = text[start:] + "\n"
    valid = re.match(rf"(?:[ \t]*+(?:{letter}{_NUMBER * width}[ \t]*+|c[^\n]*+)?+\n)*+", body, _FLAGS)
    if (end := valid.end() if valid else 0) < len(body):
        line, found = text.count("\n", 0, start + end) + 1, shown(body[end : body.index("\n", end)])
        raise InputError(f"line {line} is {found}, but must be '{form}', with numbers.", "invalid_file")
    body = body.lower()
    if "c" in body:
        body = re.sub(r"c[^\n]*", "", body)
    numbers = body.replace(f"{letter} ", " ").replace(f"{letter}\t", " ").strip()
    rows = (np.fromstring(numbers, sep=" ") if numbers else np.zeros(0)).reshape(-1, width)
    if len(rows) != count:
        message = f"its 'p' line states {count:,} lines of '{form}', but it has {len(rows):,}. It may be cut short."
        raise InputError(message, "invalid_file")
    return rows


def _line(text: str, letter: str, row: int) -> int:
    found = next(islice(re.finditer(rf"^[ \t]*+{letter}", text, _FLAGS), row, None))
    return text.count("\n", 0, found.start()) + 1
