"""Every field of a request, declared once: its type, default, range and description.

The checks, the docstring of `solve`, the HTTP schema, the client's keywords and the command line's flags are derived
from these declarations. The client and `--help` import this module, so it imports only the standard library.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from types import NoneType
from typing import Annotated, Any, Literal, TypedDict, get_args, get_origin

Place = Sequence[float] | int | str  # [x, y]: a cell, or a position in the query's units; or a road map's node
Edge = Sequence[int | str]  # [from, to]
MAX_WAYPOINTS = 64
MAX_GOALS = 10_000


@dataclass(frozen=True)
class Field:
    """All that is declared about a field. For every field, None means the default."""

    description: str
    default: Any = None
    default_rule: str | None = None  # in words, where the default is no constant
    minimum: float = 0  # of a number
    maximum: float = 1e18
    flags: tuple[str, ...] | None = None  # by default the name with dashes; () for none
    metavar: str | None = None  # what `--help` shows after the flag; by default from the type
    example: str = ""  # of the flag's value, for the error about a malformed NAME=VALUE
    type: Any = None  # filled in from the annotation, without its `| None`

    @property
    def choices(self) -> tuple[Any, ...]:
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    @property
    def help(self) -> str:
        """The description and the default."""
        default = f"{self.default:g}" if isinstance(self.default, float) else self.default
        default = self.default_rule or default
        return self.description if default is None else f"{self.description} Default: {default}."


class QueryFields(TypedDict, total=False):
    """Which routes are asked for."""

    start: Annotated[
        Place | None,
        Field(
            "Where a route begins: column, then row, from 0; on a road map, a node or a position.",
            default_rule="the map's",
        ),
    ]
    goal: Annotated[Place | None, Field("Where a route ends.", default_rule="the map's", flags=())]
    goals: Annotated[
        Sequence[Place] | None,
        Field(
            "Where a route may end: at the first that it reaches.",
            default_rule="the map's goal",
            flags=("--goal", "--goals"),
        ),
    ]
    waypoints: Annotated[
        Sequence[Place] | None,
        Field(
            f"Up to {MAX_WAYPOINTS} places that a route must visit.",
            default_rule="the map's",
            flags=("--waypoint", "--waypoints"),
        ),
    ]
    waypoint_order: Annotated[
        Literal["any", "given"] | None, Field("Whether waypoints are visited in any order, or as given.", default="any")
    ]
    moves: Annotated[
        Literal[4, 8] | None,
        Field("4 for straight steps only, 8 for diagonals too.", default_rule="the map's, or else 4"),
    ]
    objectives: Annotated[
        Sequence[str] | None,
        Field(
            "What to minimise, of length, distance, congestion, intersections, turns, climb, the map's layers, "
            "and along:LAYER for a layer's value times the distance. "
            "On a road map: its layers, hops and intersections.",
            default_rule="the map's, or else length (distance with 8 moves), congestion and every layer",
            flags=("--objectives", "--objective"),
        ),
    ]
    limits: Annotated[
        Mapping[str, float] | None,
        Field("The most that a route may cost, by objective.", metavar="NAME=MOST,...", example="congestion=2"),
    ]
    avoid: Annotated[Sequence[Place] | None, Field("Cells, or a road map's nodes, that are closed for this query.")]
    avoid_edges: Annotated[
        Sequence[Edge] | None,
        Field(
            "On a road map: pairs of nodes, where all edges from the first to the second are closed.",
            flags=("--avoid-edge", "--avoid-edges"),
        ),
    ]
    clearance: Annotated[float | None, Field("Keep this far from walls, in the units of distance.", default=0)]
    max_slope: Annotated[float | None, Field("Forbid a step whose rise or fall, over its distance, is more than this.")]
    snap: Annotated[
        float | None,
        Field(
            "Move a stop on a closed cell to an open one at most this far, in the units of distance. "
            "On a road map: how far a position may lie from a road, where 0 means 1,000 metres.",
            default=0,
        ),
    ]
    units: Annotated[
        Literal["cells", "metres", "lonlat"] | None,
        Field(
            "With metres, the stops and avoid are positions in the map's frame; with lonlat, longitude and latitude.",
            default="cells",
        ),
    ]
    tolerance: Annotated[
        float | None,
        Field(
            "Return few points, once no route can be more than this share better than one of them: 0.01 is 1%.",
            default=0,
            maximum=1000,
        ),
    ]
    alternatives: Annotated[
        int | None,
        Field("Also return up to this many near-optimal routes that go a really different way.", default=0, maximum=20),
    ]
    slack: Annotated[
        float | None,
        Field("The share by which an alternative may cost more than a point of the front.", default=0.1, maximum=1000),
    ]


class RequestFields(QueryFields, total=False):
    """A query, and how it is to be solved: all that a job takes over HTTP, apart from its map."""

    algorithm: Annotated[
        str | None, Field("The search: auto, exact, mmea-ses or another.", default="auto", metavar="NAME")
    ]
    options: Annotated[
        Mapping[str, float | bool | None] | None,
        Field("The algorithm's own options.", flags=("--options", "--option"), example="population=300"),
    ]
    seed: Annotated[
        int | None,
        Field(
            "Makes a run that ends on its evaluations repeatable.",
            default_rule="a new one, which the result shows",
            maximum=2**63 - 1,
        ),
    ]
    time_limit: Annotated[
        float | None,
        Field(
            "Seconds of search. At the limit, the best so far is returned.",
            default=30.0,
            minimum=0.001,
            maximum=math.inf,
            metavar="SECONDS",
        ),
    ]
    memory_limit: Annotated[
        float | None,
        Field(
            "Megabytes for the search. At the limit, the best so far is returned.",
            default=4096.0,
            minimum=1,
            maximum=math.inf,
            metavar="MEGABYTES",
        ),
    ]
    max_routes: Annotated[int | None, Field("How many routes the result's JSON lists.", default=2000, maximum=math.inf)]
    label: Annotated[str | None, Field("Your own text, kept with the result. It is the title of a picture.")]


class SolveFields(RequestFields, total=False):
    """All that `solve` takes. The fields added here concern the caller's own process, and are refused over HTTP."""

    progress: Annotated[
        Callable[[float], object] | None,
        Field("Called with the share done, up to ten times a second. What it raises ends the search.", flags=()),
    ]
    threads: Annotated[
        int | None,
        Field(
            "How many threads may grow shortest-path trees. The result is the same for any number.",
            default_rule="one for each core",
            minimum=1,
            maximum=1024,
        ),
    ]


def _declared(group: type) -> dict[str, Field]:
    fields = {}
    for name, annotation in group.__annotations__.items():
        optional, field = get_args(annotation)
        types = [member for member in get_args(optional) if member is not NoneType]
        fields[name] = replace(field, type=reduce(operator.or_, types))
    return fields


QUERY_FIELDS = _declared(QueryFields)
REQUEST_FIELDS = _declared(RequestFields)
SOLVE_FIELDS = _declared(SolveFields)
