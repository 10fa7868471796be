"""Refuse a JSON body that passes a limit, before it is parsed. Parsed, it would take twenty times its size."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from manyways.maps.errors import InputError
from manyways.maps.limits import MAX_WAYPOINTS, check_network
from manyways.service.limits import MAX_NODE_LINK, MAX_REQUEST_BYTES, Limits
from manyways.solver.query import fields

LISTS = ("nodes", "edges", "links")  # of node-link JSON

_STRING = rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
# All up to the next name of a member, or brace. Other strings are skipped whole, so what they hold is not looked at.
_NEXT = re.compile(rb'(?:[^"{}]++|%s(?!\s*+:))*+(?:(%s)\s*+:|([{}]))' % (_STRING, _STRING), re.DOTALL)
_LIST_BEGINS = re.compile(rb"\s*+\[")
_LIST_PATHS = frozenset((*outer, name.encode()) for outer in ((), (b"map",)) for name in LISTS)
_OPENS, _CLOSES, _COMMA, _QUOTE = 1, 2, 3, 4
_MARKS = {"[": _OPENS, "{": _OPENS, "]": _CLOSES, "}": _CLOSES, ",": _COMMA, '"': _QUOTE}
_AS_MARKS = bytes(_MARKS.get(chr(byte), 0) for byte in range(256))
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
    """The stretches between names and braces. A long list of nodes or edges is passed over a piece at a time."""
    path: list[bytes] = []
    lists_left = set(_LIST_PATHS)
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
            if tuple(path) in lists_left and (opening := _LIST_BEGINS.match(data, at)):
                lists_left.remove(tuple(path))
                for end, items in _pieces_of_list(data, opening.end()):
                    yield _Span(tuple(path), at, end, items)
                    at = end


def _pieces_of_list(data: bytes, at: int) -> Iterator[tuple[int, int]]:
    """Where each piece of whole items ends, and their count, from a list's first item to its last but one."""
    while True:
        piece = data[at : at + _PIECE_BYTES]
        if b"\\" in piece:
            piece = piece.replace(b"\\\\", b"__").replace(b'\\"', b"__")
        marks = np.frombuffer(piece.translate(_AS_MARKS), np.uint8)
        marks = marks[places := np.flatnonzero(marks != 0)]
        marks *= ~np.logical_xor.accumulate(marks == _QUOTE)  # those in strings do not count
        depths = np.cumsum((marks == _OPENS).view(np.int8) - (marks == _CLOSES).view(np.int8), dtype=np.int32)
        after_list = np.flatnonzero(depths < 0)[:1].tolist() or [len(marks)]
        commas = np.flatnonzero(((marks == _COMMA) & (depths == 0))[: after_list[0]])
        if not len(commas):
            return
        at += int(places[commas[-1]]) + 1
        yield at, len(commas)
