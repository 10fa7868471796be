"""The server's answers, declared once: the client parses with these models, and the OpenAPI document describes them.

The client keeps fields that it does not know, so an older client goes on working with a later server. A new field needs
a default, since results that were stored before it lack it.
"""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    PlainSerializer,
    StrictInt,
    StrictStr,
    WithJsonSchema,
)


def digits(count: int) -> str:
    """A count as text. It goes through Decimal, as `str` refuses an integer of more than 4,300 digits."""
    return str(Decimal(count))


def _pair(of: str, description: str) -> WithJsonSchema:
    """A plain array of two. Pydantic's own schema for a tuple uses `prefixItems`, which few code generators read."""
    schema = {"type": "array", "items": {"type": of}, "minItems": 2, "maxItems": 2, "description": description}
    return WithJsonSchema(schema)


Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Source = Literal["upload", "job", "generated", "cec2021"]
Cell = Annotated[tuple[int, int], _pair("integer", "[x, y]: column first, from 0.")]
Position = Annotated[tuple[float, float], _pair("number", "[x, y] in metres, or longitude and latitude.")]
NodeId = Annotated[StrictInt | StrictStr, Field(description="Text or a whole number of 64 bits, as the map has it.")]
Costs = Annotated[tuple[int | float, ...], WithJsonSchema({"type": "array", "items": {"type": "number"}})]
Count = Annotated[
    int,
    BeforeValidator(lambda text: int(Decimal(text))),
    PlainSerializer(digits, when_used="json"),
    WithJsonSchema(
        {"type": "string", "pattern": "^[0-9]+$", "description": "In digits, as it may be too large for a JSON number."}
    ),
]
ALWAYS_SENT = object()  # marks a field that the OpenAPI document lists as required, although the client has a default


class _Unquoted(str):
    def __repr__(self) -> str:
        return str(self)


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow")

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        schema = handler(core_schema)
        required = [name for name, f in cls.model_fields.items() if f.is_required() or ALWAYS_SENT in f.metadata]
        handler.resolve_ref_schema(schema)["required"] = required
        return schema

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        for name, value in super().__repr_args__():
            is_count = name in ("route_count", "total") and value is not None
            yield name, _Unquoted(digits(value)) if is_count else value  # see `digits`


class Point(Model):
    costs: Costs
    route_count: Count


class ShortlistedPoint(Point):
    point: int = Field(description="Its place in the front.")


Positions = Annotated[
    list[Position] | None, Field(description="The cells' centres or the roads' line, unless `units` is `cells`.")
]
Visits = Annotated[
    list[int] | None, Field(description="With waypoints: their places in the request, in the order of their visits.")
]


Cells = Annotated[list[Cell], Field(description="On a grid.")]
Nodes = Annotated[list[NodeId], Field(description="On a road map.")]
Edges = Annotated[list[int], Field(description="On a road map: their numbers in the map.")]
_CELLS_OR_EDGES = ConfigDict(json_schema_extra={"oneOf": [{"required": ["cells"]}, {"required": ["nodes", "edges"]}]})


class Route(Model):
    """It has `cells`, or `nodes` and `edges`."""

    model_config = _CELLS_OR_EDGES

    point: int = Field(description="Its place in the front.")
    costs: Costs
    cells: Cells = []
    nodes: Nodes = []
    edges: Edges = []
    positions: Positions = None
    visits: Visits = None


class Alternative(Model):
    """It has `cells`, or `nodes` and `edges`."""

    model_config = _CELLS_OR_EDGES

    costs: Costs
    cells: Cells = []
    nodes: Nodes = []
    edges: Edges = []
    overlap: float = Field(description="With the nearest optimal route, from 0 to 1.")
    positions: Positions = None
    visits: Visits = None


class Snap(Model):
    field: str
    given: Annotated[tuple[int | float, int | float], _pair("number", "The closed cell, or a position on a road map.")]
    used: Annotated[tuple[int, int], _pair("number", "The open cell that took its place.")] | NodeId


class QueryCells(Model):
    start: Cell
    goals: list[Cell]
    waypoints: list[Cell]
    avoid: list[Cell]


