"""A game with time in even steps, which pictures show as they show rounds."""

import math

import numpy as np

from ffp.problem.durations import in_words
from ffp.problem.fates import Timeline
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.scenario import scenario_of
from ffp.problem.strategy import defended_in
from ffp.problem.times import in_units
from ffp.report.drawing.wording import Wording

_MOST_STEPS = 250


def steps_of_time(
    instance: Instance, verdict: Verdict, words: Wording
) -> tuple[float, Ints, list[str]]:
    """The step, the step by which each vertex's fate is known, and a line about each step."""
    clock, walls = instance.clock, defended_in(verdict.strategy)
    ticks, times = scenario_of(instance).arrivals(walls), Timeline.of(instance, verdict).time
    burned = [vertex for group in verdict.burned_in for vertex in group]
    burning = in_units(ticks[burned], clock.unit)
    step = _step_for(np.concatenate([burning, times[walls]]))
    burned_by, defended_by = (_in_steps(each, step) for each in (burning, times[walls]))
    last = int(max(burned_by.max(), defended_by.max(initial=0)))
    totals = (np.cumsum(np.bincount(each, minlength=last + 1)) for each in (burned_by, defended_by))
    counts = [
        f"Time {in_words(t * step)} of {in_words(last * step)}: "
        f"{b:,} {words.burned}, {d:,} {words.defended}"
        for t, (b, d) in enumerate(zip(*totals, strict=True))
    ]
    return step, _in_steps(np.nan_to_num(times, nan=last * step), step), counts


def _step_for(times: np.ndarray) -> float:
    """1, 2 or 5 times a power of ten: the largest that hits every time, or else the finest."""
    if not times.any():
        return 1.0
    power = math.floor(math.log10(times.max() / _MOST_STEPS))
    steps = [float(f"{first}e{power + more}") for more in range(4) for first in (1, 2, 5)]
    steps = [step for step in steps if times.max() / step <= _MOST_STEPS]
    exact = [step for step in steps if np.allclose(_in_steps(times, step) * step, times, 1e-9, 0)]
    return exact[-1] if exact else steps[0]


def _in_steps(times: np.ndarray, step: float) -> Ints:
    return np.ceil(times / step * (1 - 1e-12)).astype(np.int64)
