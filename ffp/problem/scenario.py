"""A scenario: where the fire starts, and how long it takes along each arc.

The plain game has one, in which every time is 1. A game with time has one too. A trial draws one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError
from ffp.problem.clock import MOST_TICKS, Clock
from ffp.problem.graph import Graph, Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, lasting, rates_of, waits_in
from ffp.problem.times import Ticks

_PART = 2**17  # vertices at a time, which bounds the memory
_FEW = 128  # arcs, for which numpy's calls cost more than they spare


@dataclass(frozen=True, eq=False)
class Scenario:
    graph: Graph
    fires: Sequence[int]
    clock: Clock
    is_drawn: bool = False  # the player could not know it
    has_unit_times: bool = False
    threatens_for: Ticks | None = None  # for each arc, how long it may still pass the fire on

    def arrivals(self, walls: Ints) -> Ticks:
        """If all these defences are in time. The horizon where the fire does not come."""
        is_wall = np.zeros(self.graph.n, np.bool_)
        is_wall[walls] = True
        if self.has_unit_times:
            return _by_breadth(self.graph, self.fires, is_wall, self.clock.horizon)
        return self.clock.arrivals(self.graph, self.fires, is_wall)

    def in_time(self, walls: Ints, ready: Ticks) -> tuple[NDArray[np.bool_], Ticks]:
        """Which defences hold if each that comes too late is lost, and the arrivals then.

        The loss of one only lets the fire come sooner, so one that is late stays late.
        """
        holds = np.ones(len(walls), np.bool_)
        while True:
            arrival = self.arrivals(walls[holds])
            late = holds & (arrival[walls] < ready)
            if not late.any():
                return holds, arrival
            holds &= ~late

    def last_threat(self, arrival: Ticks, walls: Ints, ready: Ticks) -> int:
        """The last tick at which the fire might still have spread; -1 if nothing is drawn.

        An arc is a threat until its tail recovers, or its head burns or is defended.
        """
        if self.threatens_for is None:
            return -1
        burns, settled_at, degrees = (
            arrival < self.clock.horizon,
            arrival.copy(),
            self.graph.degrees,
        )
        burns[walls], settled_at[walls] = False, ready
        is_exposed = np.repeat(burns, degrees)
        lengths, heads = self.threatens_for[is_exposed], self.graph.indices[is_exposed]
        recovers_at = np.repeat(arrival[burns], degrees[burns]) + lengths
        return int(np.minimum(recovers_at, settled_at[heads])[lengths > 0].max(initial=0))


_plain: WeakKeyDictionary[Instance, Scenario] = WeakKeyDictionary()


def scenario_of(instance: Instance, trial: Trial | None = None) -> Scenario:
    graph, rules = instance.graph, instance.rules
    if instance.is_uncertain:
        return _by_chance(instance, trial)
    if instance.is_timed:
        return Scenario(graph, instance.fires, instance.clock)
    if instance not in _plain:
        ones = np.broadcast_to(np.int64(1), len(graph.indices))
        clock = Clock(rules, Fraction(1), ones, horizon=graph.n, delay=graph.n)
        _plain[instance] = Scenario(graph, instance.fires, clock, has_unit_times=True)
    return _plain[instance]


def _by_chance(instance: Instance, trial: Trial | None) -> Scenario:
    if trial is None:
        raise InputError(
            "with --chance, what a strategy does depends on luck. Name a trial, or use `simulate`. "
            "A method returns its answer, and offers none."
        )
    waits = np.minimum(waits_in(instance, trial), MOST_TICKS).astype(np.int64)
    clock = Clock(instance.rules, Fraction(1), waits, horizon=MOST_TICKS, delay=MOST_TICKS)
    threats = (rates_of(instance) > 0) * lasting(instance)
    return Scenario(instance.graph, instance.fires, clock, is_drawn=True, threatens_for=threats)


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
