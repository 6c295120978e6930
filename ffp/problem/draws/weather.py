"""A weather: one way in which the forecast of speeds and wind may turn out."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from ffp.errors import InputError, quoted
from ffp.problem.draws.draw import Draw
from ffp.problem.durations import in_words
from ffp.support.declarations import option

_HOURS = 240  # after which a turning wind repeats itself


def _error_from(given: Any, flag: str, unit: str, most: int) -> float:
    try:
        error = float(str(given).strip().removesuffix(unit))
    except ValueError:
        error = math.nan
    if not 0 <= error <= most:
        raise InputError(f"--{flag} must be from 0 to {most}{unit}, not {quoted(given)}")
    return error + 0.0


@dataclass(frozen=True)
class Weather(Draw):
    wind_error: Any = option(
        "swept",
        "With --speed: the wind may be off by up to so much, either way.  [default: 15]",
        "DEGREES",
        parse=partial(_error_from, flag="wind-error", unit="°", most=180),
    )
    speed_error: Any = option(
        "swept",
        "Likewise the speeds. With both errors at 0, the forecast is certain.  [default: 15]",
        "PERCENT",
        parse=partial(_error_from, flag="speed-error", unit="%", most=90),
    )
    worst_case: Any = option(
        "switch",
        "Find a plan that holds in every weather within the errors, and promise its count.",
        parse=lambda given: bool(given) or None,
    )

    @property
    def quickest(self) -> float:
        """The largest factor on the speeds."""
        return 1 + self.speed_error / 100

    def conditions(self, trial: Any) -> Any:
        """Trials take turns: a steady wind or one that turns each hour, and either timing."""
        from ffp.problem.weather.fire import Conditions

        factor, *turns = 2 * trial.uniforms(2 + trial.number % 2 * _HOURS) - 1
        return Conditions(
            turns=[self.wind_error * each for each in turns],
            factor=1 + factor * self.speed_error / 100,
            by_sender=trial.number % 4 >= 2,
        )

    def times(self, instance: Any, trial: Any) -> Any:
        from ffp.problem.weather.fire import arrivals_in

        forecast = instance.rules.times.forecast
        return partial(arrivals_in, self.conditions(trial), instance.graph, forecast)

    @property
    def words(self) -> str:
        errors = f"errors of {in_words(self.wind_error)}° and {in_words(self.speed_error)}%"
        return errors + " at worst" * bool(self.worst_case)


USUAL_ERRORS, CERTAIN = Weather(15, 15), Weather(0, 0)
