"""Makes the search use on small maps what it otherwise saves for large ones."""

import math

import numpy as np

from manyways.solver.bounds import tree_routes, zone
from manyways.solver.exact import approximation, prover, schedule, small
from manyways.solver.exact import search as exact
from manyways.solver.exact.labels import search
from manyways.solver.network.grids import problem
from manyways.solver.network.roads import neighbourhoods


def force_windows(monkeypatch):
    """Every window that is not the whole map is tried, from a margin of one cell on."""
    monkeypatch.setattr(small, "_MOST_CELLS", 0)
    for name, value in {
        "_SMALL_MAP": 0,
        "_LEAST_MARGIN": 1,
        "_MARGIN_SHARE": 0,
        "_VARYING_MARGIN_SHARE": 0,
        "_LARGEST_WINDOW": 0.999,
    }.items():
        monkeypatch.setattr(problem, name, value)


def force_weighted_bounds(monkeypatch):
    """Trees are grown after the first label, zones are split at once, and only they prove a tolerance."""
    monkeypatch.setattr(small, "_MOST_CELLS", 0)
    monkeypatch.setattr(search, "_STEPS_A_PAUSE", 1)
    monkeypatch.setattr(approximation, "_STEPS_PER_NODE", 0.5)
    monkeypatch.setattr(approximation, "_LEAST_STEPS", 1)
    monkeypatch.setattr(exact, "_QUICK_STEPS", 1)
    monkeypatch.setattr(prover, "FIRST_STEPS", 1)
    monkeypatch.setattr(prover, "MOST_ROWS", 8)
    for name, value in {"_ROW_STEPS": 0, "_ARCS_PER_STEP": math.inf, "MOST_ROWS": 8, "_FEW_NODES": 0}.items():
        monkeypatch.setattr(schedule, name, value)


def force_gates(monkeypatch, is_random):
    """Trees give few routes and a zone gets few rounds, so that most of a front must come from the parts of zones.

    Returns a list that says for each split whether it was at a gate.
    """
    gates, rng = [], np.random.default_rng(0)

    def gate_between(network, weights, least_apart, stop, chosen=zone.gate_between):
        gate = chosen(network, weights, 0, stop)
        if is_random:
            gate = rng.random(len(network.marks)) < 0.03
            gate[network.start] = gate[network.stops] = False
        gates.append(gate is not None)
        return gate

    force_weighted_bounds(monkeypatch)
    monkeypatch.setattr(zone, "gate_between", gate_between)
    monkeypatch.setattr(zone, "_MOST_GATES", 3)
    monkeypatch.setattr(approximation, "_STALLED", 0)
    monkeypatch.setattr(tree_routes, "_BOXES", {3: 1})
    monkeypatch.setattr(tree_routes, "_FEW_BOXES", 1)
    return gates


def force_neighbourhoods(monkeypatch):
    """The windows of a road map are tried from a radius of one arc on."""
    for name, value in {"_SMALL_MAP": 0, "_LEAST_RADIUS": 1, "_RADIUS_SHARE": 0, "_LARGEST_WINDOW": 1}.items():
        monkeypatch.setattr(neighbourhoods, name, value)
