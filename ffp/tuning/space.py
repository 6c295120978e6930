"""What a tuning may choose from: a range or a list for each parameter."""

import math
import random
from collections.abc import Mapping
from typing import Any, Self

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from pydantic import BaseModel, ConfigDict, StrictBool, StrictFloat, StrictInt, model_validator

from ffp.errors import InputError
from ffp.planning.variants import is_range
from ffp.support.validation import validated

Point = dict[str, Any]


class _Range(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    low: StrictInt | StrictFloat
    high: StrictInt | StrictFloat
    log: StrictBool = False

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be less than high")
        if self.log and self.low <= 0:
            raise ValueError("with log, low must be more than 0")
        return self


def is_open(value: object) -> bool:
    return is_range(value) or (isinstance(value, list) and len(value) > 1)


def _distribution(name: str, given: Any) -> BaseDistribution:
    if isinstance(given, list):
        if not all(isinstance(each, int | float | str) for each in given):
            raise InputError(f"{name}: a list to tune over holds numbers, texts, or true and false")
        return CategoricalDistribution(given)
    try:
        span = validated(_Range, given, "key")
    except InputError as error:
        raise InputError(f"the range of {name}: {error}") from None
    if isinstance(span.low, int) and isinstance(span.high, int):
        return IntDistribution(span.low, span.high, span.log)
    return FloatDistribution(span.low, span.high, span.log)


class Space:
    def __init__(self, written: Mapping[str, Any]) -> None:
        """As in the `params` of an experiment file."""
        self.written = dict(written)
        self.distributions = {name: _distribution(name, each) for name, each in written.items()}

    def middle(self) -> Point:
        """With the first value of a list."""
        lists = {name: each[0] for name, each in self.written.items() if isinstance(each, list)}
        return {name: self._value_at(name, 0.5) for name in self.written} | lists

    def drawn(self, draws: random.Random) -> Point:
        return {name: self._value_at(name, draws.random()) for name in self.written}

    def samples_of(self, name: str) -> list[Any]:
        """All of a list, or a range's ends and some values between."""
        each = self.written[name]
        return each if isinstance(each, list) else [self._value_at(name, k / 7) for k in range(8)]

    def _value_at(self, name: str, share: float) -> Any:
        each = self.written[name]
        if isinstance(each, list):
            return each[int(share * len(each))]
        low, high = each["low"], each["high"]
        value = low * (high / low) ** share if each.get("log") else low + share * (high - low)
        return self._rounded(name, value)

    def rounded(self, point: Point) -> Point:
        return {name: self._rounded(name, point[name]) for name in self.written}

    def _rounded(self, name: str, value: Any) -> Any:
        """To no more digits than a paper would print."""
        each = self.distributions[name]
        if not isinstance(each, FloatDistribution):
            return round(value) if isinstance(each, IntDistribution) else value
        digits = 3 + max(0, int(math.log10(max(-each.low, each.high) / (each.high - each.low))))
        return min(max(float(f"{value:.{digits}g}"), each.low), each.high)

    def point_in(self, params: Mapping[str, Any]) -> Point | None:
        """The open ones among a method's parameters, or None if they lie outside."""
        point = {name: params.get(name) for name in self.written}
        return point if all(self._allows(*each) for each in point.items()) else None

    def _allows(self, name: str, value: Any) -> bool:
        each = self.written[name]
        if isinstance(each, list):
            return value in each
        is_within = isinstance(value, int | float) and each["low"] <= value <= each["high"]
        return is_within and not (
            isinstance(self.distributions[name], IntDistribution) and value % 1
        )
