"""The checks of a road map's arrays. Each returns read-only arrays."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from manyways.maps.crs import as_crs
from manyways.maps.errors import InputError, shown
from manyways.maps.limits import MAX_LAYERS
from manyways.maps.weights import MAX_WEIGHT, Weights, check_layer_name, fill_row, weights_of

LONLAT = "EPSG:4326"
OSM_CREDIT = "© OpenStreetMap contributors (ODbL)"
EDGE_KEYS = ("source", "target", "key", "name", "geometry")  # of an edge in the JSON form, so no layer may be named so

_MAX_COORDINATE = 1e12
_MOST_EXITS_AN_EDGE, _MOST_FURTHER_EXITS = 6, 100_000


class Shapes(NamedTuple):
    """The points of edge e between its two nodes are `points[first[e] : first[e + 1]]`."""

    first: NDArray[np.int64]
    points: NDArray[np.float64]  # (n, 2)


class Names(NamedTuple):
    """Edge e is called `texts[numbers[e]]`, which is empty where it has no name."""

    texts: tuple[str, ...]
    numbers: NDArray[np.int32]


def as_numbers_below(given: ArrayLike, count: int, field: str) -> NDArray[np.int32]:
    array = np.asarray(given)
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= count):
        raise InputError(f"{field} must hold whole numbers from 0 to {count - 1}.", field=field)
    return _frozen(array, np.int32)


def as_weights(layers: Mapping[str, ArrayLike] | Weights, edges: int, named: Callable[[int], str]) -> Weights:
    """Each layer's cost for each edge, read to 6 decimals. `named` describes an edge for a message."""
    if isinstance(layers, Weights):
        if layers.values.shape != (len(layers.names), edges) or layers.values.min(initial=0) < 0:
            raise InputError("layers must have a cost from 0 for each edge.", "layer_shape", "layers")
        return layers
    if len(layers) > MAX_LAYERS:
        message = f"the map has {len(layers)} layers, and the limit is {MAX_LAYERS}. Name the costs that you need."
        raise InputError(message, "map_too_large")
    values, units = np.zeros((len(layers), edges), np.int64), []
    for row, (name, layer) in zip(values, layers.items(), strict=True):
        check_layer_name(name)
        field, costs = f"layers.{name}", np.asarray(layer)
        if name in EDGE_KEYS:
            raise InputError(f"layer name {name!r} has another meaning on an edge: rename it.", "invalid_layer", field)
        if costs.shape != (edges,) or (edges and costs.dtype.kind not in "biuf"):
            raise InputError(f"{field} must have a number for each of the {edges:,} edges.", "layer_shape", field)
        check_costs(name, costs, named)
        units.append(fill_row(row, costs))
    return weights_of(list(layers), values, units)


def check_costs(name: str, costs: NDArray[Any], named: Callable[[int], str]) -> None:
    valid = (costs >= 0) & (costs <= MAX_WEIGHT)
    if not valid.all():
        edge = int(valid.argmin())
        message = (
            f"{name} is {costs[edge]:g} on {named(edge)}; a cost must be a finite number from 0 to {MAX_WEIGHT:g}."
        )
        raise InputError(f"{message} To close a road, leave it out.", "invalid_weight", f"layers.{name}")


def as_road_crs(given: object) -> str:
    return LONLAT if isinstance(given, str) and given.strip().upper() == LONLAT else as_crs(given)


def as_points(given: ArrayLike, crs: str | None, field: str, named: Callable[[int], str]) -> NDArray[np.float64]:
    """An (n, 2) array of x and y. `named` describes a row for a message."""
    points = np.asarray(given)
    if points.ndim != 2 or points.shape[1] != 2 or points.dtype.kind not in "iuf":
        raise InputError(f"{field} must be pairs of numbers, x and y.", field=field)
    valid = (np.abs(points) <= ((180, 90) if crs == LONLAT else _MAX_COORDINATE)).all(axis=1)
    if not valid.all():
        row = int(valid.argmin())
        wanted = "a longitude and a latitude" if crs == LONLAT else f"a finite x and y of up to {_MAX_COORDINATE:g}"
        raise InputError(f"{named(row)} lies at {shown(points[row].tolist())}, which is not {wanted}.", field=field)
    return _frozen(points, np.float64)


