"""Views of a stored result or map. Each gives the chunks of a response's body."""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVarTuple

import numpy as np
import orjson

from manyways.maps import InputError, Map
from manyways.service.limits import MAX_PAGE_CELLS, MAX_PICK
from manyways.service.processes import parent, spool
from manyways.service.records import with_gap
from manyways.service.tasks.listing import Listing, route_size
from manyways.service.tasks.map_json import map_json
from manyways.service.tasks.stored import stored_map, stored_result
from manyways.solver import Result, Route
from manyways.solver.routes.decimals import from_decimal, to_decimal

Arguments = TypeVarTuple("Arguments")


class Solved(NamedTuple):
    """A job that has succeeded."""

    job_id: str
    map_digest: str
    cells: int

    def result(self) -> Result:
        return stored_result(self.job_id, stored_map(self.map_digest, self.cells))


class Selection(NamedTuple):
    """Which routes are wanted."""

    point: int | None
    offset: str
    limit: int | None
    pick: str | None
    seed: int | None


def spooled(
    path: Path, compress: bool, view: Callable[[*Arguments], Iterable[bytes]], *arguments: *Arguments
) -> spool.Body:
    return spool.collect(view(*arguments), path, compress)


def job_document(job_id: str, state: bytes, has_result: bool) -> Iterator[bytes]:
    """A job whose request or result is large. `state` is a JSON object of its other fields."""
    request, document, map_digest, cells = parent.fetch("job", job_id)
    yield state[:-1] + b',"request":' + request.encode() + b',"result":'
    if not has_result:
        yield b"null"
    elif document:  # version 1.0 stored every listing
        yield with_gap(zlib.decompress(document))
    else:
        # Not kept open: a job is seldom read twice.
        result = Result.from_bytes(parent.fetch("route_set", job_id), stored_map(map_digest, cells))
        yield from Listing(result, json.loads(request)).chunks()
    yield b"}"


def front_page(job: Solved, offset: int, limit: int, link: str) -> Iterator[bytes]:
    """The next page's address is `link` with its offset appended."""
    front = job.result().front
    points = [{"costs": costs, "route_count": to_decimal(count)} for costs, count in front[offset : offset + limit]]
    following = f"{link}{offset + limit}" if offset + limit < len(front) else None
    yield orjson.dumps({"total": len(front), "front": points, "next": following})


def shortlist(job: Solved, offset: int, k: int) -> Iterator[bytes]:
    _check_pick(offset, k)
    result = job.result()
    picked = ((place, *result.front[place]) for place in result.shortlist(k))
    points = [{"point": place, "costs": costs, "route_count": to_decimal(count)} for place, costs, count in picked]
    yield orjson.dumps({"total": len(result.front), "front": points, "next": None})


def route_page(job: Solved, wanted: Selection, link: str) -> Iterator[bytes]:
    result, offset = job.result(), from_decimal(wanted.offset)
    routes = _selected(result, wanted, offset)
    total = _count(result, wanted.point)
    yield b'{"total":"%s","routes":[' % to_decimal(total).encode()
    cells = 0
    for number, route in enumerate(routes):
        yield b"," * bool(number) + orjson.dumps(result.route_to_dict(route))
        offset, cells = offset + 1, cells + route_size(route)
        if cells > MAX_PAGE_CELLS and wanted.pick is None:
            break
    yield b'],"next":%s}' % orjson.dumps(link + to_decimal(offset) if offset < total and not wanted.pick else None)


def usage(job: Solved, point: int | None) -> Iterator[bytes]:
    result = job.result()
    share, unavoidable = result.usage(point)
    used = np.nonzero(share)
    parts = {"cells": np.column_stack(used[::-1])} if isinstance(result.map, Map) else {"edges": used[0]}
    parts |= {"shares": share[used], "unavoidable": np.ascontiguousarray(unavoidable)}
    yield orjson.dumps({"total": to_decimal(_count(result, point)), **parts}, option=orjson.OPT_SERIALIZE_NUMPY)


def exported(job: Solved, format: str, wanted: Selection) -> Iterable[bytes]:
    from manyways.solver.exports import export

    narrowing: dict[str, Any] = wanted._asdict() | {"offset": from_decimal(wanted.offset)}
    return export(job.result(), format, **narrowing).chunks


def map_document(digest: str, cells: int, facts: bytes | None) -> Iterator[bytes]:
    """The map's JSON form: alone, or as the member `map` of the JSON object `facts`."""
    if facts:
        yield facts[:-1] + b',"map":'
    yield from map_json(stored_map(digest, cells))
    if facts:
        yield b"}"


def _selected(result: Result, wanted: Selection, offset: int) -> Iterable[Route]:
    if wanted.pick is None:
        return result.routes(wanted.point, offset, wanted.limit or 100)
    k = wanted.limit or 10
    _check_pick(offset, k)
    if wanted.pick == "spread":
        if wanted.point is not None:
            raise InputError("point does not go with pick spread, which chooses among the points.", field="point")
        return [result.route(0, point) for point in result.shortlist(k)]
    return result.diverse(k, wanted.point) if wanted.pick == "diverse" else result.sample(k, wanted.point, wanted.seed)


def _check_pick(offset: int, k: int) -> None:
    if offset:
        raise InputError("offset cannot be given with pick, which chooses among all.", field="offset")
    if k > MAX_PICK:
        raise InputError(f"limit may be at most {MAX_PICK} with pick, not {k}.", "over_limit", "limit")


def _count(result: Result, point: int | None) -> int:
    return result.route_count if point is None else result.front[point].route_count
