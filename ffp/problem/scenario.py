"""A scenario: where the fire starts, and how long it takes along each arc.

The plain game has one, in which every time is 1. A game with time has one too. A trial draws one.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError
from ffp.problem.clock import MOST_TICKS, Clock
from ffp.problem.durations import exactly
from ffp.problem.graph import Graph, Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, lasting, rates_of, waits_in, working_in
from ffp.problem.times import COMPUTED_DIGITS, Ticks, Times

_SLOWEST = 1000  # times the forecast's longest way, for which a changing scenario keeps room


@dataclass(frozen=True, eq=False)
class Scenario:
    graph: Graph
    fires: Sequence[int]
    clock: Clock
    is_drawn: bool = False  # the player could not know it
    threatens_for: Ticks | None = None  # for each arc, how long it may still pass the fire on
    works: NDArray[np.bool_] | None = None  # for each vertex, whether a defence would

    def arrivals(self, walls: Ints | list[int]) -> Ticks:
        """If all these defences are in time. The horizon where the fire does not come."""
        is_wall = np.zeros(self.graph.n, np.bool_)
        is_wall[walls] = True
        return self.clock.arrivals(self.graph, self.fires, is_wall)

    def in_time(self, walls: Ints, ready: Ticks) -> tuple[NDArray[np.bool_], Ticks]:
        """Which defences hold if each that comes too late is lost, and the arrivals then.

        The loss of one only lets the fire come sooner, so one that is late stays late.
        """
        holds = np.ones(len(walls), np.bool_) if self.works is None else self.works[walls]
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


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangingScenario(Scenario):
    """Its times change as the fire goes."""

    # From the fires, the clock and the tick at which each vertex is defended, to the arrivals.
    spread: Callable[[Sequence[int], Clock, Ticks], Ticks]

    @classmethod
    def of(cls, instance: Instance, spread: Any, late: float = 0) -> "ChangingScenario":
        rules, coarse = replace(instance.rules, margin=late or None), instance.clock
        finer = max(1, 10 ** (COMPUTED_DIGITS - 1) // int(coarse.ticks.min(initial=MOST_TICKS)))
        finer = max(1, min(finer, MOST_TICKS // (_SLOWEST * coarse.horizon)))
        unit, horizon = coarse.unit / finer, MOST_TICKS
        if rules.until:
            horizon = min(horizon, math.ceil(exactly(rules.until) / unit))
        delay = coarse.delay * finer if coarse.delay < coarse.horizon else horizon
        clock = Clock(rules, unit, np.zeros(0, np.int64), horizon, delay)
        return cls(instance.graph, instance.fires, clock, is_drawn=True, spread=spread)

    def arrivals(self, walls: Ints | list[int]) -> Ticks:
        return self.in_time(np.asarray(walls, np.int64), np.zeros(len(walls), np.int64))[1]

    def in_time(self, walls: Ints, ready: Ticks) -> tuple[NDArray[np.bool_], Ticks]:
        defended_at = np.full(self.graph.n, self.clock.horizon, np.int64)
        defended_at[walls] = ready
        arrival = self.spread(self.fires, self.clock, defended_at)
        return arrival[walls] >= ready, arrival


def scenario_of(instance: Instance, trial: Trial | None = None) -> Scenario:
    graph, rules = instance.graph, instance.rules
    if instance.is_uncertain:
        return _by_chance(instance, trial)
    if trial is None or rules.draw is None:
        return Scenario(graph, instance.fires, instance.clock)
    if callable(drawn := rules.draw.times(instance, trial)):
        return ChangingScenario.of(instance, drawn, trial.late)
    times = Times.of(graph, drawn, COMPUTED_DIGITS)
    clock = Clock.of(graph, replace(rules, times=times, margin=trial.late or None))
    return Scenario(graph, instance.fires, clock, is_drawn=True)


def _by_chance(instance: Instance, trial: Trial | None) -> Scenario:
    if trial is None:
        raise InputError(
            "with --chance, what burns depends on luck. Name a trial, or use `ffp simulate`, whose "
            "--out maps it. A method returns its answer, and offers none."
        )
    waits = np.minimum(waits_in(instance, trial), MOST_TICKS).astype(np.int64)
    clock = Clock(instance.rules, Fraction(1), waits, horizon=MOST_TICKS, delay=MOST_TICKS)
    threats = (rates_of(instance) > 0) * lasting(instance)
    works = working_in(instance, trial) if instance.rules.efficacy else None
    return Scenario(instance.graph, instance.fires, clock, True, threats, works)
