"""A mean over trials is an estimate, and never comes without its interval."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

CONFIDENCE = 0.95
FEWEST_TRIALS = 20  # with fewer, an interval tells next to nothing
_DRAWS = 4000


class Interval(NamedTuple):
    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Estimate:
    """How many burn on average under a plan or a policy, with the 95% interval of that mean."""

    trials: int
    burned: float
    burned_low: float
    burned_high: float
    # The rest is of a plan for a forecast.
    held: float | None = None  # the share of trials in which no defence comes late
    goals_met: float | None = None  # likewise
    at_most: int | None = None  # burn in any weather within the errors
    wind_margin: float | None = None  # degrees by which the wind may turn before one is late,
    speed_margin: float | None = None  # per cent by which the fire may be quicker,
    time_margin: float | None = None  # and the time by which the crews may be late
    weakest: str | None = None  # the label of the first defence to fail


def mean_of(sample: Any, least: float, most: float) -> Interval:
    """By Gaffke's method, which allows for the `least` and the `most` though no trial shows them.

    Each end is a quantile of the mean under random weights, with that extreme as one more trial.
    """
    values, counts = np.unique(np.asarray(sample, np.float64), return_counts=True)
    weights = np.random.default_rng(0).gamma(np.append(counts, 1), size=(_DRAWS, len(values) + 1))
    weights /= weights.sum(axis=1, keepdims=True)
    low = np.quantile(weights @ np.append(values, least), (1 - CONFIDENCE) / 2)
    high = np.quantile(weights @ np.append(values, most), (1 + CONFIDENCE) / 2)
    mean = float(np.mean(sample))
    return Interval(mean, float(np.clip(low, least, mean)), float(np.clip(high, mean, most)))


def mean_over_graphs(sample: Any) -> Interval:
    """By Student's t, for at least two figures that have no known extremes."""
    from scipy.special import stdtrit

    mean, error = float(np.mean(sample)), np.std(sample, ddof=1) / math.sqrt(len(sample))
    half = float(stdtrit(len(sample) - 1, (1 + CONFIDENCE) / 2) * error)
    return Interval(mean, mean - half, mean + half)


def share_of(count: Any, trials: Any) -> tuple[Any, Any, Any]:
    """The share, and the two ends of Wilson's interval. The counts may be an array."""
    from scipy.special import ndtri

    z, share = ndtri((1 + CONFIDENCE) / 2), count / trials
    middle = (count + z**2 / 2) / (trials + z**2)
    half = z * np.sqrt(count * (1 - share) + z**2 / 4) / (trials + z**2)
    return share, np.clip(middle - half, 0, share), np.clip(middle + half, share, 1)


def most_if_small(n: Any, fires: Any) -> Any:
    """An outbreak *stays small* if it adds at most 10 vertices to its fires, or 1% of all."""
    return fires + np.maximum(10, n // 100)
