"""Solving one instance. With one core this starts no Ray."""

import threading
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ffp.errors import InputError, MethodWarning
from ffp.execution.execute import execute, prepare
from ffp.execution.supervision import Observer, Outcome, Supervision
from ffp.framework.method import Method, MethodFunction
from ffp.framework.registry import DEFAULT_METHOD, load_method
from ffp.graphs.coordinates import Places, nearest_to, places_in
from ffp.graphs.fires import choose_fires
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.layers import is_layer_array
from ffp.graphs.objects import GraphObject, graph_from
from ffp.graphs.options import ReadOptions, listed_codes
from ffp.graphs.rule_files import spelled_out, with_rule_options
from ffp.graphs.tables.nodes import NodeTable, joined
from ffp.planning.run import Progress, Run
from ffp.planning.single import plan_run
from ffp.problem.instance import Instance
from ffp.problem.rule_options import Budget, ObjectiveName, VertexValues, Vertices, rule_options_in
from ffp.problem.strategy import LabelledStrategy
from ffp.results.result import Result
from ffp.support.child import Child


def solve(
    instance: Instance | GraphObject,
    firefighters: int | None = None,
    *,
    fires: Vertices | None = None,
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
    nodes: NodeTable | None = None,
    node_id: str | None = None,
    neighbours: int | None = None,
    unburnable: str | int | Iterable[int] | None = None,
    fire_at: Places | None = None,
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
    """Find the best strategy for one graph.

    The method runs in this process, where a debugger can follow it and nothing cuts it off.

    Args:
        instance: An `Instance`. Or a networkx, igraph or rustworkx graph, a pandas table of edges,
            a scipy or numpy adjacency matrix, or a numpy raster; these need `fires` or `fire_at`.
        firefighters: D, the vertices defended in each round. By default the instance's, or 1.
        fires: Where the fire starts: labels, `"degree"`, `"random:3"` or `"ATTRIBUTE=VALUE"`.
        method: One of ffp's by name, `"FILE.py:FUNCTION"`, or your own function or `Method`.
        time_limit: Seconds, or `"n/K"` for the number of vertices over K.
        seed: For the method's random choices.
        cores: For this one run. More than one starts Ray.
        solver: `"auto"`, `"cpsat"` or `"gurobi"`, for a method that uses an integer solver.
        params: The method's parameters, by name.
        start: A known strategy or result. The answer is never worse.
        watch: Called with a `Progress` when the clock starts, and at each phase and improvement.
        stop: Setting this event ends the run early, with the best strategy so far.
        directed: Whether the fire follows an edge from its first endpoint only.
        columns: The two endpoint columns of a table of edges.
        skip_missing: Whether a missing endpoint in such a table is no vertex.
        format: `"raster"` if a square array is a landscape rather than an adjacency matrix.
        nodes: As for `read_instance`.
        node_id: As for `read_instance`.
        neighbours: As for `read_instance`.
        unburnable: As for `read_instance`.
        fire_at: As for `read_instance`.
        certificate: A file to which the proof of the result's `bound` is written.
        certify: Whether to check that proof, and set the result's `certified`.
        budget: The firefighters of rounds 1, 2, and so on, in place of `firefighters`. The last
            number goes on for ever.
        cycle: Whether the whole budget repeats instead.
        values: What each vertex is worth: a node attribute's name, a dict or Series by label, or a
            file. It makes `value` the objective.
        undefendable: Labels of the vertices that cannot be defended.
        protect: Labels of the vertices that must not burn.
        save: How many vertices must not burn, as in `120` or `"80%"`.
        objective: What to optimise.

    Returns:
        The best strategy that was found, in the graph's own labels, with any proved bound.

    Raises:
        InputError: If an argument cannot be used, or the method does not honour one of the rules.
        IllegalStrategy: If your own method breaks the rules of the game.

    Examples:
        >>> import networkx as nx
        >>> result = ffp.solve(nx.path_graph("abcde"), 1, fires="b")
        >>> result.status, result.saved, result.strategy
        ('optimal', 3, [['c']])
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

                observer.watch(Progress("waiting for Ray to start"))
                spreads = load_method(run.variant.method).spreads
                builders = stack.enter_context(builders_for(run, spreads, address))
        except KeyboardInterrupt:  # SIGTERM, while Ray had the handler
            observer.stop.set()
        except Exception:
            if not observer.stop.is_set():  # Ctrl-C reaches Ray's processes too
                raise
        yield Supervision(run, worker, builders, memory_limit, observer).carry_out()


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
