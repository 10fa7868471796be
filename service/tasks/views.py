"""Views of a stored result or map. Each gives the chunks of a response's body."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVarTuple

import numpy as np
import orjson

from manyways.maps import InputError
from manyways.service.limits import MAX_PAGE_CELLS, MAX_PICK
from manyways.service.processes import parent, spool
from manyways.service.tasks.stored import stored_map, stored_result
from manyways.solver import Result, Route
from manyways.solver.routes.decimals import from_decimal, to_decimal
from manyways.solver.warm import warm

Arguments = TypeVarTuple("Arguments")


class Solved(NamedTuple):
    """A job that has succeeded."""

    job_id: str
    map_digest: str


class Selection(NamedTuple):
    """Which routes are wanted."""

    point: int | None
    offset: str
    limit: int | None
    pick: str | None
    seed: int | None


def prepare_reader() -> None:
    warm((), parent.remark)


def spooled(path: Path, view: Callable[[*Arguments], Iterable[bytes]], *arguments: *Arguments) -> spool.Body:
    return spool.collect(view(*arguments), path)


def front_page(job: Solved, offset: int, limit: int, link: str) -> Iterator[bytes]:
    """The next page's address is `link` with its offset appended."""
    front = stored_result(*job).front
    points = [{"costs": costs, "route_count": to_decimal(count)} for costs, count in front[offset : offset + limit]]
    following = f"{link}{offset + limit}" if offset + limit < len(front) else None
    yield orjson.dumps({"total": len(front), "front": points, "next": following})


def route_page(job: Solved, wanted: Selection, link: str) -> Iterator[bytes]:
    result, offset = stored_result(*job), from_decimal(wanted.offset)
    routes = _selected(result, wanted, offset)
    total = _count(result, wanted.point)
    yield b'{"total":"%s","routes":[' % to_decimal(total).encode()
    cells = 0
    for number, route in enumerate(routes):
        yield b"," * bool(number) + orjson.dumps(result.route_to_dict(route))
        offset, cells = offset + 1, cells + len(route.cells)
        if cells > MAX_PAGE_CELLS and wanted.pick is None:
            break
    yield b'],"next":%s}' % orjson.dumps(link + to_decimal(offset) if offset < total and not wanted.pick else None)


def usage(job: Solved, point: int | None) -> Iterator[bytes]:
    result = stored_result(*job)
    share, unavoidable = result.usage(point)
    y, x = np.nonzero(share)
    parts = {"cells": np.column_stack((x, y)), "shares": share[y, x], "unavoidable": np.ascontiguousarray(unavoidable)}
    yield orjson.dumps({"total": to_decimal(_count(result, point)), **parts}, option=orjson.OPT_SERIALIZE_NUMPY)


def exported(job: Solved, format: str, wanted: Selection) -> Iterable[bytes]:
    from manyways.solver.exports import export

    narrowing: dict[str, Any] = wanted._asdict() | {"offset": from_decimal(wanted.offset)}
    return export(stored_result(*job), format, **narrowing).chunks


def map_document(digest: str, facts: dict[str, Any] | None) -> Iterator[bytes]:
    """The map's JSON form, alone or with `facts` about it."""
    document = stored_map(digest).to_dict()
    yield orjson.dumps(document if facts is None else facts | {"map": document})


def _selected(result: Result, wanted: Selection, offset: int) -> Iterable[Route]:
    if wanted.pick is None:
        return result.routes(wanted.point, offset, wanted.limit or 100)
    k = wanted.limit or 10
    if offset:
        raise InputError("offset cannot be given with pick, which chooses among all routes.", field="offset")
    if k > MAX_PICK:
        raise InputError(f"limit may be at most {MAX_PICK} with pick, not {k}.", "over_limit", "limit")
    return result.diverse(k, wanted.point) if wanted.pick == "diverse" else result.sample(k, wanted.point, wanted.seed)


def _count(result: Result, point: int | None) -> int:
    return result.route_count if point is None else result.front[point].route_count
