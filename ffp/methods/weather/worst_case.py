"""`--worst-case`: any method plans against the quickest fire."""

from contextlib import suppress
from functools import partial
from typing import Any

from ffp.errors import IllegalStrategy
from ffp.framework.context import Context, inner_context
from ffp.framework.method import MethodFunction
from ffp.problem.instance import Instance
from ffp.problem.weather.scenarios import at_worst


def against_the_worst(
    function: MethodFunction, instance: Instance, parameters: Any, context: Context
) -> None:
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
        at_worst(instance),
        context.remaining(),
        cores=context.cores,
        mapper=lambda each, tasks: context.map(partial(_at_worst, each), tasks),
        listener=pass_on,
    )
    if context.best is not None:
        with suppress(IllegalStrategy):
            inner.offer(context.best.strategy)
    if (returned := function(inner.instance, parameters, inner)) is not None:
        inner.offer(returned)
    context.events = inner.events


def _at_worst(function: Any, instance: Instance, task: Any) -> Any:
    return function(at_worst(instance), task)
