"""How far a weather may differ from the forecast before a plan's line breaks."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, defended_in, rounds_of
from ffp.problem.weather.fire import Conditions
from ffp.problem.weather.octagon import Numbers
from ffp.problem.weather.scenarios import both_timings, errors_and_forecast, scenario_in

WIDEST_TURN = 45  # degrees that are tried
_BURNED_PER_DEGREE = 4000  # a larger fire is tried in coarser steps
_MOST_BURNED = 100_000  # and a still larger one not at all


class Margins(NamedTuple):
    """Each holds with all else as forecast. They are None where no defence can come late, or
    the fire is too large to try.
    """

    wind: float | None = None  # degrees, either way
    speed: float | None = None  # per cent
    time: float | None = None  # by which the crews may be late


class FireLine:
    """A plan's defences. `burned` is about what they let burn."""

    def __init__(self, instance: Instance, strategy: Strategy, burned: int) -> None:
        self._step = min(15, math.ceil(burned / _BURNED_PER_DEGREE))
        self._is_affordable = burned <= _MOST_BURNED
        self._instance, self._walls = instance, np.array(defended_in(strategy), np.int64)
        self._clock = scenario_in(instance, Conditions()).clock
        self._ready = self._clock.ready(rounds_of(strategy))

    def margins(self) -> Margins:
        arrival = self._first_arrivals([0])
        if np.isinf(arrival).all():
            return Margins()
        step, turn = self._step, 0
        while turn + step <= WIDEST_TURN and self._holds([-turn - step, turn + step]):
            turn += step
        quicker = float((arrival / self._ready.clip(1)).min()) - 1
        late = float((arrival - self._ready).min() * float(self._clock.unit))
        return Margins(float(turn), 100 * max(0, quicker), max(0, late))

    def weakest(self) -> int | None:
        """The defence that is the first to be late as the fire gets quicker, in any steady wind."""
        error = errors_and_forecast(self._instance)[0].wind_error
        leads = self._first_arrivals(sorted({-error, 0, error})) / self._ready.clip(1)
        return None if np.isinf(leads).all() else int(self._walls[leads.argmin()])

    def _holds(self, turns: list[int]) -> bool:
        return bool((self._first_arrivals(turns, int(self._ready.max())) >= self._ready).all())

    def _first_arrivals(self, turns: list[int], until: int | None = None) -> Numbers:
        """At each defence, in ticks, if all hold."""
        clock = self._clock if until is None else replace(self._clock, horizon=until + 1)
        first = np.full(len(self._walls), clock.horizon)
        for conditions in both_timings(turns) if len(first) and self._is_affordable else ():
            scenario = replace(scenario_in(self._instance, conditions), clock=clock)
            first = np.minimum(first, scenario.arrivals(self._walls)[self._walls])
        return np.where(first < clock.horizon, first, np.inf)
