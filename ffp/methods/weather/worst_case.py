"""`--worst-case`: any method plans against the quickest fire."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ffp.errors import IllegalStrategy
from ffp.framework.context import Context, inner_context
from ffp.framework.method import MethodFunction
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, defended_in, rounds_of
from ffp.problem.weather.scenarios import at_worst, envelopes, errors_and_forecast

_SHARE = 0.9  # of the time left, for a search that may have to be repeated
_MOST_SEARCHES = 5
_SPARE = 0.98  # multiplies the pace too, or the next line would often just fail again


def against_the_worst(
    function: MethodFunction, instance: Instance, parameters: Any, context: Context
) -> None:
    """On patchy fuel a weather can cut a corner, and be sooner than the quickest fire.

    If that breaks the line, the method plans again for a fire that is so much quicker.
    """
    weather, _, forecast = errors_and_forecast(instance)
    search = partial(_search, function, instance, parameters, context)
    if not (weather.worst_case and forecast.is_raster):
        search(1.0, context.remaining())
        return
    pace = 1.0
    for _ in range(_MOST_SEARCHES):
        plan = search(pace, _SHARE * context.remaining())
        if plan is None or not context.remaining() or (lead := _least_lead(instance, plan)) >= 1:
            return
        pace *= _SPARE * lead


def _least_lead(instance: Instance, plan: Strategy) -> float:
    """When the envelopes reach a defence, over when it is ready. Below 1, it is late."""
    walls, least = np.array(defended_in(plan), np.int64), 1.0
    for envelope in envelopes(instance):
        ready = envelope.clock.ready(rounds_of(plan))
        least = (envelope.arrivals(walls)[walls] / ready.clip(1)).min(initial=least)
    return float(least)


def _search(
    function: MethodFunction,
    instance: Instance,
    parameters: Any,
    context: Context,
    pace: float,
    seconds: float,
) -> Strategy | None:
    """What the method proves is about that fire alone, and so is not passed on."""
    passed_on = None

    def pass_on(inner: Context) -> None:
        nonlocal passed_on
        context.phase(inner.current_phase, inner.detail)
        if inner.best is not None and inner.best is not passed_on:
            context.settle_on((passed_on := inner.best).strategy)

    inner = inner_context(
        Context,
        context,
        at_worst(instance, pace),
        seconds,
        cores=context.cores,
        mapper=lambda each, tasks: context.map(partial(_at_worst, each, pace), tasks),
        listener=pass_on,
    )
    if context.best is not None:
        with suppress(IllegalStrategy):
            inner.offer(context.best.strategy)
    if (returned := function(inner.instance, parameters, inner)) is not None:
        inner.offer(returned)
    context.events = inner.events
    return None if inner.best is None else inner.best.strategy


def _at_worst(function: Any, pace: float, instance: Instance, task: Any) -> Any:
    return function(at_worst(instance, pace), task)
