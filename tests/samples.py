"""Small maps for tests: drawn, random, and the published routes of CEC 2021."""

import random

from manyways.maps import Map

NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII"]
OBJECTIVES = ["length", "distance", "congestion", "intersections", "turns", "risk", "toll"]


def draw(picture, **parts):
    return Map.from_dict({"grid": picture.split(), **parts})


def random_query(seed, side=5):
    """A small map and a request that mixes every rule."""
    rng = random.Random(seed)
    width, height = rng.randint(1, side + 1), rng.randint(2, side)

    def table(values):
        return [[rng.choice(values) for _ in range(width)] for _ in range(height)]

    blocked = table([0] * rng.choice([2, 4, 20]) + [1])
    blocked[0][0] = 0
    cells = [(x, y) for y in range(height) for x in range(width) if not blocked[y][x]]
    layers = {"risk": table([0.1, 0.2, 0.3]), "toll": table([0, 0, 0, rng.choice([2.5, 1e9]), 0.000001])}
    map = Map(blocked, congested=table([0, 0, 1]), layers=layers, cell_size=rng.choice([1, 0.05]))
    start, goal, *waypoints = rng.choices(cells, k=2 + rng.choice([0, 0, 1, 2, 3]))
    objectives = rng.sample(OBJECTIVES, rng.choice([1, 1, 2, 2, 3, 4, 7]))
    return map, {
        "start": start,
        "goal": goal,
        "waypoints": waypoints,
        "waypoint_order": rng.choice(["any", "given"]),
        "moves": rng.choice([4, 4, 8]),
        "objectives": objectives,
        "avoid": [cell for cell in cells if cell not in (start, goal, *waypoints) and rng.random() < 0.05],
        "limits": {name: rng.choice([1, 2.5, 4, 9]) for name in objectives if rng.random() < 0.15},
    }


def random_directed_query(seed, side=5):
    """As `random_query`, with heights, one-way cells, costs along the way and several goals too."""
    map, request = random_query(seed, side)
    rng = random.Random(f"directed {seed}")
    cells = [(x, y) for y in range(map.height) for x in range(map.width) if not map.blocked[y, x]]
    share = rng.choice([0, 0.03, 0.1])
    one_way = {way: [cell for cell in cells if rng.random() < share] for way in ("east", "south", "west", "north")}

    def table(values):
        return [[rng.choice(values) for _ in range(map.width)] for _ in range(map.height)]

    # Even values on cells of 0.05 keep a cost along the way clear of a half in the seventh decimal.
    layers = map.layers | {"mud": table([0, 0, 2, 0.4])}
    map = map.replace(one_way=one_way, elevation=table([-0.5, 0, 0, 0.25, 1]), layers=layers)
    added = rng.sample(["climb", "along:risk", "along:mud"], rng.choice([0, 1, 1, 2]))
    objectives = request["objectives"][: rng.choice([0, 1, 2, 7]) if added else None] + added
    limits = {name: most for name, most in request["limits"].items() if name in objectives}
    request |= {"objectives": objectives, "limits": limits | {name: 1.5 for name in added if rng.random() < 0.15}}
    if rng.random() < 0.3:
        request["max_slope"] = rng.choice([0.5, 0.75, 1.1]) / map.cell_size
    if rng.random() < 0.5:
        further = rng.choices([cell for cell in cells if cell not in request["avoid"]], k=rng.randint(1, 3))
        request["goals"] = [request.pop("goal"), *further]
    return map, request


def published_routes(data, problem):
    """The competition winner's routes for `problem`, as a set of tuples of cells from 0."""
    lines = (data / "cec2021" / "answers" / f"Table {NUMERALS[problem]}.txt").read_text().splitlines()
    columns = list(zip(*(map(int, line.split()) for line in lines[1:]), strict=True))
    pairs = zip(columns[::2], columns[1::2], strict=True)
    return {tuple((x - 1, y - 1) for x, y in zip(xs, ys, strict=True) if x) for xs, ys in pairs}
