"""Refuse a JSON body that passes a limit, before it is parsed. Parsed, it would take twenty times its size."""

import json
import re
from collections.abc import Iterator

from manyways.maps.errors import InputError
from manyways.maps.limits import MAX_WAYPOINTS
from manyways.service.limits import MAX_REQUEST_BYTES, Limits
from manyways.solver.query import fields

_STRING = rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
# All up to the next name of a member, or brace. Other strings are skipped whole, so what they hold is not looked at.
_NEXT = re.compile(rb'(?:[^"{}]++|%s(?!\s*+:))*+(?:(%s)\s*+:|([{}]))' % (_STRING, _STRING), re.DOTALL)
_SPACES = b" \t\n\r"
_PIECE_BYTES = 2**20
_MOST_MEMBERS = 100_000  # after so many, the rest is left to the parser
_DEEPEST = 100
_LONGEST_NAME = 200

Path = tuple[bytes, ...]


def check_sizes(data: bytes, limits: Limits, is_job: bool) -> None:
    """`data` is a job's request, or else a map. What is not well-formed passes: the parser will name the fault."""
    if len(data) <= min(_PIECE_BYTES, 2 * limits.max_cells):
        return
    if (encoding := json.detect_encoding(data)) not in ("utf-8", "utf-8-sig"):
        data = data.decode(encoding, "replace").encode()
    outside_map = 0
    for path, start, end in _spans(data):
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
            case (b"grid" | b"Map" | b"elevation",) | (b"layers", _) if data.count(b",", start, end) > limits.max_cells:
                message = f"the map passes the limit of {limits.max_cells:,} cells. Use a smaller or coarser map."
                raise InputError(message, "map_too_large", "map" if is_job else None)
            case (b"waypoints",) if data.count(b"[", start, end) > MAX_WAYPOINTS + 1:
                message = f"the map has more waypoints than the limit of {MAX_WAYPOINTS:,}."
                raise InputError(message, "map_too_large", "map.waypoints" if is_job else "waypoints")


def request_too_large() -> InputError:
    message = f"the request passes {MAX_REQUEST_BYTES:,} bytes without its map. Block many cells in the map itself."
    return InputError(message, "body_too_large")


def _spans(data: bytes) -> Iterator[tuple[Path, int, int]]:
    """The stretches between names and braces, each with the names of the members that it lies in."""
    path: list[bytes] = []
    at, ahead = 0, dict.fromkeys(b'"{}', -1)  # where each of these comes next
    for _ in range(_MOST_MEMBERS):
        for mark, position in ahead.items():  # `find` passes over numbers many times as fast as the pattern
            if position < at:
                ahead[mark] = data.find(mark, at) % (len(data) + 1)
        if (found := _NEXT.match(data, min(ahead.values()))) is None:
            yield tuple(path), at, len(data)  # it is cut short
            return
        yield tuple(path), at, found.start(found.lastindex or 0)
        at = found.end()
        if found[2] == b"{" and len(path) < _DEEPEST:
            path.append(b"")
        elif found[2] == b"{" or not path:
            return
        elif found[2] == b"}":
            path.pop()
        else:
            path[-1] = found[1][1:-1][:_LONGEST_NAME]
