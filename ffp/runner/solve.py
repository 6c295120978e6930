"""Solving one instance. With one core this starts no Ray."""

import threading
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ffp.errors import InputError, MethodWarning
from ffp.execution.execute import execute, prepare
from ffp.execution.supervision import Observer, Outcome, Supervision
from ffp.framework.method import Method, MethodFunction
from ffp.framework.registry import DEFAULT_METHOD, load_method
from ffp.graphs.coordinates import nearest_to, places_in
from ffp.graphs.fires import choose_fires
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.layers import is_layer_array
from ffp.graphs.objects import graph_from
from ffp.graphs.options import ReadOptions, listed_codes
from ffp.graphs.rule_files import spelled_out, with_rule_options
from ffp.graphs.tables.nodes import joined
from ffp.planning.run import Progress, Run
from ffp.planning.single import plan_run
from ffp.problem.instance import Instance
from ffp.problem.rule_options import Budget, ObjectiveName, VertexValues, Vertices, rule_options_in
from ffp.problem.strategy import LabelledStrategy
from ffp.results.result import Result
from ffp.support.child import Child

if TYPE_CHECKING:
    import pandas as pd


def solve(
    instance: Any,
    firefighters: int | None = None,
    *,
    fires: Any = None,
    method: str | MethodFunction | Method = DEFAULT_METHOD,
    time_limit: float | str = 10,
    seed: int = 0,
    cores: int = 1,
    solver: str = "auto",
    params: Mapping[str, Any] | None = None,
    start: LabelledStrategy | Result | None = None,
    watch: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    directed: bool = False,
    columns: str | Sequence[Hashable] | None = None,
    skip_missing: bool = False,
    format: str | None = None,
    nodes: "str | PathLike[str] | pd.DataFrame | None" = None,
    node_id: str | None = None,
    neighbours: int | None = None,
    unburnable: str | int | Iterable[int] | None = None,
    fire_at: Any = None,
    certificate: str | PathLike[str] | None = None,
    certify: bool = False,
    budget: Budget | None = None,
    cycle: bool | None = None,
    values: VertexValues | None = None,
    undefendable: Vertices | None = None,
    protect: Vertices | None = None,
    save: int | str | None = None,
    objective: ObjectiveName | None = None,
) -> Result:
    """Find a strategy for an `Instance`, or for a graph with its `fires`.

    The graph is from networkx, igraph or rustworkx, or is a scipy or numpy matrix, or a pandas
    table of edges whose endpoints `columns` may name. With `format="raster"` a 2-D array is a
    landscape. docs/graphs.md explains the other keywords of reading.
    `start` is a known strategy, which the result is never worse than. `watch` is told of each
    phase and improvement. Setting `stop` ends the run early with the best strategy so far. The
    method runs in this process, where a debugger can follow it and nothing cuts it off.
    `certificate` is a file to which the proof of the result's `bound` is written. `certify` has
    that proof checked, and sets the result's `certified`.
    `rules` are `budget`, `cycle`, `values`, `undefendable`, `protect`, `save` and `objective`.
    """
    rules = rule_options_in(locals())
    named = columns if columns is None or isinstance(columns, str) else ",".join(map(str, columns))
    options = ReadOptions(
        columns=named,
        directed=directed,
        skip_missing=skip_missing,
        format=format,
        neighbours=neighbours,
        unburnable=listed_codes(unburnable),
    )
    file = joined(graph_from(instance, options), nodes, node_id)
    if not isinstance(instance, Instance):
        instance = with_rule_options(
            _set_on_fire(file, fires, places_in(fire_at)), rules, firefighters
        )
    elif any(each is not None for each in (fires, fire_at, nodes)):
        raise InputError(
            "an Instance has its fires already: give `fires` and `nodes` when you make it"
        )
    elif any(each is not None for each in (firefighters, *vars(rules).values())):
        instance = with_rule_options(instance, rules, firefighters)
    known = start.strategy if isinstance(start, Result) else start
    path = None if certificate is None else Path(certificate)
    run = plan_run(instance, method, time_limit, seed, cores, solver, params, known, path, certify)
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
    return run.result(progress, cost).about(instance)


def supervise(
    run: Run, worker: Child, observer: Observer, memory_limit: int | None, address: str | None
) -> Outcome:
    """Carry out one run as a batch does."""
    with ExitStack() as stack:
        builders = None
        if run.cores > 1:
            from ffp.cluster.builders import builders_for

            observer.watch(Progress("waiting for Ray to start"))
            spreads = load_method(run.variant.method).spreads
            builders = stack.enter_context(builders_for(run, spreads, address))
        return Supervision(run, worker, builders, memory_limit, observer).carry_out()


def _set_on_fire(file: GraphFile, fires: Any, places: list[Any]) -> Instance:
    if fires is None and not places:
        raise InputError("say where the fire starts, as in solve(graph, 2, fires=[node])")
    several = isinstance(fires, Iterable) and not isinstance(fires, str)
    is_label = isinstance(fires, tuple | frozenset) and fires in file.graph.labels
    is_one = not several or is_label or is_layer_array(fires, file.attributes)
    burning = [] if fires is None else [fires] if is_one else list(fires)
    burning = spelled_out(burning, file.graph, file.attributes, Path(), "fire")
    burning += [nearest_to(place, file.attributes) for place in places]
    own = {label: label for label in file.graph.labels}  # 1.0 and True are the node 1
    chosen = choose_fires(
        file.graph, [own.get(f, f) if isinstance(f, Hashable) else f for f in burning]
    )
    return Instance(file.graph, chosen, attributes=file.attributes)
