"""A seeded town of any size: a bent lattice of streets with main roads, ring roads, one-way streets and signals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from manyways.maps.catalogue.random import SplitMix64
from manyways.maps.cells import is_whole
from manyways.maps.errors import InputError, shown
from manyways.maps.limits import DEFAULT_LIMITS, check_network
from manyways.maps.roads.geometry import Points, first_of, great_circle
from manyways.maps.roads.parts import LONLAT, Names, Shapes
from manyways.maps.roads.road_map import RoadMap
from manyways.maps.roads.streets import BOTH_WAYS, Streets

_CENTRE = (-30.0, 45.0)  # in the open sea, so that it is mistaken for no real town
_METRES_A_DEGREE = (78_627, 111_195)  # there
_BLOCK = 130  # metres between junctions
_JITTER = 50  # metres
_MAIN_EVERY, _RING_EVERY = 5, 14  # blocks
_MINOR, _MAIN, _RING = range(3)
_SPEEDS = np.array([30, 50, 70]) / 3.6  # metres a second, by the kind of street
_WAIT = 8  # seconds at a signal
_BULGE = np.array([0.07, 0.1, 0.07])  # how far a curved street's three inner points lie aside, as a share of its length
_TREES = ("Oak", "Elm", "Ash", "Birch", "Cedar", "Maple", "Willow", "Linden", "Rowan", "Hazel", "Alder", "Poplar")
_TRADES = ("Mill", "Market", "Harbour", "Chapel", "Station", "Bridge", "School", "Castle", "Garden", "Forge", "Well")


class _Lattice(NamedTuple):
    """The streets between neighbouring junctions."""

    tails: NDArray[np.int64]
    heads: NDArray[np.int64]
    kinds: NDArray[np.int64]
    directions: NDArray[np.int64]
    lines: NDArray[np.int64]  # the row, or the side plus the column, along which it runs


def generate_town(nodes: int, seed: int = 0) -> RoadMap:
    """About so many junctions, each of which can reach all others, with a trip across the town."""
    if not is_whole(nodes) or nodes < 25:
        raise InputError(f"nodes must be a whole number from 25, not {shown(nodes)}.", field="nodes")
    check_network(nodes, 4 * nodes, DEFAULT_LIMITS)
    random, side = SplitMix64(seed), round(math.sqrt(nodes))
    lattice, positions = _connected(_lattice(side, random), _positions(side, random))
    tails, heads, kinds, directions, lines = lattice
    shapes, metres = _curves(positions[tails], positions[heads], random)
    layers = {"distance": metres, "time": np.rint(metres / _SPEEDS[kinds]), "main_roads": metres * (kinds != _MINOR)}
    names = Names(_names(side), np.where(kinds == _RING, 2 * side, lines).astype(np.int32))
    streets = Streets(tails, heads, directions, layers, shapes, names)
    fields = streets.fields()

    busy = np.bincount(np.concatenate([tails[kinds != _MINOR], heads[kinds != _MINOR]]), minlength=len(positions))
    has_signals = (busy > 2) | ((busy > 0) & (random.below(4, len(busy)) == 0)) | (random.below(25, len(busy)) == 0)
    signals, costs = has_signals[fields["heads"]], fields.pop("layers")
    is_busy = kinds[streets.edges()[0]] != _MINOR
    has_no_left_turn = (busy == 4) & (random.below(6, len(busy)) == 0)
    corner = (positions.max(axis=0) - _CENTRE) * (0.62, 0.55)
    start, goal = (int(np.abs(positions - _CENTRE - way * corner).sum(axis=1).argmin()) + 1 for way in (-1, 1))
    return RoadMap(
        np.arange(1, len(positions) + 1),
        layers={
            "distance": costs["distance"],
            "time": costs["time"] + _WAIT * signals,
            "signals": signals,
            "main_roads": costs["main_roads"],
        },
        positions=positions,
        crs=LONLAT,
        forbidden_turns=_left_turns(fields["tails"], fields["heads"], is_busy, has_no_left_turn, positions),
        start=start,
        goal=goal,
        objectives=("time", "distance", "signals"),
        **fields,
    )


def _positions(side: int, random: SplitMix64) -> Points:
    """A square lattice, rounded towards a disc, with each junction moved a little."""
    unit = np.column_stack(np.divmod(np.arange(side * side), side)[::-1]) * 2 / (side - 1) - 1
    metres = unit * np.sqrt(1 - 0.3 * unit[:, ::-1] * unit[:, ::-1]) * (_BLOCK * (side - 1) / 2)
    metres += random.below(_JITTER, 2 * side * side).reshape(-1, 2) - _JITTER // 2
    positions: Points = (metres / _METRES_A_DEGREE + _CENTRE).round(6)
    return positions


def _lattice(side: int, random: SplitMix64) -> _Lattice:
    line, along = np.divmod(np.arange(side * (side - 1)), side - 1)
    tails = np.concatenate([line * side + along, along * side + line])
    heads = tails + np.repeat([1, side], len(line))
    lines = np.concatenate([line, side + line])
    line, along = np.tile(line - side // 2, 2), np.tile(along - side // 2, 2)  # from the centre
    is_ring = (abs(line) % _RING_EVERY == _RING_EVERY // 2) & (-abs(line) <= along) & (along < abs(line))
    kinds = np.where(is_ring, _RING, np.where(line % _MAIN_EVERY == 0, _MAIN, _MINOR))
    is_one_way = (kinds == _MINOR) & (random.below(3, 2 * side) == 0)[lines]
    directions = np.where(is_one_way, line % 2 * 2 - 1, BOTH_WAYS)
    kept = (kinds != _MINOR) | (random.below(7, len(kinds)) > 0)
    return _Lattice(*(array[kept] for array in (tails, heads, kinds, directions, lines)))


def _connected(lattice: _Lattice, positions: Points) -> tuple[_Lattice, Points]:
    """The largest strongly connected part."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    edges = Streets(lattice.tails, lattice.heads, lattice.directions, {}).fields()
    matrix = csr_array((np.ones(len(edges["tails"])), (edges["tails"], edges["heads"])), (len(positions),) * 2)
    parts = connected_components(matrix, connection="strong")[1]
    kept = parts == np.bincount(parts).argmax()
    numbers = np.cumsum(kept) - 1
    tails, heads, *others = (array[kept[lattice.tails] & kept[lattice.heads]] for array in lattice)
    return _Lattice(numbers[tails], numbers[heads], *others), positions[kept]


