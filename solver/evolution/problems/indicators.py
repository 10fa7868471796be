"""How good a set of solutions is. Sets have a row for each solution."""

import math
from collections.abc import Iterable

import moocore
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from manyways.maps.errors import InputError
from manyways.solver.kernels.arrays import Floats


def igd(costs: ArrayLike, pareto_front: ArrayLike) -> float:
    """The mean distance from a point of the true front to the nearest of `costs`. Lower is better."""
    found, wanted = _tables(costs, pareto_front)
    return float(moocore.igd(found, ref=wanted))


def igdx(x: ArrayLike, pareto_set: ArrayLike) -> float:
    """The mean distance from a solution of the true Pareto set to the nearest of `x`. Lower is better."""
    found, wanted = _tables(x, pareto_set)
    return float(KDTree(found).query(wanted)[0].mean())  # moocore takes too few columns for variables


def psp(x: ArrayLike, pareto_set: ArrayLike) -> float:
    """Pareto set proximity: how much of the true set's box `x` covers, over its IGDX. Higher is better."""
    found, wanted = _tables(x, pareto_set)
    shared = np.minimum(found.max(axis=0), wanted.max(axis=0)) - np.maximum(found.min(axis=0), wanted.min(axis=0))
    spans = np.ptp(wanted, axis=0)
    covered = np.divide(shared.clip(0), spans, out=np.ones_like(spans), where=spans > 0)
    distance = igdx(found, wanted)
    return float(np.prod(covered ** (1 / len(spans))) / distance) if distance else math.inf


def sets_found(x: ArrayLike, pareto_sets: Iterable[Floats]) -> int:
    """How many of `pareto_sets` `x` covers, in IGDX, better than the set's own centre would."""
    return sum(igdx(x, points) < igdx(points.mean(axis=0, keepdims=True), points) for points in pareto_sets)


def hypervolume(costs: ArrayLike, reference: ArrayLike) -> float:
    """The volume that `costs` dominate, up to the point `reference`. Higher is better."""
    found, corner = _tables(costs, np.asarray(reference)[None])
    return float(moocore.hypervolume(found, ref=corner[0]))


def _tables(found: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    first, second = np.asarray(found, float), np.asarray(reference, float)
    if not (first.ndim == second.ndim == 2 and first.shape[1] == second.shape[1] and first.size and second.size):
        shapes = f"{first.shape} and {second.shape}"
        raise InputError(f"the solutions and the reference must be rows of one width, not of shapes {shapes}.")
    return first, second
