"""The rules of a route written out plainly, sharing no code with the solver. Requests are those of the HTTP API."""

import heapq
from decimal import Decimal
from itertools import pairwise

SIDES = [(1, 0), (0, 1), (-1, 0), (0, -1)]
DIAGONALS = [(1, 1), (-1, 1), (-1, -1), (1, -1)]


class Rules:
    def __init__(self, map, **request):
        def field(name, default):
            return default if request.get(name) is None else request[name]

        self.map, self.layers = map, map.layers
        self.start = tuple(field("start", map.start))
        self.goals = [tuple(cell) for cell in field("goals", [field("goal", map.goal)])]
        self.goal, self.max_slope = self.goals[0], field("max_slope", None)
        self.waypoints = tuple(tuple(cell) for cell in field("waypoints", map.waypoints))
        self.ordered = field("waypoint_order", "any") == "given"
        self.steps = SIDES + DIAGONALS * (field("moves", map.moves) == 8)
        self.avoid = {tuple(cell) for cell in field("avoid", [])}
        self.limits = field("limits", {})
        usual = ["length" if len(self.steps) == 4 else "distance", *["congestion"] * map.has_congestion, *self.layers]
        self.objectives = list(field("objectives", map.objectives or usual))

    def is_open(self, x, y):
        return 0 <= x < self.map.width and 0 <= y < self.map.height and not self.map.blocked[y, x]

    def allows(self, cell, step):
        (x, y), (dx, dy) = cell, step
        touched = [(x + dx, y + dy), (x + dx, y), (x, y + dy)]
        if step not in self.steps or not all(self.is_open(*c) and c not in self.avoid for c in touched):
            return False
        if any(dx * east + dy * south < 0 for end in (cell, touched[0]) for east, south in self.arrows(*end)):
            return False
        return self.max_slope is None or abs(self.rise(touched[0], step)) <= exact(self.max_slope) * self.distance(step)

    def arrows(self, x, y):
        bits = 0 if self.map.one_way is None else int(self.map.one_way[y, x])
        return [side for i, side in enumerate(SIDES) if bits >> i & 1]

    def distance(self, step):
        return (Decimal("1.414213562") if all(step) else 1) * Decimal(repr(self.map.cell_size))

    def rise(self, cell, step):
        """Of the step that arrives on `cell`."""
        (x, y), heights = cell, self.map.elevation
        return exact(heights[y, x]) - exact(heights[y - step[1], x - step[0]])

    def visit(self, waiting, cell):
        if not self.ordered:
            return tuple(waypoint for waypoint in waiting if waypoint != cell)
        while waiting and waiting[0] == cell:
            waiting = waiting[1:]
        return waiting

    def cost(self, name, cell, step, heading):
        x, y = cell
        if name == "length":
            return 1
        if name == "distance":
            return 0 if step is None else self.distance(step)
        if name == "congestion":
            return int(self.map.congested[y, x])
        if name == "intersections":
            return int(sum(self.is_open(x + dx, y + dy) for dx, dy in SIDES) >= 3)
        if name == "turns":
            return int(heading is not None and step != heading)
        if name in self.layers:
            return exact(self.layers[name][y, x])
        if step is None:
            return 0
        if name == "climb":
            return max(self.rise(cell, step), 0)
        layer = self.layers[name.removeprefix("along:")]
        return (exact(layer[y, x]) + exact(layer[y - step[1], x - step[0]])) / 2 * self.distance(step)

    def pay(self, costs, cell, step=None, heading=None):
        return tuple(c + self.cost(name, cell, step, heading) for c, name in zip(costs, self.objectives, strict=True))

    def within_limits(self, costs):
        named = dict(zip(self.objectives, shown(costs), strict=True))
        return all(named[name] <= limit for name, limit in self.limits.items())

    def price(self, cells):
        """The costs of a route, after asserting that it is legal."""
        cells = [(int(x), int(y)) for x, y in cells]
        assert cells[0] == self.start
        costs, heading = self.pay([0] * len(self.objectives), self.start), None
        waiting = self.visit(self.waypoints, self.start)
        for here, there in pairwise(cells):
            assert waiting or here not in self.goals, "the route goes on after its end"
            step = (there[0] - here[0], there[1] - here[1])
            assert self.allows(here, step), f"no step from {here} to {there}"
            costs, waiting, heading = self.pay(costs, there, step, heading), self.visit(waiting, there), step
        assert cells[-1] in self.goals
        assert not waiting
        assert self.within_limits(costs)
        return shown(costs)

    def has_free_steps(self):
        cells = [(x, y) for y in range(self.map.height) for x in range(self.map.width)]
        usable = [cell for cell in cells if self.is_open(*cell) and cell not in self.avoid]
        names = [name if name in self.layers else name.removeprefix("along:") for name in self.objectives]
        names = [name for name in names if name != "climb" or name in self.layers]
        return not any(all(self.cost(name, cell, SIDES[0], None) for cell in usable) for name in names)

    def optimal_routes(self):
        """{costs: set of routes}, by listing every walk that no other beats to the same place. For tiny maps."""
        free = self.has_free_steps()
        first = self.pay([0] * len(self.objectives), self.start)
        queue = [(first, 1, (self.start,), self.visit(self.waypoints, self.start), None)]
        kept, found = {}, {}
        while queue:
            costs, length, cells, waiting, heading = heapq.heappop(queue)
            ended = cells[-1] in self.goals and not waiting
            rivals = kept.setdefault("end" if ended else (cells[-1], waiting, heading), set())
            if not self.within_limits(costs) or any(
                (free and steps < length) if other == costs else all(a <= b for a, b in zip(other, costs, strict=True))
                for other, steps in rivals
            ):
                continue
            rivals.add((costs, length))
            if ended:
                found.setdefault(shown(costs), set()).add(cells)
                continue
            for step in self.steps:
                if self.allows(cells[-1], step):
                    there = (cells[-1][0] + step[0], cells[-1][1] + step[1])
                    paid = self.pay(costs, there, step, heading)
                    heapq.heappush(queue, (paid, length + 1, (*cells, there), self.visit(waiting, there), step))
        return found


def exact(number):
    return Decimal(f"{number:.6f}")


def shown(costs):
    return tuple(float(round(cost, 6)) for cost in costs)


def routes_of(result):
    """A result in the form of `Rules.optimal_routes`."""
    found = {}
    for route in result.routes():
        cells = tuple(map(tuple, route.cells.tolist()))
        assert cells not in found.setdefault(route.costs, set()), "a route is listed twice"
        found[route.costs].add(cells)
    return found


def front(result):
    return {point.costs: point.route_count for point in result.front}
