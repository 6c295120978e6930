"""One search, against a certain fire that comes about as early as the weathers do."""

import threading
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ffp.errors import IllegalStrategy
from ffp.framework.context import Context
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.weather.rehearsal import Rehearsed, Sample, rehearse
from ffp.problem.instance import Instance
from ffp.problem.scenario import scenario_of
from ffp.problem.strategy import defended_in
from ffp.problem.weather.octagon import Numbers
from ffp.problem.weather.scenarios import at_worst, with_certain_times
from ffp.search.restarts.searcher import Searcher
from ffp.support import clock

_WORTH_FILLING = 0.01  # of what burns, that spare firefighters must save for a second rehearsal


@dataclass(frozen=True)
class Attempt:
    pace: float  # multiplies all times, so that a higher one takes more risk
    seconds: float
    seed: int
    samples: list[Sample]
    unchecked: Numbers = field(repr=False)  # the early arrivals without any defence
    parent: Rehearsed | None = None  # the plan to go on from
    stop: threading.Event | None = None


def carry_out(instance: Instance, attempt: Attempt) -> Rehearsed | None:
    began, parent = clock.now(), attempt.parent
    certain = with_certain_times(instance, _times(instance, attempt))
    seconds = attempt.seconds - (clock.now() - began)
    context = Context(certain, seconds, seed=attempt.seed, stop=attempt.stop)
    make_a_start(certain, context)
    with suppress(IllegalStrategy):
        context.offer([] if parent is None else parent.strategy)
    searcher = Searcher(context, "", hint=() if parent is None else defended_in(parent.strategy))
    searcher.run()
    if context.best is None:
        return None
    filled = np.array(defended_in(context.best.strategy), np.int64)
    line = searcher.walls if searcher.leads else filled
    spared = instance.weights[np.setdiff1d(filled, line)].sum()
    is_worth_filling = spared > _WORTH_FILLING * (instance.weights.sum() - context.best.merit)
    sets = [line, filled] if is_worth_filling else [line]
    found = (rehearse(instance, walls, attempt.samples) for walls in sets)
    return min(filter(None, found), key=lambda each: each.risk, default=None)


def _times(instance: Instance, attempt: Attempt) -> Numbers:
    """The quickest fire's, each raised to the difference of the early arrivals at its ends.

    Within a parent's line, those are the arrivals that its walls leave. A plan must be in time for
    the forecast too, so none is later than there.
    """
    tails, heads = instance.graph.arcs_from(np.arange(instance.n))
    unit = float(instance.clock.unit)
    arrival = np.minimum(attempt.pace * attempt.unchecked, unit * instance.unchecked)
    rise = arrival[heads] - arrival[tails]
    if (parent := attempt.parent) is not None:
        walls, is_reached = defended_in(parent.strategy), np.isfinite(parent.arrivals)
        forecast = unit * scenario_of(instance).arrivals(walls)
        arrival = np.minimum(attempt.pace * parent.arrivals, forecast)
        is_within = (is_reached & ~instance.flags(walls))[tails] & is_reached[heads]
        rise = np.where(is_within, arrival[heads] - arrival[tails], rise)
    return np.maximum(attempt.pace * at_worst(instance).clock.times, rise)
