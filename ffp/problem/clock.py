"""The rules of time on one scale of whole numbers, whose unit is a *tick*.

The fire arrives at whole ticks. So a time that it is only compared with can be rounded up to the
next tick, and no comparison changes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffp.errors import BadOption
from ffp.problem.durations import exactly
from ffp.problem.graph import Graph
from ffp.problem.rules import TIMED, Rules
from ffp.problem.times import LEAST_DIGITS, Ticks, Times, in_units, longest_way

MOST_TICKS = 2**52  # a float adds two such numbers exactly
_PART = 2**17  # vertices at a time, which bounds the memory
_FEW = 128  # arcs, for which numpy's calls cost more than they spare


@dataclass(frozen=True, eq=False)
class Clock:
    rules: Rules
    unit: Fraction
    ticks: Ticks  # of each arc
    horizon: int  # what the fire has not reached before then does not burn
    delay: int  # that a defence adds to the arcs that leave it; the horizon, if none gets past
    is_plain: bool = False  # a tick is a round, and the time of every arc

    @classmethod
    def of(cls, graph: Graph, rules: Rules) -> "Clock":
        if TIMED.isdisjoint(rules.in_force):
            ones = np.broadcast_to(np.int64(1), len(graph.indices))
            return cls(rules, Fraction(1), ones, horizon=graph.n, delay=graph.n, is_plain=True)
        times = rules.times or Times(np.ones(len(graph.indices), np.int64), Fraction(1))
        longest = longest_way(graph, times.ticks) * times.unit
        until = math.inf if rules.until is None else exactly(rules.until)
        if rules.delay is None or exactly(rules.delay) >= until:
            horizon = math.ceil(min(until, longest + times.unit) / times.unit)
            return cls(rules, times.unit, times.ticks, horizon, horizon)
        for digits in range(15, LEAST_DIGITS - 1, -1):  # a computed delay may have too many
            delay = Fraction(f"{rules.delay:.{digits}g}")
            unit = times.unit / (delay / times.unit).denominator
            horizon = math.ceil(min(until, longest + graph.n * delay + unit) / unit)
            if max(horizon, longest / unit) < MOST_TICKS:
                ticks = times.ticks * int(times.unit / unit) if len(times.ticks) else times.ticks
                return cls(rules, unit, ticks, horizon, int(delay / unit))
        cause = "--delay is too unlike the times of the edges for them to be added exactly"
        raise BadOption(cause, "delay")

    @property
    def times(self) -> NDArray[np.float64]:
        """Of each arc, in the user's unit."""
        return in_units(self.ticks, self.unit)

    def arrivals(self, graph: Graph, fires: Sequence[int], is_wall: NDArray[np.bool_]) -> Ticks:
        """The horizon where the fire does not come."""
        if self.is_plain:
            return _by_breadth(graph, fires, is_wall, self.horizon)
        weights = self.ticks.astype(np.float64)
        weights[np.repeat(is_wall, graph.degrees)] += self.delay
        found = quickest_arrivals(graph, fires, weights, self.horizon)
        return np.minimum(found, self.horizon).astype(np.int64)

    def time_of(self, round_: int) -> Fraction:
        """When a round's firefighters finish, in the user's time."""
        if self.rules.releases:
            return exactly(self.rules.releases[round_ - 1][0])
        return round_ * exactly(self.rules.round_length or 1.0)

    @cached_property
    def _round_and_margin(self) -> tuple[int, int, int]:
        """In ticks, as two numerators and their common denominator."""
        length = exactly(self.rules.round_length or 1.0) / self.unit
        margin = exactly(self.rules.margin or 0.0) / self.unit
        parts = math.lcm(length.denominator, margin.denominator)
        return int(length * parts), int(margin * parts), parts

    def ready(self, rounds: ArrayLike) -> Ticks:
        """For each round, the earliest arrival that its firefighters are in time for."""
        step, margin, parts = self._round_and_margin
        numbers = np.asarray(rounds, np.int64)
        if self.rules.releases:
            early = Fraction(margin, parts)
            ticks = [math.ceil(self.time_of(each) / self.unit + early) for each in numbers.tolist()]
            return np.array([min(each, self.horizon) for each in ticks], np.int64)
        if int(numbers.max(initial=1)) * step + margin + parts >= 2**63:
            numbers = numbers.astype(object)
        return np.minimum(-((-numbers * step - margin) // parts), self.horizon).astype(np.int64)

    def rounds_at(self, ticks: list[int]) -> list[int]:
        """For each, the first round that ends no sooner. After the last release comes one more."""
        if self.rules.releases:
            return (1 + np.searchsorted(self.ends(len(self.rules.releases)), ticks)).tolist()
        step, _, parts = self._round_and_margin
        return [-(-tick * parts // step) for tick in ticks]

    def ends(self, rounds: int) -> Ticks:
        """For each round from 1, the last tick that belongs to it."""
        if self.rules.releases:
            ticks = [self.time_of(each + 1) // self.unit for each in range(rounds)]
        else:
            step, _, parts = self._round_and_margin
            ticks = [each * step // parts for each in range(1, rounds + 1)]
        return np.array([min(each, self.horizon) for each in ticks], np.int64)


def quickest_arrivals(
    graph: Graph, fires: Sequence[int], times: NDArray[np.float64], limit: float = np.inf
) -> NDArray[np.float64]:
    from scipy.sparse.csgraph import dijkstra

    return dijkstra(weighted_matrix(graph, times), indices=fires, min_only=True, limit=limit)


def weighted_matrix(graph: Graph, weights: Any) -> Any:
    """A scipy sparse array with a weight for each arc."""
    from scipy.sparse import csr_array

    return csr_array((weights, graph.indices.copy(), graph.indptr.copy()), shape=(graph.n,) * 2)


def _by_breadth(
    graph: Graph, fires: Sequence[int], is_wall: NDArray[np.bool_], horizon: int
) -> Ticks:
    """Unlike Dijkstra's method, this touches only the arcs that the fire does."""
    arrival, front, now = np.full(graph.n, horizon, np.int64), list(fires), 0
    arrival[front] = 0
    while front:
        now += 1
        if len(front) <= _FEW // 8 and sum(graph.degrees[vertex] for vertex in front) <= _FEW:
            near = {v for u in front for v in graph.neighbours(u) if arrival[v] == horizon}
            for vertex in near:
                arrival[vertex] = now
            front = [vertex for vertex in near if not is_wall[vertex]]
            continue
        parts, front = [front[i : i + _PART] for i in range(0, len(front), _PART)], []
        for part in parts:
            heads = graph.arcs_from(np.array(part))[1]
            heads = np.sort(heads[arrival[heads] == horizon])
            arrival[heads] = now
            front += heads[(np.diff(heads, prepend=-1) > 0) & ~is_wall[heads]].tolist()
    return arrival
