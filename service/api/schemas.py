"""The models of the OpenAPI document that the client has no use for: requests, pages and the like.

The others are in `service/answers.py`. None of these checks a request: the code that also checks it in Python and on
the command line does, so the messages are the same.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model

from manyways.maps.formats.options import Profile, ReadAs
from manyways.service import answers
from manyways.service.answers import (
    Cell,
    Count,
    JobState,
    MapFacts,
    NodeId,
    Point,
    Result,
    Route,
    ShortlistedPoint,
    Summary,
)
from manyways.service.api import examples
from manyways.service.limits import MAX_NAME, MAX_ROUTES
from manyways.solver.query import fields
from manyways.solver.registry import ALGORITHMS

Position = Annotated[list[float], Field(min_length=2, max_length=2, description="[x, y], in the request's `units`.")]
Place = Position | Annotated[int | str, Field(description="A node of a road map.")]
Link = Annotated[str | None, Field(description="The path of the next page.")]


class MapDocument(BaseModel):
    """A map in the JSON form. A CEC 2021 problem, as its file has it, is taken too."""

    model_config = ConfigDict(json_schema_extra={"examples": [examples.MAP]})

    grid: list[str | list[int]] = Field(description="Rows: text of `.#SGRY><^v`, or lists of 0 (open) and 1 (blocked).")
    congested: list[Cell] | None = None
    layers: dict[str, list[list[float]]] | None = Field(None, description="Each layer's value at every cell.")
    start: Cell | None = None
    goal: Cell | None = None
    waypoints: list[Cell] | None = None
    cell_size: float | None = Field(None, gt=0)
    origin: list[float] | None = Field(None, description="[x, y, yaw] of the lower left corner, in metres.")
    one_way: dict[str, list[Cell]] | None = Field(None, description="Cells by `east`, `south`, `west` and `north`.")
    crs: str | None = Field(None, description="The system of `origin`, in metres: `EPSG:32612`, or WKT.")
    elevation: list[list[float]] | None = Field(None, description="Each cell's height, in the units of `cell_size`.")
    objectives: list[str] | None = Field(None, description="The default for queries on this map.")
    moves: Literal[4, 8] | None = Field(None, description="The default for queries on this map.")
    budget: dict[str, int] | None = Field(None, description="The default `population` and `evaluations`.")


class Node(BaseModel):
    model_config = ConfigDict(extra="allow")

    id: NodeId
    x: float | None = None
    y: float | None = None


class Edge(BaseModel):
    """Each further number that every edge has is a layer."""

    model_config = ConfigDict(extra="allow")

    source: NodeId
    target: NodeId
    key: NodeId | None = Field(None, description="In an answer, the edge's number.")
    name: str | None = None
    geometry: list[list[float]] | None = Field(None, description="Its line, from `source` to `target`.")


class GraphAttributes(BaseModel):
    model_config = ConfigDict(extra="allow")

    costs: list[str] | None = Field(None, description="The attributes of the edges that are layers.")
    objectives: list[str] | None = Field(None, description="The default for queries on this map.")
    start: NodeId | None = None
    goal: NodeId | None = None
    waypoints: list[NodeId] | None = None
    forbidden_turns: list[list[int]] | None = Field(None, description="Pairs of edges that no route takes in a row.")
    crs: str | None = Field(None, description="The system of `x` and `y`: `EPSG:4326` for longitude and latitude.")
    credit: str | None = Field(None, description="The attribution that the data's licence asks for.")


class RoadMapDocument(BaseModel):
    """A road map in networkx's node-link JSON. `links` may stand for `edges`."""

    model_config = ConfigDict(json_schema_extra={"examples": [examples.ROAD_MAP]})

    directed: bool | None = Field(None, description="Unless it is true, each edge runs both ways.")
    multigraph: bool | None = None
    graph: GraphAttributes | None = None
    nodes: list[Node] | None = Field(None, description="By default, those that the edges name.")
    edges: list[Edge]


AnyMapDocument = MapDocument | RoadMapDocument


