"""How far a weather may differ from the forecast before a plan's line breaks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, defended_in, rounds_of
from ffp.problem.times import Ticks
from ffp.problem.weather.fire import Conditions
from ffp.problem.weather.octagon import Numbers
from ffp.problem.weather.scenarios import both_timings, errors_and_forecast, scenario_in

WIDEST_TURN = 45  # degrees that are tried
_BURNED_PER_DEGREE = 4000  # a larger fire is tried in coarser steps
_MOST_BURNED = 100_000  # and a still larger one not at all
_ROUNDED_DOWN = 1 - 1e-5  # since each step of a fire is rounded up to a tick
_LEAST_STEP = 0.999  # multiplies a factor at which the line breaks


class Margins(NamedTuple):
    """Each holds with all else as forecast. They are None where no defence can come late, or
    the fire is too large to try.
    """

    wind: float | None = None  # degrees, either way
    speed: float | None = None  # per cent
    time: float | None = None  # by which the crews may be late


class Lead(NamedTuple):
    """The line holds if a weather's speeds are multiplied by this factor, or by less."""

    factor: float = math.inf
    weakest: int | None = None  # the defence that is late first beyond it


class _Late(NamedTuple):
    defence: int
    arrival: int
    ready: int


class FireLine:
    """A plan's defences. `burned` is about what they let burn.

    Until a defence is ready, the fire can cut a corner through its fuel. So the arrivals behind a
    finished line only give a first guess of a margin, which is lowered until a play confirms it.
    """

    def __init__(self, instance: Instance, strategy: Strategy, burned: int = 1) -> None:
        self._instance, self._burned = instance, burned
        self._walls = np.array(defended_in(strategy), np.int64)
        self._clock = scenario_in(instance, Conditions()).clock
        self._ready = self._clock.ready(rounds_of(strategy))

    def margins(self) -> Margins:
        forecast = both_timings([0])
        arrival = self._arrivals_if_finished(forecast)
        if np.isinf(arrival).all():
            return Margins()
        if not self.holds(forecast):
            return Margins(0.0, 0.0, 0.0)
        step, turn = min(15, math.ceil(self._burned / _BURNED_PER_DEGREE)), 0
        while turn + step <= WIDEST_TURN and self.holds(both_timings([-turn - step, turn + step])):
            turn += step
        quicker = self._lead(forecast, arrival).factor - 1
        late = self._ticks_to_spare(forecast, arrival) * float(self._clock.unit)
        return Margins(float(turn), 100 * max(0.0, quicker), max(0.0, late))

    def weakest(self) -> int | None:
        """The defence that is the first to be late as the fire gets quicker, in any steady wind."""
        error = errors_and_forecast(self._instance)[0].wind_error
        return self.lead(both_timings(sorted({-error, 0, error}))).weakest

    def holds(self, weathers: Sequence[Conditions]) -> bool:
        return not any(self._first_late(each, self._ready) for each in weathers)

    def lead(self, weathers: Sequence[Conditions]) -> Lead:
        """In all these weathers."""
        return self._lead(weathers, self._arrivals_if_finished(weathers))

    def _lead(self, weathers: Sequence[Conditions], arrival: Numbers) -> Lead:
        leads = arrival / self._ready.clip(1)
        if np.isinf(leads).all():
            return Lead()
        factor, weakest = _ROUNDED_DOWN * float(leads.min()), int(self._walls[leads.argmin()])
        for each in weathers:
            while late := self._first_late(replace(each, factor=each.factor * factor), self._ready):
                factor *= min(_LEAST_STEP, late.arrival / late.ready)
                weakest = late.defence
        return Lead(factor, weakest)

    def _ticks_to_spare(self, weathers: Sequence[Conditions], arrival: Numbers) -> int:
        spare = int((arrival - self._ready).min())
        for each in weathers:
            while late := self._first_late(each, self._ready + spare):
                spare -= late.ready - late.arrival
        return spare

    def _arrivals_if_finished(self, weathers: Sequence[Conditions]) -> Numbers:
        """The first at each defence, in ticks, if all are ready from the start."""
        first = np.full(len(self._walls), self._clock.horizon)
        for each in weathers if len(first) and self._burned <= _MOST_BURNED else ():
            arrival = scenario_in(self._instance, each).arrivals(self._walls)
            first = np.minimum(first, arrival[self._walls])
        return np.where(first < self._clock.horizon, first, np.inf)

    def _first_late(self, weather: Conditions, ready: Ticks) -> _Late | None:
        """Others may be late only because this one is lost."""
        horizon = min(self._clock.horizon, int(ready.max(initial=0)) + 1)
        clock = replace(self._clock, horizon=horizon)
        scenario = replace(scenario_in(self._instance, weather), clock=clock)
        holds, arrival = scenario.in_time(self._walls, ready.clip(max=horizon))
        if holds.all():
            return None
        first = np.where(holds, horizon, arrival[self._walls]).argmin()
        defence = int(self._walls[first])
        return _Late(defence, int(arrival[defence]), int(ready[first]))
