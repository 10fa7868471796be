"""Random trips on maps that are much larger than the trip."""

import numpy as np

from manyways.maps import Map


def random_trip(seed, side, reach, free=True, objectives=(1, 2, 2, 3), waypoints=(0, 0, 0, 1, 2)):
    """A map, and a request whose stops lie within `reach` of a point. With `free`, some objectives can cost nothing."""
    rng, shape = np.random.default_rng(seed), (side, side)
    centre = rng.integers(reach, side - reach, 2)
    stops = [tuple((centre + rng.integers(-reach, reach + 1, 2)).tolist()) for _ in range(2 + rng.choice(waypoints))]
    blocked = rng.random(shape) < rng.choice([0, 0.1, 0.25])
    for x, y in stops:
        blocked[y, x] = False
    layers = {"cost": rng.integers(1, 4, shape), "time": rng.uniform(1, 3, shape).round(rng.choice([0, 3]))}
    layers |= {"fuel": rng.integers(2, 9, shape), "toll": rng.integers(0, 3, shape) * (rng.random(shape) < 0.6)}
    names = ["length", "distance", "cost", "time", "fuel", *["turns", "toll", "congestion"] * free]
    chosen = rng.choice(names, rng.choice(objectives), replace=False).tolist()
    map = Map(blocked, congested=rng.random(shape) < 0.3, layers=layers)
    limits = {name: reach * len(stops) * rng.choice([1, 2, 4]) for name in chosen if rng.random() < 0.15}
    return map, {
        "start": stops[0],
        "goal": stops[1],
        "waypoints": stops[2:],
        "waypoint_order": str(rng.choice(["any", "given"])),
        "moves": int(rng.choice([4, 4, 8])),
        "objectives": chosen,
        "limits": limits,
    }