def as_shapes(given: Shapes, edges: int, crs: str | None, named: Callable[[int], str]) -> Shapes | None:
    first = _frozen(np.asarray(given.first), np.int64)
    if first.shape != (edges + 1,) or first[0] or first[-1] != len(given.points) or (np.diff(first) < 0).any():
        raise InputError("shapes must give each edge a range of its points.", field="shapes")

    def point_named(point: int) -> str:
        return f"a point of {named(int(first.searchsorted(point, 'right')) - 1)}"

    return Shapes(first, as_points(given.points, crs, "shapes", point_named)) if first[-1] else None


def as_names(given: Names | Sequence[str | None], edges: int) -> Names | None:
    """From a name or None for each edge. Texts are numbered as they first appear, so equal maps have equal bytes."""
    if not isinstance(given, Names):
        places: dict[str, int] = {}
        numbers = np.array([places.setdefault(name or "", len(places)) for name in given], np.int32)
        given = Names(tuple(places), numbers)
    if len(given.numbers) != edges or not all(isinstance(text, str) for text in given.texts):
        raise InputError("names must have text or None for each edge.", field="names")
    numbers = as_numbers_below(given.numbers, len(given.texts), "names")
    first_use = np.full(len(given.texts), edges)
    np.minimum.at(first_use, numbers, np.arange(edges))
    texts: dict[str, int] = {}
    renumbered = np.zeros(len(given.texts), np.int32)
    for old in first_use.argsort()[: np.count_nonzero(first_use < edges)].tolist():
        renumbered[old] = texts.setdefault(given.texts[old].encode(errors="replace").decode(), len(texts))
    if (renumbered != np.arange(len(renumbered))).any():
        numbers = _frozen(renumbered[numbers], np.int32)
    return Names(tuple(texts), numbers) if any(texts) else None


def as_forbidden_turns(given: ArrayLike, tails: NDArray[np.int32], heads: NDArray[np.int32]) -> NDArray[np.int32]:
    """Sorted and distinct pairs of edges, of which the second leaves the node that the first enters."""
    turns = np.asarray(given, object)
    if turns.size and (turns.ndim != 2 or turns.shape[1] != 2):
        raise InputError("forbidden_turns must be pairs of edges' numbers, as [[0, 3]].", field="forbidden_turns")
    if not all(isinstance(edge, int | np.integer) for edge in turns.flat):
        raise InputError("forbidden_turns must hold the numbers of edges, as [[0, 3]].", field="forbidden_turns")
    turns = as_numbers_below(np.array(turns.tolist()), len(tails), "forbidden_turns").reshape(-1, 2)
    if (apart := heads[turns[:, 0]] != tails[turns[:, 1]]).any():
        message = f"forbidden_turns has {turns[apart][0].tolist()}, but the second edge does not follow the first."
        raise InputError(message, field="forbidden_turns")
    if len(turns):  # the search copies a junction's exits for each edge after which one is forbidden
        exits = np.bincount(tails, minlength=heads.max() + 1)[heads[np.unique(turns[:, 0])]].sum()
        if exits > (most := _MOST_EXITS_AN_EDGE * len(tails) + _MOST_FURTHER_EXITS):
            message = f"the edges that begin forbidden_turns have {exits:,} exits in all, and the limit is {most:,}."
            raise InputError(f"{message} Split the largest junctions.", "map_too_large", "forbidden_turns")
    return _frozen(np.unique(turns, axis=0), np.int32)


def _frozen(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """A read-only array is shared, so that a map can stand on a file that is mapped into memory."""
    frozen = array.astype(dtype, order="C", copy=array.flags.writeable)
    frozen.flags.writeable = False
    return frozen
