"""The rules of a route on a road map in plain Python, with a brute-force search. It shares no code with the solver."""

import math
import random
from collections import defaultdict
from fractions import Fraction

import numpy as np

from manyways.maps import RoadMap


def roads(text, **settings):
    """`a>b 1 2, b-c 3 4`: an edge from a to b that costs 1 in `p` and 2 in `q`; then one in each direction."""
    edges = []
    for ends, *costs in (part.split() for part in text.split(",")):
        tail, head = ends.replace("-", ">").split(">")
        edges += [(tail, head, costs), *[(head, tail, costs)] * ("-" in ends)]
    nodes = list(dict.fromkeys(node for edge in edges for node in edge[:2]))
    tails, heads = ([nodes.index(edge[end]) for edge in edges] for end in (0, 1))
    layers = dict(zip("pqr", np.array([edge[2] for edge in edges], float).T, strict=False))
    if isinstance(settings.get("positions"), dict):
        settings["positions"] = [settings["positions"][node] for node in nodes]
    return RoadMap(nodes, tails, heads, layers, **settings)


class Rules:
    """For a request whose places are ids."""

    def __init__(self, map, request):
        ids = map.nodes.tolist()
        self.ends = [(ids[tail], ids[head]) for tail, head in zip(map.tails, map.heads, strict=True)]
        self.start, self.goals = request["start"], request.get("goals") or [request["goal"]]
        self.waypoints, self.ordered = tuple(request.get("waypoints", ())), request.get("waypoint_order") == "given"
        self.forbidden = {tuple(turn) for turn in map.forbidden_turns.tolist()}
        avoided, closed = request.get("avoid", ()), [tuple(pair) for pair in request.get("avoid_edges", ())]
        self.exits, neighbours = defaultdict(list), defaultdict(set)
        for edge, (tail, head) in enumerate(self.ends):
            if tail != head:
                neighbours[tail].add(head)
                neighbours[head].add(tail)
            if (tail, head) not in closed and tail not in avoided and head not in avoided:
                self.exits[tail].append(edge)
        values = {name: [Fraction(f"{value:.6f}") for value in layer] for name, layer in map.layers.items()}
        self.objectives = request.get("objectives") or list(values)
        values |= {"hops": [1] * len(self.ends), "intersections": [len(neighbours[h]) > 2 for _, h in self.ends]}
        self.columns = [values[name] for name in self.objectives]
        self.at_start = tuple(name == "intersections" and len(neighbours[self.start]) > 2 for name in self.objectives)
        self.limits = [request.get("limits", {}).get(name, math.inf) for name in self.objectives]
        usable = [edge for edges in self.exits.values() for edge in edges]
        self.breaks_ties = not any(
            name != "intersections" and all(values[name][edge] for edge in usable) for name in self.objectives
        )

    def arrive(self, waiting, node):
        if not self.ordered:
            return tuple(each for each in waiting if each != node)
        while waiting[:1] == (node,):
            waiting = waiting[1:]
        return waiting

    def costs(self, edges):
        paid = zip(self.at_start, self.columns, strict=True)
        return tuple(float(first + sum(column[edge] for edge in edges)) for first, column in paid)

    def check(self, route):
        """That `route` is one, and costs what it says."""
        node, waiting, before = self.start, self.arrive(self.waypoints, self.start), None
        for edge in route.edges:
            assert waiting or node not in self.goals
            assert edge in self.exits[node]
            assert (before, edge) not in self.forbidden
            node, before = self.ends[edge][1], edge
            waiting = self.arrive(waiting, node)
        assert (node in self.goals, waiting) == (True, ())
        assert route.nodes == [self.start, *(self.ends[edge][1] for edge in route.edges)]
        assert route.costs == self.costs(route.edges)
        assert all(cost <= limit for cost, limit in zip(route.costs, self.limits, strict=True))

    def optimal(self):
        """{costs: the edges of each optimal route}. No optimal route comes to the same state twice."""
        found = defaultdict(set)

        def extend(edges, node, waiting, states):
            if not waiting and node in self.goals:
                found[self.costs(edges)].add(edges)
                return
            for edge in self.exits[node]:
                head = self.ends[edge][1]
                barred = frozenset(after for before, after in self.forbidden if before == edge)
                state = head, self.arrive(waiting, head), barred
                if state not in states and (*edges[-1:], edge) not in self.forbidden:
                    extend((*edges, edge), *state[:2], states | {state})

        first = self.start, self.arrive(self.waypoints, self.start), frozenset()
        extend((), *first[:2], {first})
        within = [costs for costs in found if all(np.less_equal(costs, self.limits))]
        front = [one for one in within if not any(o != one and all(np.less_equal(o, one)) for o in within)]
        most = {costs: min(map(len, found[costs])) if self.breaks_ties else math.inf for costs in front}
        return {costs: {edges for edges in found[costs] if len(edges) <= most[costs]} for costs in front}


