"""`--worst-case`: any method plans against the quickest fire."""

from contextlib import suppress
from functools import partial
from typing import Any

from ffp.errors import IllegalStrategy
from ffp.framework.context import Context, inner_context
from ffp.framework.method import MethodFunction
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy
from ffp.problem.weather.margins import FireLine
from ffp.problem.weather.scenarios import at_worst, envelope_conditions, errors_and_forecast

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
    pace, envelopes = 1.0, envelope_conditions(weather)
    for _ in range(_MOST_SEARCHES):
        plan = search(pace, _SHARE * context.remaining())
        if plan is None or not context.remaining():
            return
        if (line := FireLine(instance, plan)).holds(envelopes):
            return
        pace *= _SPARE * min(1.0, line.lead(envelopes).factor)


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
