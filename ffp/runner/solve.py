"""Solving one instance. With one core this starts no Ray."""

import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from ffp.errors import InputError
from ffp.execution.execute import execute, warm_up
from ffp.methods.method import MethodFunction
from ffp.methods.registry import DEFAULT_METHOD, MethodRef, as_method, load_method, refer_to
from ffp.mip.solvers import checked_solver, choose_solver
from ffp.planning.run import Progress, Run, Variant, parameters_json
from ffp.planning.values import TimeLimit, whole_number
from ffp.problem.instance import Instance
from ffp.problem.referee import referee
from ffp.problem.strategy import LabelledStrategy, from_labels
from ffp.results.result import Result


def solve(
    instance: Any,
    firefighters: int | None = None,
    *,
    fires: Any = None,
    method: str | MethodFunction = DEFAULT_METHOD,
    time_limit: float | str = 10,
    seed: int = 0,
    cores: int = 1,
    solver: str = "auto",
    params: Mapping[str, Any] | None = None,
    start: LabelledStrategy | Result | None = None,
    watch: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find a strategy for an `Instance`, or for a networkx graph with its `fires`.

    `start` is a known strategy, which the result is never worse than. `watch` is told of each
    phase and improvement. Setting `stop` ends the run early with the best strategy so far.
    """
    instance = _as_instance(instance, firefighters, fires)
    if isinstance(method, str):
        reference = refer_to(method)
        loaded = load_method(reference)
    else:
        name = getattr(method, "__name__", "method")
        reference, loaded = MethodRef(name, "", name), as_method(method, name)
    checked_solver(solver)
    variant = Variant(
        reference.name,
        reference,
        parameters_json(loaded, reference.name, params or {}),
        choose_solver(solver) if loaded.uses_solver else None,
    )
    seconds = TimeLimit.parse(time_limit).seconds(instance.n)
    seed, cores = whole_number(seed, 0, "the seed"), whole_number(cores, 1, "the number of cores")
    run = Run(instance, variant, seed, seconds, cores)
    run.check(loaded)
    known = start.strategy if isinstance(start, Result) else start
    first = None if known is None else referee(instance, from_labels(instance, known)).strategy

    with ExitStack() as stack:
        builders = None
        if cores > 1:
            from ffp.cluster.builders import local_builders

            warm_up(run, loaded)
            builders = stack.enter_context(local_builders(run))
        progress, cost = execute(run, loaded, mapper=builders, watch=watch, start=first, stop=stop)
        if builders is not None:
            cost = replace(cost, cpu_seconds=(cost.cpu_seconds or 0) + builders.cpu_seconds)
    return run.result(progress, cost)


def _as_instance(given: Any, firefighters: int | None, fires: Any) -> Instance:
    if isinstance(given, Instance):
        if fires is not None:
            raise InputError("an Instance has its fires already: give `fires` when you make it")
        return given if firefighters is None else given.with_firefighters(firefighters)
    if not hasattr(given, "edges"):
        raise InputError(
            "solve takes an Instance or a networkx graph. For a file, use read_instance."
        )
    if fires is None:
        raise InputError("say where the fire starts, as in solve(graph, 2, fires=[node])")
    return Instance.from_networkx(given, fires, 1 if firefighters is None else firefighters)
