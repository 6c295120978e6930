"""An instance in a given weather, and in the worst that its errors allow."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from ffp.problem.draws.weather import Weather
from ffp.problem.instance import Instance
from ffp.problem.scenario import ChangingScenario, Scenario, scenario_of
from ffp.problem.strategy import Strategy, defended_in, rounds_of
from ffp.problem.times import COMPUTED_DIGITS, LEAST_DIGITS, Times
from ffp.problem.tiny import tiny_instance
from ffp.problem.weather.fire import Conditions, arrivals_in
from ffp.problem.weather.forecast import Forecast
from ffp.problem.weather.octagon import Numbers

_ROUNDING = 1e-6  # by which an envelope is quicker still


def weather_of(instance: Instance) -> Weather | None:
    return instance.rules.draw if isinstance(instance.rules.draw, Weather) else None


def errors_and_forecast(instance: Instance) -> tuple[Weather, Times, Forecast]:
    """Of an instance that has weathers."""
    weather, times = weather_of(instance), instance.rules.times
    assert weather is not None and times is not None and times.forecast is not None
    return weather, times, times.forecast


def scenario_in(instance: Instance, conditions: Conditions) -> ChangingScenario:
    _, _, forecast = errors_and_forecast(instance)
    return ChangingScenario.of(instance, partial(arrivals_in, conditions, instance.graph, forecast))


def both_timings(turns: Sequence[float], factor: float = 1) -> list[Conditions]:
    """Steady winds."""
    return [Conditions([turn], factor, by_sender) for turn in turns for by_sender in (False, True)]


def with_certain_times(instance: Instance, numbers: Numbers) -> Instance:
    """They are rounded down."""
    times = Times.of(instance.graph, numbers * (1 - 10.0 ** (1 - LEAST_DIGITS)), COMPUTED_DIGITS)
    rules = replace(instance.rules, times=times, draw=None)
    return replace(instance, rules=rules)


def at_worst(instance: Instance, pace: float = 1) -> Instance:
    """Against the *quickest fire*: along no arc is the forecast quicker, nor any weather.

    The `pace` multiplies its times.
    """
    return _at_pace(instance, pace)


@lru_cache(maxsize=1)  # apart from `at_worst`, since a default and the same value would be two keys
def _at_pace(instance: Instance, pace: float) -> Instance:
    weather, times, forecast = errors_and_forecast(instance)
    least = forecast.times(instance.graph, weather.wind_error) / weather.quickest
    return with_certain_times(instance, pace * np.minimum(least, times.numbers))


def envelope_conditions(weather: Weather) -> list[Conditions]:
    """One for each timing. No weather of that timing reaches any vertex sooner."""
    steady = both_timings([0], weather.quickest * (1 + _ROUNDING))
    return [replace(each, leeway=weather.wind_error) for each in steady]


def envelopes(instance: Instance) -> list[ChangingScenario]:
    weather, _, _ = errors_and_forecast(instance)
    return [scenario_in(instance, each) for each in envelope_conditions(weather)]


def burned_at_worst(instance: Instance, strategy: Strategy) -> int:
    """The promise. Late defences are lost, and a margin is not asked for."""
    worst = at_worst(instance)
    quickest = scenario_of(replace(worst, rules=replace(worst.rules, margin=None)))
    return max(_burned_in(instance, each, strategy) for each in (quickest, *envelopes(instance)))


def _burned_in(instance: Instance, scenario: Scenario, strategy: Strategy) -> int:
    walls = np.array(defended_in(strategy), np.int64)
    holds, arrival = scenario.in_time(walls, scenario.clock.ready(rounds_of(strategy)))
    burns = arrival < scenario.clock.horizon
    return int(burns.sum() - (0 if instance.rules.delay else burns[walls[holds]].sum()))


def warm_up_weathers() -> None:
    tiny = tiny_instance(timed=True)
    calm, cells = np.ones(tiny.n), np.arange(tiny.n)
    forecast = Forecast.of(calm, calm, calm, np.eye(4, tiny.n) + 1, cells, cells)
    ChangingScenario.of(tiny, partial(arrivals_in, Conditions(), tiny.graph, forecast)).arrivals([])
