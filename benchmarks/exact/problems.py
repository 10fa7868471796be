"""The maps of the tables. Each holds its start, goal and objectives, and is solved with 4 moves."""

import json
from pathlib import Path

import numpy as np

from manyways.maps import Map, load_map, load_scenarios

_TERRAIN = {
    "random-96": ["a", "b"],
    "random-256": ["a", "b"],
    "random-512": ["a", "b"],
    "frederick": ["length", "resistance"],
    "zion": ["slope", "height"],
}
_SCENARIOS = {"den312d": "den312d.map.scen", "random-32-32-10": "random-32-32-10-random-1.scen"}

TERRAIN = tuple(_TERRAIN)


def terrain(data: Path, name: str) -> Map:
    return load_map(data / "terrain" / f"{name}.npz").replace(objectives=_TERRAIN[name])


def large_names(data: Path) -> list[str]:
    """The large maps whose answer is known."""
    return sorted(file.name.removesuffix(".answer.json") for file in (data / "large").glob("*.answer.json"))


def large(data: Path, name: str) -> Map:
    objectives = json.loads((data / "large" / f"{name}.answer.json").read_text())["objectives"]
    return load_map(data / "large" / f"{name}.json").replace(objectives=objectives)


def movingai(data: Path, name: str, layers: int, *, median: bool = False) -> Map:
    """A MovingAI map with random layers, on its longest scenario or its median one."""
    scenarios = sorted(load_scenarios(data / "movingai" / _SCENARIOS[name]), key=lambda scenario: scenario.distance)
    chosen = scenarios[len(scenarios) // 2 if median else -1]
    plain = load_map(data / "movingai" / f"{name}.map")
    return _with_random_layers(plain.replace(start=chosen.start, goal=chosen.goal), layers)


def open_ground(side: int, layers: int) -> Map:
    """A square without walls, with random layers, from corner to corner."""
    return _with_random_layers(Map(np.zeros((side, side), bool), start=(0, 0), goal=(side - 1, side - 1)), layers)


def _with_random_layers(map: Map, count: int) -> Map:
    values = np.random.default_rng(count).integers(1, 11, (count, *map.blocked.shape))
    layers = {f"f{i + 1}": layer for i, layer in enumerate(values)}
    return map.replace(layers=layers, objectives=list(layers))