class Summary(Model):
    """A result without its routes, as a list of jobs shows it."""

    algorithm: str = Field(description="The one that gave the answer.")
    complete: bool = Field(description="Proven to be all optimal routes and no other.")
    gap: float | None = Field(
        default=None,
        description="Proven: for every route, some point costs at most 1 + gap times as much in every objective. "
        "0 when complete, and null when nothing could be proven.",
    )
    tolerance: float = Field(default=0, description="The query's, unless that is 0.")
    objectives: tuple[str, ...]
    front_size: int
    route_count: Count
    front: list[Point] = Field(repr=False)
    routes_truncated: Annotated[bool, ALWAYS_SENT] = True
    reason: str | None = Field(default=None, description="Why there is no route, or why the search ended early.")
    tie_break: str | None = None
    seed: int | None = None
    evaluations: int | None = None
    lower_bounds: Costs | None = Field(default=None, description="For each objective, no route costs less.")
    snapped: list[Snap] = Field(default=[], description="A list of jobs leaves out those on road maps.")
    query_cells: QueryCells | None = Field(default=None, description="With `units: lonlat`: the cells of its places.")
    remarks: list[str] = Field(default=[], description="Where a layer was read to fewer digits.")
    credit: str | None = Field(default=None, description="The attribution that a road map's data asks for.")


class Result(Summary):
    routes: Annotated[list[Route], ALWAYS_SENT] = Field(
        default=[], repr=False, description="All of them if they fit `max_routes`, else a spread over the front."
    )
    alternatives: list[Alternative] = Field(default=[], repr=False)


class Failure(Model):
    code: str
    detail: str


class JobState(Model):
    id: str
    status: Status
    map_id: str
    label: Annotated[str | None, ALWAYS_SENT] = None
    algorithm: str = Field(description="The one that was asked for.")
    attempts: int = Field(description="More than 1 when a process died while it solved the job.")
    created_at: datetime
    started_at: Annotated[datetime | None, ALWAYS_SENT] = None
    finished_at: Annotated[datetime | None, ALWAYS_SENT] = None
    progress: float = Field(json_schema_extra={"minimum": 0, "maximum": 1})
    gap: Annotated[float | None, ALWAYS_SENT] = Field(default=None, description="Proven so far, while it runs.")
    error: Annotated[Failure | None, ALWAYS_SENT] = None


class Job(JobState):
    """A job as the client has it. One from a list has no `request`, and its result has no routes."""

    request: dict[str, Any] | None = Field(default=None, repr=False)
    result: Result | None = None

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


class SolvedJob(Job):
    """A job that has succeeded, and so has a result."""

    result: Result


class Usage(Model):
    total: Count
    cells: list[Cell] = Field(default=[], description="On a grid: those that some route crosses.")
    edges: list[int] = Field(default=[], description="On a road map: the numbers of those that some route takes.")
    shares: list[float] = Field(description="For each of these, its share of the routes.")
    unavoidable: list[Cell | int] = Field(description="The cells or edges that every route takes.")


class MapFacts(Model):
    """In a list, a catalogue map has no layers, start, goal and `crs`, as it is not loaded."""

    id: str
    name: Annotated[str | None, ALWAYS_SENT] = None
    source: str = Field(  # not `Source`: a later server may have more
        description="`job`: it came inline. The last two are the catalogue.",
        json_schema_extra={"enum": list(get_args(Source))},
    )
    kind: Annotated[str, ALWAYS_SENT] = Field(default="grid", json_schema_extra={"enum": ["grid", "roads"]})
    width: int = Field(description="0 for a road map.")
    height: int = Field(description="0 for a road map.")
    layers: Annotated[list[str] | None, ALWAYS_SENT] = None
    objectives: Annotated[list[str], ALWAYS_SENT] = Field(default=[], description="The default ones.")
    start: Annotated[Cell | None, ALWAYS_SENT] = None
    goal: Annotated[Cell | None, ALWAYS_SENT] = None
    waypoint_count: int
    cell_size: float
    created_at: Annotated[datetime | None, ALWAYS_SENT] = None
    available: bool = Field(description="False if it has to be downloaded first.")
    front_size: int | None = Field(default=None, description="Of a catalogue map's own query.")
    route_count: Count | None = None
    nodes: int | None = Field(default=None, description="How many a road map has.")
    edges: int | None = Field(default=None, description="How many a road map has: two for a two-way street.")
    start_node: NodeId | None = None
    goal_node: NodeId | None = None
    crs: str | None = Field(default=None, description="Of a road map's positions.")
    credit: str | None = Field(default=None, description="The attribution that a road map's licence asks for.")


class UploadedMap(MapFacts):
    remarks: Annotated[list[str], ALWAYS_SENT] = Field(
        default=[], description="Each guess in reading the files that could be wrong, with the option that settles it."
    )
