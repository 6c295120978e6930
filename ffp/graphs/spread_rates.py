"""The time along each arc, from the speeds at its ends and the wind there."""

from dataclasses import dataclass

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.geo.ground import Numbers, steps_among
from ffp.graphs.geo.systems import System
from ffp.problem.graph import Graph, Ints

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
    graph: Graph, places: Numbers, system: System | None, speed: Numbers, wind: Wind | None
) -> Numbers:
    """Half of the way is gone at the speed of each end."""
    times, steps = np.zeros(len(graph.indices)), steps_among(places, system)
    for first in range(0, graph.n, _PART):
        tails, heads = graph.arcs_from(np.arange(first, min(first + _PART, graph.n)))
        length, east, north = steps(tails, heads)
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
