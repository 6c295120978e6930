"""The time along each arc, from the speeds at its ends and the wind there."""

from dataclasses import dataclass

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.edge_columns import Numbers
from ffp.problem.graph import Graph, Ints

EARTH_RADIUS = 6_371_008.8  # metres, the mean
_PART = 2**16  # vertices at a time, which bounds the memory


@dataclass(frozen=True)
class Wind:
    """For each vertex."""

    eccentricity: Numbers
    east: Numbers  # of the direction in which it blows
    north: Numbers

    @classmethod
    def of(cls, whence: Numbers, ratio: Numbers) -> "Wind":
        """Sines are rounded, since their last bit differs between machines."""
        angle = np.radians(whence)
        return cls(np.sqrt(1 - 1 / ratio**2), -np.sin(angle).round(12), -np.cos(angle).round(12))

    def slowing(self, vertices: Ints, east: Numbers, north: Numbers) -> Numbers:
        """How many times longer than downwind the fire takes in these directions."""
        cosine = east * self.east[vertices] + north * self.north[vertices]
        return (1 - self.eccentricity[vertices] * cosine) / (1 - self.eccentricity[vertices])


def times_along(
    graph: Graph, places: Numbers, in_degrees: bool, speed: Numbers, wind: Wind | None
) -> Numbers:
    """Half of the way is gone at the speed of each end."""
    times = np.zeros(len(graph.indices))
    for first in range(0, graph.n, _PART):
        tails, heads = graph.arcs_from(np.arange(first, min(first + _PART, graph.n)))
        length, east, north = (_on_globe if in_degrees else _on_plane)(places[tails], places[heads])
        if not (length > 0).all():
            arc = int((length > 0).argmin())
            pair = " and ".join(quoted(graph.name(end[arc])) for end in (tails, heads))
            cause = "lie at the same place" if length[arc] == 0 else "do not both have coordinates"
            raise InputError(f"{pair} are neighbours, but {cause}, so --speed gives them no time")
        part = times[graph.indptr[first] :][: len(tails)]
        for end in (tails, heads):
            slowing = 1 if wind is None else wind.slowing(end, east, north)
            part += length / 2 / speed[end] * slowing
    return times


def distances(start: Numbers, end: Numbers, in_degrees: bool) -> Numbers:
    """Between rows (x, y). In the coordinates' unit, or in metres where those are degrees."""
    return (_on_globe if in_degrees else _on_plane)(start, end)[0]


def _on_plane(start: Numbers, end: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """The distance, and the two parts of the direction."""
    east, north = (end - start).T
    length = np.sqrt(east * east + north * north)
    return length, *_direction(east, north)


def _on_globe(start: Numbers, end: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """Along the great circle, by the haversine formula. The direction is that halfway."""
    across, up = np.radians(end - start).T
    across = (across + np.pi) % (2 * np.pi) - np.pi
    first, second = np.radians(start[:, 1]), np.radians(end[:, 1])
    haversine = np.sin(up / 2) ** 2 + np.cos(first) * np.cos(second) * np.sin(across / 2) ** 2
    length = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return length, *_direction(across * np.cos((first + second) / 2), up)


def _direction(east: Numbers, north: Numbers) -> tuple[Numbers, Numbers]:
    length = np.sqrt(east * east + north * north).clip(1e-300)
    return east / length, north / length
