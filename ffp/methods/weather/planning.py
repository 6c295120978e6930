"""`auto` for a forecast with errors: attempts at several paces. The least risky plan is kept."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, cycle, islice

import numpy as np

from ffp.framework.context import Context
from ffp.methods.weather.attempt import Attempt, carry_out
from ffp.methods.weather.rehearsal import EarlyArrivals, Rehearsed, Sample, rehearse, samples_for
from ffp.problem.strategy import defended_in
from ffp.problem.weather.octagon import Numbers
from ffp.problem.weather.scenarios import scenario_in
from ffp.support import clock

_FIRST_PACES = (0.95, 0.88, 1.02)
_CHANGES = (0.97, 1.0, 0.94, 1.02)  # of the best pace, in turn
_EASIER = 1.15  # from pace to pace, while no plan meets the goals
_SHARE, _MOST_ATTEMPTS = 0.11, 24  # of the time limit for each; a proof ends one sooner
_SAMPLING = 0.15  # of the time limit at most, for the unchecked fires
_FEWEST_SAMPLES, _MOST_SAMPLES = 3, 16
_VERTICES_PER_SECOND = 15_000
_GIVING_UP = 0.6  # of the time limit, if no plan has met the goals


def can_rehearse(context: Context) -> bool:
    """Whether the weathers leave enough time for the search."""
    return context.instance.n <= _VERTICES_PER_SECOND * context.time_limit


class WeatherPlanner:
    """It proves nothing. If no plan meets the goals, it leaves time for one for the forecast."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._best: Rehearsed | None = None
        self._pace = _FIRST_PACES[0]

    def run(self) -> None:
        context, overhead = self._context, 0.0
        context.phase("sampling weathers")
        samples = samples_for(context.instance, context.seed)
        unchecked = _unchecked(context, samples)
        if context.best is not None:
            walls = np.array(defended_in(context.best.strategy), np.int64)
            self._best = rehearse(context.instance, walls, samples)
        stop = context.stop if context.cores == 1 else None  # an event cannot be pickled
        waiting = self._attempts(Attempt(1, 0, 0, samples, unchecked, stop=stop))
        context.phase("planning for weathers")
        for _ in range(_MOST_ATTEMPTS):
            seconds = min(max(_SHARE * context.time_limit, 3 * overhead), context.remaining())
            seconds, began = seconds - overhead, clock.now()
            attempts = [
                replace(each, seconds=seconds, seed=context.draws.getrandbits(32))
                for each in islice(waiting, context.cores)
            ]
            for attempt, found in zip(attempts, context.map(carry_out, attempts), strict=True):
                self._consider(attempt, found)
            overhead = max(0.0, clock.now() - began - seconds)
            is_late = self._best is None and context.elapsed() > _GIVING_UP * context.time_limit
            if context.remaining() <= 1.5 * overhead or is_late:
                return

    def _attempts(self, usual: Attempt) -> Iterator[Attempt]:
        yield from (replace(usual, pace=pace) for pace in _FIRST_PACES)
        steps = count(1)
        while self._best is None:
            yield replace(usual, pace=max(_FIRST_PACES) * _EASIER ** next(steps))
        for change in cycle(_CHANGES):
            best = self._best
            if best.risk.missed and change >= 1:  # only a quicker fire can help
                change = min(0.97, max(0.9, best.lead)) / change
            yield replace(usual, pace=self._pace * change, parent=best)

    def _consider(self, attempt: Attempt, found: Rehearsed | None) -> None:
        if found is None:
            return
        self._context.record("attempt", pace=attempt.pace, **found.risk._asdict())
        if self._best is None or found.risk < self._best.risk:
            self._best, self._pace = found, attempt.pace
            self._context.settle_on(found.strategy)


def _unchecked(context: Context, samples: list[Sample]) -> Numbers:
    """The early arrivals, in as many samples as can be afforded."""
    early = EarlyArrivals(context.instance.n)
    for done, (conditions, weight) in enumerate(samples[:_MOST_SAMPLES], 1):
        scenario = scenario_in(context.instance, conditions)
        early.add(scenario.arrivals([]), scenario.clock, weight)
        if done >= _FEWEST_SAMPLES and context.elapsed() > _SAMPLING * context.time_limit:
            break
    return early.times()
