"""The requests that the load is made of."""

import io
import random

import httpx
import numpy as np
from scipy.spatial import KDTree

from manyways.maps import CATALOGUE, Map, RoadMap


def trips(map: Map | RoadMap, count: int, seed: int = 0) -> list[dict[str, object]]:
    """Starts and goals on open cells, or on nodes."""
    rng = random.Random(seed)
    places = map.nodes.tolist() if isinstance(map, RoadMap) else np.argwhere(~map.blocked)[:, ::-1].tolist()
    return [{"start": rng.choice(places), "goal": rng.choice(places)} for _ in range(count)]


def small_jobs(count: int, map_id: str = "roads-congestion-40") -> list[dict[str, object]]:
    return [{"map_id": map_id, **trip} for trip in trips(CATALOGUE[map_id].load(), count)]


def fixed_work(evaluations: int) -> dict[str, object]:
    """A job that computes for as long as it has evaluations, however slowly it is run."""
    options = {"population": 300, "evaluations": evaluations, "patience": evaluations}
    fields = {"algorithm": "mmea-ses", "options": options, "seed": 0, "time_limit": 600, "max_routes": 10}
    return {"map_id": "roads-layers-64", **fields}


def upload_terrain(api: httpx.Client, side: int, layers: int = 1) -> str:
    """The id of an open map with layers of 1 to 4. Its top left corner is the same at any size."""

    def file(values: np.ndarray) -> tuple[str, bytes]:
        np.save(data := io.BytesIO(), values)
        return "values.npy", data.getvalue()

    files = {"file": file(np.zeros((side, side), np.uint8))}
    for number in range(layers):
        tile = np.random.default_rng(number).integers(1, 5, (64, 64), np.uint8)
        files[f"layer.cost{number}"] = file(np.tile(tile, (side // 64, side // 64)))
    return api.post("/v1/maps", files=files).raise_for_status().json()["id"]


def short_road_trips(map: RoadMap, count: int, **fields: object) -> list[dict[str, object]]:
    """Trips between positions in a generated town, each about a kilometre long."""
    tree, rng = KDTree(map.positions), random.Random(0)
    starts = map.positions[[rng.randrange(len(map.nodes)) for _ in range(count)]]
    goals = map.positions[tree.query(starts, [100])[1][:, 0]]
    return [{"start": a, "goal": b, **fields} for a, b in zip(starts.tolist(), goals.tolist(), strict=True)]


def short_trips(map_id: str, count: int, **fields: object) -> list[dict[str, object]]:
    """Trips of 35 steps, within the first 64 x 64 cells."""
    rng = random.Random(0)
    starts = [(rng.randrange(40), rng.randrange(40)) for _ in range(count)]
    return [{"map_id": map_id, "start": [x, y], "goal": [x + 18, y + 17], **fields} for x, y in starts]
