"""The maps that are known by id. Listing them loads and downloads nothing."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import MappingProxyType
from typing import Literal

from manyways.maps.catalogue import download
from manyways.maps.catalogue.generator import generate_map
from manyways.maps.catalogue.landscape import landscape
from manyways.maps.catalogue.town import generate_town
from manyways.maps.catalogue.warehouse import warehouse
from manyways.maps.cec2021 import PROBLEMS, ROAD_OBJECTIVES, Problem, layer_objectives
from manyways.maps.errors import InputError, MapUnavailableError
from manyways.maps.kinds import AnyMap
from manyways.maps.map import Map
from manyways.maps.reading.from_bytes import read_map


@dataclass(frozen=True)
class Entry(ABC):
    """A catalogue map's facts. `front_size` and `route_count` are the exact answer to its own query.

    A road map has `nodes` and `edges`, and a `width` and a `height` of 0.
    """

    id: str
    source: Literal["cec2021", "generated"]
    width: int
    height: int
    objectives: tuple[str, ...]
    waypoints: int
    front_size: int
    route_count: int
    nodes: int | None = field(default=None, kw_only=True)
    edges: int | None = field(default=None, kw_only=True)

    @property
    def summary(self) -> str:
        layers = sum(name.startswith("f") for name in self.objectives)
        features = [_counted(layers, "layer") if layers else "congestion"]
        features += [_counted(self.waypoints, "waypoint")] if self.waypoints else []
        return f"{'CEC 2021' if self.source == 'cec2021' else 'Generated'} roads with {' and '.join(features)}"

    @abstractmethod
    def is_available(self) -> bool:
        """Whether `load` needs no download."""

    @abstractmethod
    def load(self) -> AnyMap:
        """The map, downloaded if need be. Raises MapUnavailableError."""


@dataclass(frozen=True)
class _Published(Entry):
    number: int

    def is_available(self) -> bool:
        return download.is_local(self.number)

    def load(self) -> Map:
        name, content = download.problem_file(self.number)
        try:
            map = read_map({name: content})
        except InputError:
            map = None
        if not isinstance(map, Map) or not PROBLEMS[self.number - 1].matches(map.replace(objectives=None, budget=None)):
            raise MapUnavailableError(
                f"{self.id} is not available: {name} in MANYWAYS_CEC2021_DIR is not the competition's problem "
                f"{self.number}. Save {download.SOURCE}Problem_{self.number}.json there."
            )
        return map


@dataclass(frozen=True)
class _Generated(Entry):
    kind: str
    seed: int
    layers: int

    def is_available(self) -> bool:
        return True

    def load(self) -> Map:
        map = generate_map(self.kind, self.width, seed=self.seed, layers=self.layers, waypoints=self.waypoints)
        return map.replace(objectives=self.objectives)


@dataclass(frozen=True)
class _Example(Entry):
    description: str
    make: Callable[[], AnyMap]

    @property
    def summary(self) -> str:
        return self.description

    def is_available(self) -> bool:
        return True

    def load(self) -> AnyMap:
        return self.make().replace(objectives=self.objectives)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _published(problem: Problem) -> Entry:
    number, side, objectives, waypoints, _, front_size, route_count, _ = problem
    facts = (side, side, objectives, waypoints, front_size, route_count)
    return _Published(f"cec2021-{number}", "cec2021", *facts, number)


def _generated(kind: str, side: int, seed: int, layers: int, waypoints: int, front_size: int, routes: int) -> Entry:
    objectives = layer_objectives(layers) if layers else ROAD_OBJECTIVES
    facts = (side, side, objectives, waypoints, front_size, routes)
    return _Generated(f"roads-{kind}-{side}", "generated", *facts, kind, seed, layers)


_ENTRIES = (
    _generated("congestion", 40, seed=3, layers=0, waypoints=0, front_size=6, routes=20),
    _generated("congestion", 64, seed=8, layers=0, waypoints=0, front_size=13, routes=110),
    _generated("layers", 40, seed=3, layers=2, waypoints=0, front_size=13, routes=23),
    _generated("layers", 64, seed=4, layers=3, waypoints=0, front_size=53, routes=104),
    _generated("waypoints", 40, seed=5, layers=1, waypoints=1, front_size=5, routes=32),
    _generated("waypoints", 64, seed=6, layers=2, waypoints=2, front_size=36, routes=63),
    _Example(
        "landscape-96",
        "generated",
        width=96,
        height=96,
        objectives=("distance", "climb"),
        waypoints=0,
        front_size=38,
        route_count=2_520_611,
        description="Generated hills and lakes with land cover",
        make=partial(landscape, 96, seed=0),
    ),
    _Example(
        "warehouse-25",
        "generated",
        width=25,
        height=25,
        objectives=("length", "congestion"),
        waypoints=4,
        front_size=5,
        route_count=12,
        description="Generated one-way aisles with 4 picks",
        make=partial(warehouse, 25, seed=144, picks=4),
    ),
    _Example(
        "town-streets",
        "generated",
        width=0,
        height=0,
        nodes=399,
        edges=1226,
        objectives=("time", "distance", "signals"),
        waypoints=0,
        front_size=29,
        route_count=46,
        description="Generated town with one-way streets and signals",
        make=partial(generate_town, 400, seed=18),
    ),
    *(_published(problem) for problem in PROBLEMS),
)
CATALOGUE: Mapping[str, Entry] = MappingProxyType({entry.id: entry for entry in _ENTRIES})