def route_sets(result):
    found = defaultdict(list)
    for route in result.routes():
        found[route.costs].append(tuple(route.edges))
    assert all(len(set(routes)) == len(routes) for routes in found.values())
    return {costs: set(routes) for costs, routes in found.items()}


def random_case(seed):
    """A small multigraph with zero costs, loops, a hub and forbidden turns, and a request that uses any rule."""
    rng = random.Random(seed)
    count, waypoints = rng.randint(3, 8), rng.choice([0, 0, 0, 1, 1, 2])
    count = min(count, 7 - waypoints) if waypoints else count
    pairs = [(rng.choice([0, *range(count)]), rng.randrange(count)) for _ in range(rng.randint(count, count + 4))]
    pairs += [pair[::-1] for pair in pairs if rng.random() < 0.7 - 0.15 * waypoints]
    values = rng.choice([[0, 0, 1], [0, 1, 2, 3], [1, 2], [0.1, 0.2, 0.3], range(1, 30)])
    layers = {name: rng.choices(values, k=len(pairs)) for name in "pqr"}
    turns = [(a, b) for a, one in enumerate(pairs) for b, other in enumerate(pairs) if one[1] == other[0]]
    turns = rng.sample(turns, min(len(turns), rng.choice([0, 0, 1, 3])))
    ids = rng.choice([[f"n{node}" for node in range(count)], rng.sample(range(-50, 50), count)])
    map = RoadMap(ids, *zip(*pairs, strict=True), layers, forbidden_turns=turns)

    objectives = rng.sample(["p", "q", "r", "p", "hops", "intersections"], rng.randint(1, 4))
    stops = rng.sample(ids, 3) if rng.random() < 0.9 else rng.choices(ids, k=3)
    request = {"start": stops[0], "objectives": list(dict.fromkeys(objectives))}
    request |= {"goal": stops[1]} if rng.random() < 0.7 else {"goals": stops[1:]}
    if plain := [id for node, id in enumerate(ids) if all(pairs[before][1] != node for before, _ in turns)]:
        request |= {"waypoints": rng.choices(plain, k=waypoints), "waypoint_order": rng.choice(["any", "given"])}
    if rng.random() < 0.25:
        request["limits"] = {objectives[0]: rng.choice([1, 2, 3]) * max(values)}
    if rng.random() < 0.2:
        request["avoid"] = [id for id in ids if id not in stops + request.get("waypoints", [])][:1]
    if rng.random() < 0.2:
        request["avoid_edges"] = [[ids[end] for end in rng.choice(pairs)]]
    return map, request


def lattice(side, seed, values=range(1, 10)):
    """Streets on a square, some of them one-way or missing, with a few long and cheap ones. Ids are y * side + x."""
    rng, numbers = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    tails = np.concatenate((numbers[:, :-1], numbers[:-1]), axis=None)
    heads = np.concatenate((numbers[:, 1:], numbers[1:]), axis=None)
    far = rng.integers(side * side, size=(2, 3))
    tails, heads = np.concatenate((tails, heads, far[0])), np.concatenate((heads, tails, far[1]))
    kept = rng.random(len(tails)) < 0.85
    layers = {name: rng.choice(values, kept.sum()) for name in "pqr"}
    positions = np.column_stack(divmod(numbers.ravel(), side)[::-1])
    return RoadMap(numbers.ravel(), tails[kept], heads[kept], layers, positions=positions)