class MapForm(BaseModel):
    """Each further layer is a file in a field `layer.NAME`, and may have its own `legend.NAME`."""

    file: list[bytes] = Field(description="One file of any format, a zip, a ROS YAML and its image, or DIMACS files.")
    name: str = Field("", max_length=MAX_NAME)
    legend: str = Field(
        "", description="What values mean: text such as `1=wall,2=start`, JSON, or a file of two columns."
    )
    read_as: ReadAs = Field("auto", description="What the numbers that the legend leaves out are.")
    elevation: bytes = Field(b"", description="A further file of heights.")
    invert: bool = Field(False, description="Swap open and blocked.")
    unknown: Literal["blocked", "open"] = Field("blocked", description="What a ROS map's unknown cells are.")
    labels: Literal["auto", "none", "header", "index", "both"] = Field("auto", description="What a table has of them.")
    profile: Profile | None = Field(None, description="For OpenStreetMap: whose roads are read. Default: car.")


class PreviewValue(BaseModel):
    value: str = Field(description="A value, a range, a symbol or a colour, as a key of a legend.")
    colour: str | None = Field(description="`#rrggbb`, in an image or a painted workbook.")
    count: int
    meaning: str | float | None = Field(
        description="As in a legend; of a range, the mean cost. Null if it has none yet."
    )


class MapPreview(BaseModel):
    """A file that is refused has a preview too, if a reading option could settle that."""

    width: int | None
    height: int | None
    remarks: list[str]
    refusal: str | None
    suggestion: dict[str, str | float] = Field(description="A likely legend, with a refusal.")
    values: list[PreviewValue] = Field(description="Empty for a format whose values have fixed meanings.")
    cells: list[str] = Field(description="Rows of letters: `a` for the first of `values`. A large map is thinned out.")


# The types whose JSON schema says more than their Python type, and what a server adds to a field's declaration.
_JSON_TYPES: dict[object, Any] = {fields.Place: Place, Sequence[fields.Place]: list[Place]}
_SERVER_FACTS: dict[str, dict[str, Any]] = {
    "algorithm": {"examples": list(ALGORITHMS)},
    "max_routes": {"le": MAX_ROUTES},
    "label": {"max_length": MAX_NAME},
}


def _property(name: str, field: fields.Field) -> Any:
    bounds: dict[str, Any] = {}
    if field.type in (int, float):
        bounds["ge"] = field.minimum
        if field.maximum <= 2**53:  # the document holds bounds as floats, which would round a larger one
            bounds["le"] = field.maximum
    described = Field(None, description=field.help, **bounds | _SERVER_FACTS.get(name, {}))
    return _JSON_TYPES.get(field.type, field.type) | None, described


if TYPE_CHECKING:  # mypy takes no class that is made at run time as a type
    JobRequest = BaseModel
else:
    JobRequest = create_model(
        "JobRequest",
        __doc__="Give `map` or `map_id`. Every other field is optional.",
        __config__=ConfigDict(extra="forbid"),
        map=(AnyMapDocument | None, None),
        map_id=(str | None, Field(None, description="A stored map, or one of the catalogue.")),
        **{name: _property(name, field) for name, field in fields.REQUEST_FIELDS.items()},
    )


class Job(JobState):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.JOB]})

    request: JobRequest = Field(description="As posted, with `map_id` in place of `map`. It can be posted again.")
    result: Result | None


class ListedJob(JobState):
    result: Summary | None


class JobList(BaseModel):
    jobs: list[ListedJob]
    next: Link


class FrontPage(BaseModel):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.FRONT]})

    total: int
    front: list[ShortlistedPoint | Point]
    next: Link


class RoutePage(BaseModel):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.ROUTES]})

    total: Count
    routes: list[Route]
    next: Link


class Usage(answers.Usage):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.USAGE]})


class StoredMap(MapFacts):
    map: AnyMapDocument


class MapList(BaseModel):
    maps: list[MapFacts]
    next: Link


class Option(BaseModel):
    name: str
    type: Literal["integer", "number", "boolean"]
    description: str
    default: float | bool | None = Field(description="Null: derived from the map.")
    minimum: float | None
    maximum: float | None


class Algorithm(BaseModel):
    name: str
    summary: str
    options: list[Option]


class Offer(BaseModel):
    algorithms: list[Algorithm]
    limits: dict[str, float]


class Health(BaseModel):
    status: Literal["ok"]
    compiling: str | None = Field(None, description="At a first start: the kernels that are being compiled.")


class Problem(BaseModel):
    """An RFC 9457 problem document."""

    type: str
    title: str
    status: int
    code: str = Field(description="Stable, for programs.")
    detail: str = Field(description="The cause and the fix, for people.")
    field: str | None = None
    cell: Cell | None = None
    request_id: str | None = None
