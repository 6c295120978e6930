"""Carrying out one run in this process."""

import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

from ffp.errors import FFPError
from ffp.execution.certifying import certified
from ffp.execution.progress import Cost, Progress
from ffp.execution.trials import advise, play_trial, played_in, with_estimate
from ffp.execution.usage import cpu_seconds, peak_memory
from ffp.framework.context import Context, Mapper
from ffp.framework.method import Method
from ffp.framework.registry import BUILT_IN
from ffp.framework.user_code.helpers import importable
from ffp.methods.parts.evaluator import warm_up_evaluator
from ffp.methods.weather.worst_case import against_the_worst
from ffp.planning.quantities import available_cores
from ffp.planning.run import Run
from ffp.problem.bounds import is_hopeless
from ffp.problem.idle_rules import without_rules
from ffp.problem.instance import Instance
from ffp.problem.merit import score_of
from ffp.problem.outbreak import warm_up_outbreaks
from ffp.problem.referee import referee
from ffp.problem.tiny import tiny_instance, warm_up_distances
from ffp.problem.weather.scenarios import warm_up_weathers, weather_of
from ffp.support.warm_up import WarmUp, warm_up


def warm_ups_for(run: Run, method: Method) -> list[WarmUp]:
    needed = [warm_up_outbreaks] if run.instance.is_uncertain else []
    if weather_of(run.instance) is not None:
        needed.append(warm_up_weathers)
    if method.kernels is None:
        is_users = run.variant.method.name not in BUILT_IN
        return [*needed, warm_up_distances, *[warm_up_evaluator] * is_users]
    instance, solver = run.instance_for(method), run.variant.solver or "cpsat"
    parameters = method.parameters.model_validate_json(run.variant.params)
    context = Context(instance, run.time_limit, solver=solver, certifying=run.certifying)
    return [*method.kernels(parameters, context), *needed]


def prepare(run: Run, method: Method, on_compile: Callable[[], None] = lambda: None) -> None:
    """All that is not on the run's clock."""
    warm_up(warm_ups_for(run, method), available_cores, on_compile)
    if run.instance.is_timed or run.instance.draws_scenarios:
        referee(tiny_instance(timed=True), [])  # it imports scipy
    if method.warm_up is not None:
        with importable(run.variant.method.helpers):
            method.warm_up(run.instance_for(method), run.variant.solver or "cpsat")


def execute(
    run: Run,
    method: Method,
    *,
    mapper: Mapper | None = None,
    watch: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    on_compile: Callable[[], None] = lambda: None,
    may_certify: Callable[[Progress, Cost], bool] = lambda *_: True,
) -> tuple[Progress, Cost]:
    """`watch` is first called when the clock starts, and `may_certify` once it has stopped."""
    parameters = method.parameters.model_validate_json(run.variant.params)
    prepare(run, method, on_compile)
    instance, hidden = run.instance_for(method), run.rules_hidden_from(method)
    # In a drawn scenario, nothing that a method offers or proves may reach the row.
    is_drawn = instance.is_uncertain or (run.trial is not None and instance.draws_scenarios)
    started_at, cpu = datetime.now(UTC), cpu_seconds()
    context = Context(
        instance,
        run.time_limit,
        seed=run.seed,
        cores=run.cores,
        solver=run.variant.solver or "cpsat",
        mapper=partial(_map_without, hidden, mapper) if mapper and hidden else mapper,
        listener=None if watch is None or is_drawn else lambda each: watch(Progress.of(each)),
        stop=stop,
        certifying=run.certifying,
    )
    if watch is not None:
        watch(Progress.of(context))
    with importable(run.variant.method.helpers):
        if not instance.is_uncertain:
            progress = _solve(run, method, parameters, context)
        elif run.trial is None:
            progress = advise(run, method, parameters, context, watch or (lambda _: None))
        else:
            progress = play_trial(run, run.trial, method, parameters, context)
    cost = Cost(started_at, context.elapsed(), cpu_seconds() - cpu, peak_memory())
    if instance.rules.draw is not None and not context.stop.is_set() and run.trial is None:
        if watch is not None:
            watch(replace(progress, phase="playing trials", is_over=True))
        progress = with_estimate(run, progress)
    if run.certifying:
        if watch is not None:
            watch(replace(progress, phase="certifying", is_over=True))
        certificate = context.certificate if may_certify(progress, cost) else None
        progress = certified(run, progress, certificate)
    return progress, cost


def _map_without(hidden: frozenset[str], mapper: Mapper, function: Any, tasks: Any) -> list[Any]:
    return mapper(partial(_call_without, hidden, function), tasks)


def _call_without(hidden: frozenset[str], function: Any, instance: Instance, task: Any) -> Any:
    return function(without_rules(instance, hidden), task)


def _solve(run: Run, method: Method, parameters: Any, context: Context) -> Progress:
    if run.start is not None:
        context.offer(run.start)
    function, weather = method.function, weather_of(run.instance)
    if weather is not None and (weather.worst_case or run.instance.objective.finds_firefighters):
        function = partial(against_the_worst, function)
    try:
        if is_hopeless(run.instance):
            context.prove_infeasible()
        elif (returned := function(context.instance, parameters, context)) is not None:
            context.offer(returned)
    except KeyboardInterrupt:
        if not context.stop.is_set():
            raise
    _check_claims(context)
    if run.trial is not None and run.instance.draws_scenarios and context.best is not None:
        return played_in(run.instance, run.trial, context.best.strategy, context)
    return Progress.of(context)


def _check_claims(context: Context) -> None:
    best, most = context.best, context.merit_bound
    if best is not None and context.bound is not None and context.bound < best.saved:
        raise FFPError(f"the method claims a bound of {context.bound}, but saved {best.saved}")
    if context.infeasible and (best is not None or not context.instance.rules.has_goals):
        raise FFPError("the method claims that there is no solution, but there is one")
    if best is not None and most is not None and most < best.merit:
        bound = score_of(context.instance, most)
        raise FFPError(f"the method claims a bound of {bound}, but scored {best.score}")
