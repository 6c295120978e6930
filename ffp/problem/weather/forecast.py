"""The speeds and the wind that the user expects, and the time along each arc that they give."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.problem.graph import Graph, Ints
from ffp.problem.weather.octagon import STEPS, Numbers, step_lengths

_PART = 2**16  # vertices at a time, which bounds the memory


@dataclass(frozen=True, eq=False)
class Forecast:
    """The fire keeps to the edges, unless there are `rows`: then it crosses a raster's cells."""

    speed: Numbers  # of the head, at each vertex
    eccentricity: Numbers
    east: Numbers  # of the direction in which the wind blows
    north: Numbers
    # Three rows, for each arc: its length, and the east and north parts of its direction. On a
    # raster four, for each vertex: how far east and north the next column is, and the next row.
    steps: Numbers
    rows: Ints
    columns: Ints

    @classmethod
    def of(cls, speed: Numbers, whence: Numbers, ellipse: Numbers, *ground: Any) -> "Forecast":
        """Sines are rounded, since their last bit differs between machines."""
        east, north = (-f(np.radians(whence)).round(12) for f in (np.sin, np.cos))
        return cls(speed, np.sqrt(1 - 1 / ellipse**2), east, north, *ground)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Forecast":
        rows, columns = (stored[name].astype(np.int64) for name in ("rows", "columns"))
        steps = stored["steps"].reshape(4 if len(rows) else 3, -1)
        return cls(**{**stored, "steps": steps, "rows": rows, "columns": columns})

    def stored(self) -> dict[str, Numbers]:
        return {each.name: getattr(self, each.name).ravel().astype(float) for each in fields(self)}

    @property
    def is_raster(self) -> bool:
        return bool(len(self.rows))

    def fits(self, graph: Graph) -> bool:
        """Kernels check no index, so what was stored is checked here."""
        by_vertex = [self.speed, self.eccentricity, self.east, self.north]
        if not self.is_raster:
            return {*map(len, by_vertex)} == {graph.n} and len(self.steps.T) == len(graph.indices)
        sizes = {*map(len, [*by_vertex, self.steps.T, self.rows, self.columns])}
        return sizes == {graph.n} and min(self.rows.min(), self.columns.min()) >= 0

    def on_arcs(self, is_kept: NDArray[np.bool_]) -> "Forecast":
        return self if self.is_raster else replace(self, steps=self.steps[:, is_kept])

    def times(self, graph: Graph, wind_error: float = 0) -> Numbers:
        """For each arc, the least under any wind within so many degrees."""
        times, error = np.zeros(len(graph.indices)), np.radians(wind_error)
        lengths = np.hstack(list(self._step_lengths(error))) if self.is_raster else None
        for first in range(0, graph.n, _PART):
            tails, heads = graph.arcs_from(np.arange(first, min(first + _PART, graph.n)))
            arcs = slice(graph.indptr[first], graph.indptr[first] + len(tails))
            if lengths is None:
                times[arcs] = sum(self._half(end, arcs, error) for end in (tails, heads))
            else:
                times[arcs] = self._between_cells(tails, heads, lengths)
        return times

    def _half(self, ends: Ints, arcs: slice, error: float) -> Numbers:
        """The time for half of each arc, at the speed of one of its ends."""
        (length, east, north), eccentricity = self.steps[:, arcs], self.eccentricity[ends]
        cosine = east * self.east[ends] + north * self.north[ends]
        if error:
            cosine = np.cos(np.maximum(0, np.arccos(cosine.clip(-1, 1)) - error))
        return length / 2 / self.speed[ends] * ((1 - eccentricity * cosine) / (1 - eccentricity))

    def _step_lengths(self, error: float) -> Iterator[Numbers]:
        down, right = np.array(STEPS).T[:, :, None]
        for first in range(0, len(self.speed), _PART):
            local = (self.east, self.north, self.eccentricity, *self.steps)
            part = np.array([each[first : first + _PART] for each in local])
            east, north, eccentricity, *ways = part[:, :1] if (part == part[:, :1]).all() else part
            steps = right * (ways[0] + 1j * ways[1]) + down * (ways[2] + 1j * ways[3])
            lengths = step_lengths(steps / (east + 1j * north), eccentricity, error)
            yield np.broadcast_to(lengths, (len(STEPS), part.shape[1]))

    def _between_cells(self, tails: Ints, heads: Ints, lengths: Numbers) -> Numbers:
        """Simulators time a step by half of each cell, or by the first. This is the quicker."""
        number = np.zeros((3, 3), np.int64)
        number[tuple(np.array(STEPS).T)] = range(len(STEPS))
        down, right = (each[heads] - each[tails] for each in (self.rows, self.columns))
        step = number[down, right]
        here, there = (lengths[step, end] / self.speed[end] for end in (tails, heads))
        return np.minimum(here, (here + there) / 2)
