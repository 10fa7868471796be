"""The shapes of edges and their lengths, for all edges at once."""

import numpy as np
from numpy.typing import NDArray

from manyways.maps.roads.parts import Shapes

EARTH_RADIUS = 6_371_009  # the mean, in metres, which OSMnx also uses

Points = NDArray[np.float64]  # (n, 2)


def great_circle(starts: Points, ends: Points) -> NDArray[np.float64]:
    """The metres between places in longitude and latitude, by the haversine formula."""
    across, up = (np.sin(np.radians(np.abs(ends - starts)) / 2) ** 2).T
    haversine = up + np.cos(np.radians(starts[:, 1])) * np.cos(np.radians(ends[:, 1])) * across
    metres: NDArray[np.float64] = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return metres


def first_of(sizes: NDArray[np.integer]) -> NDArray[np.int64]:
    """Where each of consecutive ranges begins, and then where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def cut_shapes(
    points: Points, begins: NDArray[np.integer], ends: NDArray[np.integer], backward: NDArray[np.bool_]
) -> Shapes:
    """Shapes in which edge e has `points[begins[e] : ends[e]]`, in reverse where it is `backward`."""
    sizes = ends - begins
    first = first_of(sizes)
    along = np.arange(first[-1]) - np.repeat(first[:-1], sizes)
    steps = np.repeat(np.where(backward, -1, 1), sizes)
    return Shapes(first, points[np.repeat(np.where(backward, ends - 1, begins), sizes) + steps * along])


def shapes_between(lines: Shapes, tails: Points, heads: Points) -> Shapes:
    """Whole lines as shapes: each is turned to run from its tail to its head, and loses its points at those two."""
    begins, ends = lines.first[:-1], lines.first[1:]
    if not len(lines.points):
        return lines
    opening, closing = lines.points.take(begins, axis=0, mode="clip"), lines.points.take(ends - 1, axis=0, mode="clip")

    def apart(these: Points, those: Points) -> NDArray[np.float64]:
        distances: NDArray[np.float64] = np.hypot(*(these - those).T)
        return distances

    with np.errstate(all="ignore"):  # the map refuses what is not finite
        backward = apart(opening, heads) + apart(closing, tails) < apart(opening, tails) + apart(closing, heads)
    turned = backward[:, None]
    begins = begins + ((ends > begins) & (opening == np.where(turned, heads, tails)).all(axis=1))
    ends = ends - ((ends > begins) & (closing == np.where(turned, tails, heads)).all(axis=1))
    return cut_shapes(lines.points, begins, ends, backward)
