"""One search, against a certain fire that comes about as early as the weathers do."""

import time
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ffp.errors import IllegalStrategy
from ffp.framework.context import Context
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.weather.rehearsal import Rehearsed, Sample, rehearse
from ffp.problem.instance import Instance
from ffp.problem.scenario import scenario_of
from ffp.problem.strategy import defended_in, rounds_of
from ffp.problem.weather.octagon import Numbers
from ffp.problem.weather.scenarios import at_worst, with_certain_times
from ffp.search.restarts.searcher import Searcher

_WORTH_FILLING = 0.01  # of what burns, that spare firefighters must save for a second rehearsal


@dataclass(frozen=True)
class Attempt:
    pace: float  # multiplies all times, so that a higher one takes more risk
    seconds: float
    seed: int
    samples: list[Sample]
    unchecked: Numbers = field(repr=False)  # the early arrivals without any defence
    parent: Rehearsed | None = None  # within its line, the fire comes as that lets it
    goes_on: bool = False  # from the parent, with the fire slowed just enough for that


def carry_out(instance: Instance, attempt: Attempt) -> Rehearsed | None:
    began, parent = time.monotonic(), attempt.parent
    times = _times(instance, attempt)
    certain = with_certain_times(instance, times)
    if parent is not None and attempt.goes_on:
        certain = with_certain_times(instance, times * _slowing_for(parent, certain))
    context = Context(certain, attempt.seconds - (time.monotonic() - began), seed=attempt.seed)
    make_a_start(certain, context)
    with suppress(IllegalStrategy):
        context.offer([] if parent is None else parent.strategy)
    searcher = Searcher(context, "")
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


def _slowing_for(parent: Rehearsed, certain: Instance) -> float:
    walls, ready = defended_in(parent.strategy), certain.clock.ready(rounds_of(parent.strategy))
    return float((ready / scenario_of(certain).arrivals(walls)[walls]).max(initial=1)) + 1e-5


def _times(instance: Instance, attempt: Attempt) -> Numbers:
    """The quickest fire's, each raised to the difference of the early arrivals at its ends.

    A plan must be in time for the forecast too, so no arrival is later than that.
    """
    tails, heads = instance.graph.arcs_from(np.arange(instance.n))
    arrival = np.minimum(attempt.pace * attempt.unchecked, instance.unchecked)
    rise = arrival[heads] - arrival[tails]
    if (parent := attempt.parent) is not None:
        walls, is_reached = defended_in(parent.strategy), np.isfinite(parent.arrivals)
        arrival = np.minimum(attempt.pace * parent.arrivals, scenario_of(instance).arrivals(walls))
        is_within = (is_reached & ~instance.flags(walls))[tails] & is_reached[heads]
        rise = np.where(is_within, arrival[heads] - arrival[tails], rise)
    least = attempt.pace * at_worst(instance).clock.times
    return np.maximum(least, rise * float(instance.clock.unit))
