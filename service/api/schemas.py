"""The shapes of requests and answers, for the OpenAPI document.

Requests are checked by the code that also checks them in Python and on the command line, so the messages are the same.
"""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from manyways.service.api import examples
from manyways.service.limits import MAX_NAME, MAX_ROUTES
from manyways.solver.registry import ALGORITHMS

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Source = Literal["upload", "job", "generated", "cec2021"]
Cell = Annotated[list[int], Field(min_length=2, max_length=2, description="[x, y]: column first, from 0.")]
Place = Annotated[list[float], Field(min_length=2, max_length=2, description="[x, y], in the request's `units`.")]
Count = Annotated[str, Field(pattern="^[0-9]+$", description="In digits, as it may be too large for a JSON number.")]
Link = Annotated[str | None, Field(description="The path of the next page.")]


class MapDocument(BaseModel):
    """A map in the JSON form. A CEC 2021 problem, as its file has it, is taken too."""

    model_config = ConfigDict(json_schema_extra={"examples": [examples.MAP]})

    grid: list[str | list[int]] = Field(description="Rows: text of `.#SGRY`, or lists of 0 (open) and 1 (blocked).")
    congested: list[Cell] | None = None
    layers: dict[str, list[list[float]]] | None = Field(None, description="Each layer's value at every cell.")
    start: Cell | None = None
    goal: Cell | None = None
    waypoints: list[Cell] | None = None
    cell_size: float | None = Field(None, gt=0)
    origin: list[float] | None = Field(None, description="[x, y, yaw] of the lower left corner, in metres.")
    objectives: list[str] | None = Field(None, description="The default for queries on this map.")
    budget: dict[str, int] | None = Field(None, description="The default `population` and `evaluations`.")


class MapForm(BaseModel):
    """Each further layer is a file in a field `layer.NAME`."""

    file: list[bytes] = Field(description="One file of any format, a zip, or a ROS YAML and its image.")
    name: str = Field("", max_length=MAX_NAME)
    invert: bool = Field(False, description="Swap open and blocked.")
    unknown: Literal["blocked", "open"] = Field("blocked", description="What a ROS map's unknown cells are.")
    labels: Literal["auto", "none", "header", "index", "both"] = Field("auto", description="What a table has of them.")


class JobRequest(BaseModel):
    """Give `map` or `map_id`. Every other field is optional."""

    model_config = ConfigDict(extra="forbid")

    map: MapDocument | None = None
    map_id: str | None = Field(None, description="A stored map, or one of the catalogue.")
    start: Place | None = None
    goal: Place | None = None
    waypoints: list[Place] | None = None
    waypoint_order: Literal["any", "given"] | None = None
    moves: Literal[4, 8] | None = None
    objectives: list[str] | None = Field(
        None, description="Of `length`, `distance`, `congestion`, `intersections`, `turns` and the layers."
    )
    limits: dict[str, float] | None = Field(None, description="An upper bound for some objectives.")
    avoid: list[Place] | None = Field(None, description="Cells that are closed for this query.")
    clearance: float | None = Field(None, ge=0, description="Keep this far from walls, in units of `cell_size`.")
    snap: float | None = Field(None, ge=0, description="Move a blocked point to an open cell within this distance.")
    units: Literal["cells", "metres"] | None = None
    algorithm: str | None = Field(None, examples=list(ALGORITHMS), description="One of GET /v1/algorithms.")
    options: dict[str, float | bool | None] | None = Field(None, description="The algorithm's own.")
    seed: int | None = Field(None, ge=0)
    time_limit: float | None = Field(None, gt=0, description="Seconds. Default: 30.")
    memory_limit: float | None = Field(None, ge=1, description="Megabytes. Default: 4096.")
    max_routes: int | None = Field(None, ge=0, le=MAX_ROUTES, description="In `result`. Default: 2000.")
    label: str | None = Field(None, max_length=MAX_NAME)


class Point(BaseModel):
    costs: list[float]
    route_count: Count


class Way(BaseModel):
    costs: list[float]
    cells: list[Cell]
    positions: list[Place] | None = Field(None, description="The cells' centres, with `units: metres`.")


class Route(Way):
    point: int = Field(description="Its place in the front.")


class Alternative(Way):
    overlap: float = Field(description="With the nearest optimal route, from 0 to 1.")


class Snap(BaseModel):
    field: str
    given: Place
    used: Place


class Summary(BaseModel):
    algorithm: str = Field(description="The one that gave the answer.")
    complete: bool = Field(description="Proven to be all optimal routes and no other.")
    objectives: list[str]
    front_size: int
    route_count: Count
    front: list[Point]
    routes_truncated: bool
    reason: str | None = Field(None, description="Why there is no route, or why the search ended early.")
    tie_break: str | None = None
    seed: int | None = None
    evaluations: int | None = None
    lower_bounds: list[float] | None = Field(None, description="For each objective, a cost that no route beats.")
    snapped: list[Snap] | None = None


class Result(Summary):
    routes: list[Route] = Field(description="All of them if they fit `max_routes`, else a spread over the front.")
    alternatives: list[Alternative] | None = None


class Failure(BaseModel):
    code: str
    detail: str


class JobState(BaseModel):
    id: str
    status: Status
    map_id: str
    label: str | None
    algorithm: str = Field(description="The one that was asked for.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    progress: float = Field(ge=0, le=1)
    attempts: int = Field(description="More than 1 when a process died under the job.")
    error: Failure | None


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
    front: list[Point]
    next: Link


class RoutePage(BaseModel):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.ROUTES]})

    total: Count
    routes: list[Route]
    next: Link


class Usage(BaseModel):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.USAGE]})

    total: Count
    cells: list[Cell] = Field(description="Those that some route crosses.")
    shares: list[float] = Field(description="For each of `cells`, the share of the routes that cross it.")
    unavoidable: list[Cell]


class MapFacts(BaseModel):
    """In a list, a catalogue map has no `layers`, `start` and `goal`, as it is not loaded."""

    id: str
    name: str | None
    source: Source = Field(description="`job`: it came inline. The last two are the catalogue.")
    created_at: datetime | None
    available: bool = Field(description="False if it has to be downloaded first.")
    width: int
    height: int
    layers: list[str] | None
    objectives: list[str] = Field(description="The default ones, with 4 moves.")
    start: Cell | None
    goal: Cell | None
    waypoint_count: int
    cell_size: float
    front_size: int | None = None
    route_count: Count | None = None


class StoredMap(MapFacts):
    map: MapDocument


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