def _curves(starts: Points, ends: Points, random: SplitMix64) -> tuple[Shapes, NDArray[np.float64]]:
    """The shapes of the streets, of which a quarter bend aside, and their lengths, to 10 m so that routes tie."""
    bends = np.array([-2, -1, 1, 2] + [0] * 12)[random.below(16, len(starts))]
    curved = bends != 0
    chords = (ends - starts)[curved]
    aside = (chords * _METRES_A_DEGREE)[:, ::-1] * (-1, 1) / _METRES_A_DEGREE * bends[curved, None]
    inner = [(starts[curved] + chords * (i + 1) / 4 + aside * bulge).round(6) for i, bulge in enumerate(_BULGE)]
    metres = great_circle(starts, ends)
    metres[curved] = sum(map(great_circle, [starts[curved], *inner], [*inner, ends[curved]]))
    return Shapes(first_of(curved * len(inner)), np.stack(inner, axis=1).reshape(-1, 2)), np.rint(metres / 10) * 10


def _left_turns(
    tails: NDArray[np.int64],
    heads: NDArray[np.int64],
    is_busy: NDArray[np.bool_],
    at: NDArray[np.bool_],
    places: Points,
) -> NDArray[np.intp]:
    """The left turns between busy roads `at` junctions of four such."""
    into, out = (np.flatnonzero(is_busy & at[ends]) for ends in (heads, tails))
    into = into[heads[into].argsort(kind="stable")].reshape(-1, 4).repeat(4, axis=1).ravel()
    out = np.tile(out[tails[out].argsort(kind="stable")].reshape(-1, 4), 4).ravel()
    (ax, ay), (bx, by) = (((places[heads[e]] - places[tails[e]]) * _METRES_A_DEGREE).T for e in (into, out))
    turns: NDArray[np.intp] = np.column_stack((into, out))[ax * by - ay * bx > np.abs(ax * bx + ay * by)]
    return turns


def _names(side: int) -> tuple[str, ...]:
    """Of each row, of each column, and of the ring roads."""
    names = []
    for words, kinds in ((_TRADES, ("Street", "Lane")), (_TREES, ("Avenue", "Walk"))):
        for line in range(side):
            turn, word = divmod(line, len(words))
            kind = "Road" if (line - side // 2) % _MAIN_EVERY == 0 else kinds[turn % 2]
            names.append(f"{words[word]} {kind}" + (f" {turn // 2 + 1}" if turn > 1 else ""))
    return (*names, "Ring Road")
