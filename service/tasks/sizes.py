"""Refuse a JSON body that passes a limit, before it is parsed. Parsed, it would take twenty times its size."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from manyways.maps.errors import InputError
from manyways.maps.limits import MAX_WAYPOINTS, check_network
from manyways.service.limits import MAX_NODE_LINK, MAX_REQUEST_BYTES, Limits
from manyways.solver.query import fields

LISTS = ("nodes", "edges", "links")  # of node-link JSON

_STRING = rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
# All up to the next name of a member, or brace. Other strings are skipped whole, so what they hold is not looked at.
_NEXT = re.compile(rb'(?:[^"{}]++|%s(?!\s*+:))*+(?:(%s)\s*+:|([{}]))' % (_STRING, _STRING), re.DOTALL)
# A batch of the items of such a list: objects, which may hold objects that hold none, or plain ids.
_BATCH_ITEMS = 100
_FLAT_OBJECT = rb'\{(?:[^"{}]++|%s)*+\}' % _STRING
_ITEM = rb'\{(?:[^"{}]++|%s|%s)*+\}|%s|[^"{}\[\],]++' % (_STRING, _FLAT_OBJECT, _STRING)
_BATCH = re.compile(rb"(?:\s*+(?:%s)\s*+,){%d}+" % (_ITEM, _BATCH_ITEMS), re.DOTALL)
_LIST_BEGINS = re.compile(rb"\s*+\[")
_LIST_NAMES = tuple(name.encode() for name in LISTS)
_SPACES = b" \t\n\r"
_PIECE_BYTES = 2**20
_MOST_MEMBERS = 100_000  # after so many, the rest is left to the parser
_DEEPEST = 100
_LONGEST_NAME = 200


class _Span(NamedTuple):
    path: tuple[bytes, ...]  # the names of the members that it lies in
    start: int
    end: int
    items: int = 0  # of one of LISTS


def check_sizes(data: bytes, limits: Limits, is_job: bool) -> None:
    """`data` is a job's request, or else a map. What is not well-formed passes: the parser will name the fault."""
    if len(data) <= min(_PIECE_BYTES, 2 * limits.max_cells):
        return
    if (encoding := json.detect_encoding(data)) not in ("utf-8", "utf-8-sig"):
        data = data.decode(encoding, "replace").encode()
    outside_map, listed = 0, Counter[str]()
    for path, start, end, items in _spans(data):
        if is_job and path[:1] != (b"map",):
            for at in range(start, end, _PIECE_BYTES):
                outside_map += len(data[at : min(at + _PIECE_BYTES, end)].translate(None, _SPACES))
                if outside_map > MAX_REQUEST_BYTES:
                    raise request_too_large()
            if path == (b"waypoints",) and (count := data.count(b"[", start, end) - 1) > MAX_WAYPOINTS:
                message = f"waypoints has {count} cells; give at most {fields.MAX_WAYPOINTS}."
                raise InputError(message, field="waypoints")
            continue
        match path[is_job:]:
            case (name,) if items:
                listed[name.decode()] += items
                check_listed(listed, limits)
            case (b"grid" | b"Map" | b"elevation",) | (b"layers", _) if data.count(b",", start, end) > limits.max_cells:
                message = f"the map passes the limit of {limits.max_cells:,} cells. Use a smaller or coarser map."
                raise InputError(message, "map_too_large", "map" if is_job else None)
            case (b"waypoints",) if data.count(b"[", start, end) > MAX_WAYPOINTS + 1:
                message = f"the map has more waypoints than the limit of {MAX_WAYPOINTS:,}."
                raise InputError(message, "map_too_large", "map.waypoints" if is_job else "waypoints")


def check_listed(counts: Mapping[str, int], limits: Limits) -> None:
    """`counts` has the items that some of LISTS have, at least."""
    nodes, edges = counts.get("nodes", 0), counts.get("edges") or counts.get("links", 0)
    check_network(nodes, edges, limits.of_maps)
    if nodes + edges > MAX_NODE_LINK:
        message = f"the map passes the limit of {MAX_NODE_LINK:,} nodes and edges together for node-link JSON."
        raise InputError(f"{message} Upload it as an edge list, or as another file of roads.", "map_too_large")


def request_too_large() -> InputError:
    message = f"the request passes {MAX_REQUEST_BYTES:,} bytes without its map. Block many cells in the map itself."
    return InputError(message, "body_too_large")


def _spans(data: bytes) -> Iterator[_Span]:
    """The stretches between names and braces. A long list of nodes or edges is passed over a batch at a time."""
    path: list[bytes] = []
    at, ahead = 0, dict.fromkeys(b'"{}', -1)  # where each of these comes next
    for _ in range(_MOST_MEMBERS):
        for mark, position in ahead.items():  # `find` passes over numbers many times as fast as the pattern
            if position < at:
                ahead[mark] = data.find(mark, at) % (len(data) + 1)
        if (found := _NEXT.match(data, min(ahead.values()))) is None:
            yield _Span(tuple(path), at, len(data))  # it is cut short
            return
        yield _Span(tuple(path), at, found.start(found.lastindex or 0))
        at = found.end()
        if found[2] == b"{" and len(path) < _DEEPEST:
            path.append(b"")
        elif found[2] == b"{" or not path:
            return
        elif found[2] == b"}":
            path.pop()
        else:
            path[-1] = found[1][1:-1][:_LONGEST_NAME]
            if path[-1] in _LIST_NAMES and (batch := _LIST_BEGINS.match(data, at)):
                while batch := _BATCH.match(data, batch.end()):
                    yield _Span(tuple(path), at, batch.end(), _BATCH_ITEMS)
                    at = batch.end()
