"""Judging a set of walls in a few weathers that stand for all.

Each is played at the highest speed. A slower fire is the same one later, so a single play says at
which speeds the line holds. That play takes the walls as finished from the start, and so is a
little too hopeful on patchy fuel. What a user is told comes from plays at the real times.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ffp.errors import IllegalStrategy
from ffp.problem.clock import Clock
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.referee import referee
from ffp.problem.scenario import Scenario, scenario_of
from ffp.problem.strategy import Strategy, deal, defended_in, rounds_of
from ffp.problem.times import Ticks
from ffp.problem.weather.fire import Conditions
from ffp.problem.weather.octagon import Numbers
from ffp.problem.weather.scenarios import envelope_conditions, errors_and_forecast, scenario_in

_SAMPLES, _FEWEST = 64, 3
_WORK, _VERTICES_PER_WORK = 250_000, 50  # burned vertices, after which no more are played
_AT_THE_ENDS = 0.3  # the weight of the two most extreme winds, and of the envelopes
_BEFORE_ENVELOPES = 32  # samples. Among fewer, the envelopes would count for too much
_SHARPNESS = 25  # of the soft minimum


class Sample(NamedTuple):
    conditions: Conditions
    weight: float


def samples_for(instance: Instance, seed: int) -> list[Sample]:
    """Any first few are spread evenly: the extremes, and then steady and turning winds in turn.

    The envelopes stand for the weathers that are not sampled, to which a line is otherwise blind.
    """
    weather, _, _ = errors_and_forecast(instance)
    samples = [
        Sample(Conditions([side * weather.wind_error], weather.quickest, True), _AT_THE_ENDS)
        for side in (-1, 1)
    ]
    for number in range(1, _SAMPLES // 2):
        part = int(f"{number:b}"[::-1], 2) / 2 ** number.bit_length()  # 1/2, 1/4, 3/4, 1/8, ...
        steady = Conditions([(2 * part - 1) * weather.wind_error], by_sender=number % 3 == 0)
        turning = weather.conditions(Trial(2 * number + 1, -1 - seed))  # no user's is negative
        samples += [Sample(replace(each, factor=weather.quickest), 1) for each in (steady, turning)]
    limits = [Sample(each, _AT_THE_ENDS) for each in envelope_conditions(weather)]
    return samples[:_BEFORE_ENVELOPES] + limits + samples[_BEFORE_ENVELOPES:]


class EarlyArrivals:
    """A soft minimum over weathers: the fewer bring the fire so early, the later it is."""

    def __init__(self, n: int) -> None:
        self._sum, self._weight = np.zeros(n), 0.0
        self._unit = 1.0

    def add(self, arrival: Ticks, clock: Clock, weight: float) -> None:
        """All weathers have one unit."""
        reached, self._unit = np.flatnonzero(arrival < clock.horizon), float(clock.unit)
        self._sum[reached] += weight * (arrival[reached].clip(1) / 1e8) ** -_SHARPNESS
        self._weight += weight

    def times(self) -> Numbers:
        """Infinite where no weather brings the fire."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1e8 * self._unit * (self._sum / self._weight) ** (-1 / _SHARPNESS)


class Risk(NamedTuple):
    """Less is better."""

    missed: float  # the share of weathers in which the goals are
    lost: float  # the mean weight that burns


@dataclass(frozen=True)
class Rehearsed:
    strategy: Strategy = field(repr=False)
    risk: Risk
    lead: float  # the least arrival at a defence, over its time
    arrivals: Numbers = field(repr=False)  # early ones, if all defences hold


def rehearse(instance: Instance, walls: Ints, samples: Sequence[Sample]) -> Rehearsed | None:
    """None unless the walls, in some order, are a solution as forecast."""
    early, work = EarlyArrivals(instance.n), 0
    scenarios, at_walls, outcomes = list[Scenario](), [], []
    for conditions, weight in samples:
        scenarios.append(scenario := scenario_in(instance, conditions))
        arrival, horizon = scenario.arrivals(walls), scenario.clock.horizon
        early.add(arrival, scenario.clock, weight)
        at_walls.append(np.where(arrival[walls] < horizon, arrival[walls], np.inf))
        outcomes.append(_outcome(instance, scenario, arrival, walls))
        work += (arrival < horizon).sum() + instance.n // _VERTICES_PER_WORK
        if work > _WORK and len(scenarios) >= _FEWEST:
            break
    arrivals = early.times()
    if (strategy := _in_order(instance, walls, arrivals[walls])) is None:
        return None
    ready = np.full(instance.n, scenarios[0].clock.horizon)
    ready[defended_in(strategy)] = scenarios[0].clock.ready(rounds_of(strategy))
    leads = (np.array(at_walls) / ready[walls].clip(1)).min(axis=1, initial=np.inf)
    risks = np.array(outcomes)
    if leads.min() < 1:
        worst = scenarios[leads.argmin()]
        holds, arrival = worst.in_time(walls, ready[walls])
        breaks = _chance_to_break(instance, leads)[:, None]
        risks = (1 - breaks) * risks + breaks * _outcome(instance, worst, arrival, walls[holds])
    weights = [each.weight for each in samples[: len(scenarios)]]
    risk = Risk(*np.average(risks, axis=0, weights=weights).round(6))
    return Rehearsed(strategy, risk, float(leads.min()), arrivals)


def _outcome(instance: Instance, scenario: Scenario, arrival: Ticks, walls: Ints) -> Risk:
    burns, rules = arrival < scenario.clock.horizon, instance.rules
    burns[walls] &= bool(rules.delay)
    is_missed = burns[list(rules.protect)].any() or (~burns).sum() < (rules.save or 0)
    return Risk(float(is_missed), float(instance.weights[burns].sum()))


def _chance_to_break(instance: Instance, leads: Numbers) -> Numbers:
    """The factor on the speeds is spread evenly."""
    quickest = errors_and_forecast(instance)[0].quickest
    return ((1 - leads) * quickest / max(2 * (quickest - 1), 1e-9)).clip(0, 1)


def _in_order(instance: Instance, walls: Ints, early: Numbers) -> Strategy | None:
    """The most urgent first: for the weathers if the forecast allows, or else for the forecast."""
    forecast = scenario_of(instance).arrivals(walls)[walls] * float(instance.clock.unit)
    for deadlines in (np.minimum(early, forecast), forecast):
        strategy = deal(walls[np.argsort(deadlines, kind="stable")], instance)
        with suppress(IllegalStrategy):
            is_whole = len(defended_in(strategy)) == len(walls)
            if is_whole and not referee(instance, strategy).shortfall:
                return strategy
    return None
