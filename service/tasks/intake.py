"""A job's request: parsed, checked, and put in the form in which it is stored."""

import json
import re
from typing import Any

import orjson

from manyways.maps.errors import InputError, shown, suggest
from manyways.maps.kinds import AnyMap, map_from_dict
from manyways.maps.roads.node_link import is_node_link
from manyways.service.limits import MAX_NAME, MAX_REQUEST_BYTES, MAX_ROUTES, Limits
from manyways.service.processes.spool import Body, opened
from manyways.service.records import Submission
from manyways.service.tasks.packing import pack
from manyways.service.tasks.sizes import LISTS, check_listed, check_sizes, request_too_large
from manyways.solver.query.checks import Checker
from manyways.solver.query.fields import REQUEST_FIELDS
from manyways.solver.request import check_request

FIELDS = ("map", "map_id", *REQUEST_FIELDS)
_TIME_LIMIT = Checker({"time_limit": REQUEST_FIELDS["time_limit"]})  # needed before a stored map is loaded
_MAP_FIELDS = ("grid", "congested", "layers", "cell_size", "origin", "elevation", "crs", "one_way")
_ROAD_MAP_FIELDS = ("directed", "multigraph", "graph", *LISTS)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_DIGITS_AS_ZEROS = bytes(b"0"[0] if byte in b"0123456789" else byte if byte in b'."' else 32 for byte in range(256))


def read_submission(body: Body, limits: Limits) -> Submission:
    """Parse a job's body. The caller must still `check` it against its map."""
    fields = parse_json(body, limits, is_job=True)
    for name in fields:
        if name not in FIELDS:
            advice = 'It belongs inside "map".' if name in _MAP_FIELDS + _ROAD_MAP_FIELDS else suggest(name, FIELDS)
            raise InputError(f"the field {shown(name)} is unknown here. {advice}", "unknown_field", name[:60])
    fields = {name: value for name, value in fields.items() if value is not None}
    if "map" in fields and "map_id" in fields:
        raise InputError('give "map" or "map_id", not both.', field="map")
    if "map" not in fields and "map_id" not in fields:
        message = 'give one of "map" and "map_id", such as {"map": {"grid": ["S.G"]}}. GET /v1/maps lists the ids.'
        raise InputError(message, "map_required", "map")
    map = _inline_map(fields.pop("map"), limits) if "map" in fields else None
    packed = None if map is None else pack(map)
    map_id = check_name(fields.setdefault("map_id", packed and packed.id), "map_id")
    label = check_name(fields["label"], "label") if "label" in fields else None
    request = json.dumps(fields, separators=(",", ":"), sort_keys=True)
    if len(request) > MAX_REQUEST_BYTES:
        raise request_too_large()
    seconds = _TIME_LIMIT.values(_defaults(limits) | fields)["time_limit"]
    algorithm = str(fields.get("algorithm", REQUEST_FIELDS["algorithm"].default))
    return Submission(request, map_id, label, algorithm, seconds, packed)


def check(map: AnyMap, arguments: dict[str, Any], limits: Limits) -> None:
    """Raise what solving would raise, or that the request asks for more than this service allows."""
    any_seed = {"seed": 0}  # saves the system call that would draw one
    asked = check_request(map, **any_seed | arguments)
    for field, value, most in (
        ("time_limit", asked.time_limit, limits.max_time_limit),
        ("memory_limit", asked.memory_limit, limits.max_memory_limit),
        ("options.population", getattr(asked.options, "population", None) or 0, limits.max_population),
        ("max_routes", asked.max_routes, MAX_ROUTES),
    ):
        if value > most:
            raise InputError(
                f"{field} may be at most {most:g} on this server, not {shown(value)}.", "over_limit", field
            )


def solve_arguments(request: str, limits: Limits) -> dict[str, Any]:
    """The keywords for `solve`, from a stored request."""
    arguments: dict[str, Any] = _defaults(limits) | json.loads(request)
    del arguments["map_id"]
    return arguments


def _defaults(limits: Limits) -> dict[str, float]:
    """The defaults that a server lowers to its own limits."""
    return {
        "time_limit": min(REQUEST_FIELDS["time_limit"].default, limits.max_time_limit),
        "memory_limit": min(REQUEST_FIELDS["memory_limit"].default, limits.max_memory_limit),
    }


def parse_json(body: Body, limits: Limits, is_job: bool = False) -> dict[str, Any]:
    """A JSON object. orjson is tried first for speed; json also reads NaN, a byte-order mark and UTF-16."""
    with opened(body) as file:
        data = file.read()
    check_sizes(data, limits, is_job)
    try:
        value = orjson.loads(data)
    except orjson.JSONDecodeError:
        value = None
    if value is None or _may_have_rounded_ids(data, value, is_job):
        try:
            value = json.loads(data)
        except RecursionError:
            raise _too_deep() from None
        except ValueError as error:
            advice = "A map's file goes to POST /v1/maps in a form: curl -F file=@map.csv"
            raise InputError(f"the body is not JSON: {error}. {advice}", "invalid_json") from None
    if not isinstance(value, dict):
        raise InputError(f"the body must be a JSON object, not {shown(value)}.", "invalid_json")
    _check_depth(value)
    return value


def check_name(value: object, field: str) -> str:
    """Text that both databases can hold and index."""
    if not isinstance(value, str) or len(value) > MAX_NAME:
        raise InputError(f"{field} must be text of at most {MAX_NAME} characters, not {shown(value)}.", field=field)
    if _UNSTORABLE.search(value):
        raise InputError(f"{field} may hold neither a null character nor half a surrogate pair.", field=field)
    return value


def checked_map(document: dict[str, Any], limits: Limits) -> AnyMap:
    """The map of a body's JSON form."""
    if is_node_link(document):
        check_listed({name: len(document[name]) for name in LISTS if isinstance(document.get(name), list)}, limits)
    try:
        return map_from_dict(document, limits.of_maps)
    except RecursionError:
        raise _too_deep() from None


def _may_have_rounded_ids(data: bytes, value: Any, is_job: bool) -> bool:
    """orjson reads a whole number beyond 64 bits as a float, which would give a node another id in silence."""
    document = value.get("map") if is_job and isinstance(value, dict) else value
    return is_node_link(document) and b" " + b"0" * 19 in data.translate(_DIGITS_AS_ZEROS)


def _inline_map(document: Any, limits: Limits) -> AnyMap:
    if not isinstance(document, dict):
        message = f'map must be like {{"grid": ["S.G"]}}, not {shown(document)}. For a stored map, give "map_id".'
        raise InputError(message, field="map")
    try:
        return checked_map(document, limits)
    except InputError as error:
        raise InputError(str(error), error.code, f"map.{error.field}" if error.field else "map", error.cell) from None


def _check_depth(document: dict[str, Any]) -> None:
    """Refuse nesting that orjson could not write back (over 254 levels). Trying is quicker than a walk in Python."""
    for name, value in document.items():
        if name not in ("map", "grid", "layers", *LISTS):  # these are large, and are left to the map's reader
            try:
                orjson.dumps(value)
            except orjson.JSONEncodeError as error:
                if "Recursion" in str(error):
                    raise _too_deep() from None


def _too_deep() -> InputError:
    return InputError("the body is nested too deeply: no field needs more than five levels.", "too_deep")
