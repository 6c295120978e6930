"""Solving one instance. With one core this starts no Ray."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from ffp.errors import InputError, MethodWarning
from ffp.execution.execute import execute, prepare
from ffp.execution.progress import Progress
from ffp.execution.rows import result_of
from ffp.execution.supervision import Observer, Outcome, Supervision
from ffp.framework.method import Method, MethodFunction
from ffp.framework.registry import DEFAULT_METHOD, load_method
from ffp.framework.waits import Wait
from ffp.graphs.graph_file import heeding_all
from ffp.graphs.making import make_instance, with_rules
from ffp.graphs.objects import GraphObject, graph_from
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.keywords import RunKeywords
from ffp.planning.run import Run
from ffp.planning.single import plan_run
from ffp.planning.stored_plan import crews_of_plans
from ffp.problem.instance import Instance
from ffp.problem.rule_options import RuleOptions, TrialOptions, uses_edge_columns
from ffp.problem.strategy import LabelledStrategy
from ffp.results.result import Result
from ffp.support.child import Child
from ffp.support.declarations import check_keywords, given_in, options_in, with_keywords

if TYPE_CHECKING:
    import pandas as pd


@with_keywords(FireOptions, ReadOptions, RuleOptions, TrialOptions, files=False)
def solve(
    instance: Instance | GraphObject,
    firefighters: int | None = None,
    *,
    method: str | MethodFunction | Method = DEFAULT_METHOD,
    time_limit: float | str = 10,
    seed: int = 0,
    cores: int = 1,
    solver: str = "auto",
    params: Mapping[str, Any] | None = None,
    start: "LabelledStrategy | Result | pd.Series | None" = None,
    watch: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    certificate: str | PathLike[str] | None = None,
    certify: bool = False,
    **options: Unpack[RunKeywords],
) -> Result:
    """Find the best strategy for one graph.

    The method runs in this process, where a debugger can follow it and nothing cuts it off.

    Args:
        instance: An `Instance`. Or a networkx, igraph or rustworkx graph, a pandas table of edges,
            a scipy or numpy adjacency matrix, or a numpy raster; these need `fires` or `fire_at`.
        firefighters: D, the vertices defended in each round. By default the instance's, or 1.
        method: One of ffp's by name, `"FILE.py:FUNCTION"`, or your own function or `Method`.
        time_limit: Seconds, or `"n/K"` for the number of vertices over K.
        seed: For the method's random choices.
        cores: For this one run. More than one starts Ray.
        solver: `"auto"`, `"cpsat"` or `"gurobi"`, for a method that uses an integer solver.
        params: The method's parameters, by name.
        start: A known strategy, a result, or a row of `load_results`. The answer is never worse.
        watch: Called with a `Progress` when the clock starts, and at each phase and improvement.
        stop: Setting this event ends the run early, with the best strategy so far.
        certificate: A file to which the proof of the result's `bound` is written.
        certify: Whether to check that proof, and set the result's `certified`.
        **options: The fires, how the graph is read, and the rules.

    Returns:
        The best strategy that was found, in the graph's own labels, with any proved bound.
        With `chance`, only its first round, and an `estimate` of what follows.

    Raises:
        InputError: If an argument cannot be used, or the method does not honour one of the rules.
        IllegalStrategy: If your own method breaks the rules of the game.

    Examples:
        >>> import networkx as nx
        >>> result = ffp.solve(nx.path_graph("abcde"), 1, fires="b")
        >>> result.status, result.saved, result.strategy
        ('optimal', 3, [['c']])
    """
    check_keywords(solve, options)
    instance = instance_for(instance, firefighters, options, [method])
    known = _strategy_in(start)
    path = None if certificate is None else Path(certificate)
    trials = options_in(options, TrialOptions)
    run = plan_run(
        instance, method, time_limit, seed, cores, solver, params, known, path, certify, trials
    )
    loaded = load_method(run.variant.method)
    with ExitStack() as stack:
        builders = None
        if run.cores > 1:
            from ffp.cluster.builders import builders_for

            prepare(run, loaded)
            builders = stack.enter_context(builders_for(run, loaded.spreads))
            builders.prepare(run)
        progress, cost = execute(run, loaded, mapper=builders, watch=watch, stop=stop)
        if builders is not None:
            cost = replace(cost, cpu_seconds=(cost.cpu_seconds or 0) + builders.cpu_seconds)
    if path is not None and progress.certified is False:
        cause = f"{path} was not written, as the run has no certificate for its bound"
        warnings.warn(cause, MethodWarning, stacklevel=2)
    return result_of(run, progress, cost).about(instance)


def _strategy_in(start: Any) -> LabelledStrategy | None:
    """A row may be a Series, a named tuple, a dict, or a frame that has no other."""
    if hasattr(start, "columns"):
        if len(start) != 1:
            raise InputError(f"start takes one row, not {len(start):,}. Pick it, as with .iloc[0].")
        start = start.iloc[0]
    if isinstance(start, Mapping):
        if "strategy" not in start:
            raise InputError("a row to start from needs the key 'strategy'")
        return start["strategy"]
    return getattr(start, "strategy", start)


@contextmanager
def supervise(
    run: Run, worker: Child, observer: Observer, memory_limit: int | None, address: str | None
) -> Iterator[Outcome]:
    """Carry out one run as a batch does. Ray is shut down only once the outcome has been used."""
    with ExitStack() as stack:
        builders = None
        try:
            if run.cores > 1:
                from ffp.cluster.builders import builders_for

                observer.watch(Progress.before_the_clock(Wait("Ray to start")))
                spreads = load_method(run.variant.method).spreads
                builders = stack.enter_context(builders_for(run, spreads, address))
        except KeyboardInterrupt:  # SIGTERM, while Ray had the handler
            observer.stop.set()
        except Exception:
            if not observer.stop.is_set():  # Ctrl-C reaches Ray's processes too
                raise
        yield Supervision(run, worker, builders, memory_limit, observer).carry_out()


def instance_for(
    given: Any, firefighters: int | None, options: Mapping[str, Any], methods: Iterable[Any] = ()
) -> Instance:
    """From an Instance or a graph in memory."""
    reading = options_in(options, ReadOptions)
    file = heeding_all(graph_from(given, reading, uses_columns=uses_edge_columns(options)))
    if not isinstance(given, Instance):
        crews = crews_of_plans(methods, {**options, "firefighters": firefighters})
        return make_instance(file, {**options, **crews}, crews.get("firefighters", firefighters))
    if given_in(options, FireOptions) or reading.nodes is not None or reading.crs is not None:
        raise InputError(
            "an Instance has its fires already: give `fires`, `nodes` and `crs` when you make it"
        )
    if firefighters is None and not given_in(options, RuleOptions):
        return given
    return with_rules(given, options, firefighters)
