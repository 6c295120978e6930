"""`ffp solve`."""

import sys
import threading
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ffp.cli import options as shared
from ffp.cli.outputs import deliver, stored_options
from ffp.cli.progress_line import following
from ffp.cli.rule_flags import RuleFlags
from ffp.cli.terminal import complain
from ffp.errors import FFPError, IllegalStrategy, InputError
from ffp.support.imports import collections_paused, without

if TYPE_CHECKING:
    from ffp.problem.instance import Instance
    from ffp.problem.strategy import LabelledStrategy


def solve(
    graph: shared.GraphPath,
    firefighters: shared.Firefighters = None,
    method: Annotated[
        str,
        Option(
            help="auto, cut, anneal, tabu, branch, tree, greedy, grasp, mffm, ffm, "
            "or FILE.py:FUNCTION."
        ),
    ] = "auto",
    solver: Annotated[
        str, Option(metavar="auto|cpsat|gurobi", help="The integer solver.")
    ] = "auto",
    time_limit: Annotated[str, Option(help="Seconds, or n/K.")] = "10",
    seed: Annotated[int, Option(help="The method's random seed.")] = 0,
    cores: Annotated[int, Option(help="Cores for this one run.")] = 1,
    settings: shared.Settings = None,
    start: Annotated[Path | None, Option(help="A solution file to start from.")] = None,
    memory_limit: shared.MemoryLimit = None,
    address: shared.Address = None,
    json: shared.Json = False,
    out: Annotated[
        list[Path] | None,
        Option(
            help="A .csv, .parquet or .geojson file for the plan, or another for the solution as "
            "JSON. May be repeated."
        ),
    ] = None,
    certificate: Annotated[
        Path | None, Option(help="Write the proof of the bound to this file; gzipped if .gz.")
    ] = None,
    *,
    reading: shared.ReadingFlags,
    rules: RuleFlags,
) -> None:
    """Find the best strategy for one graph. Ctrl-C gives the best so far."""
    from ffp.execution.early_worker import early_worker
    from ffp.execution.interrupts import stop_on_signal

    with ExitStack() as stack:
        with collections_paused(freeze=True):
            worker = stack.enter_context(early_worker(method))
            from ffp.planning.quantities import memory_bytes
            from ffp.planning.single import plan_run
            from ffp.problem.bounds import is_trivial
            from ffp.results.plan import check_plan_path
            from ffp.runner.solve import supervise

            memory = None if memory_limit is None else memory_bytes(memory_limit)
            listed = [rules.values, *(rules.protect or ()), *(rules.undefendable or ())]
            for path in filter(None, [*(out := out or []), certificate]):
                reading.check_output(path, graph, *listed)
            if certificate and certificate.resolve() in map(Path.resolve, out):
                raise InputError("--out and --certificate name the same file")
            with without("pandas"):  # Arrow would import it, to see whether a list is of its types
                instance, options = reading.instance(graph, firefighters, rules), reading.options()
            for path in out:
                check_plan_path(instance, path)
            known = None if start is None else _known_strategy(start, instance)
            params = shared.settings_from(settings)
            with redirect_stdout(sys.stderr):  # a user's file may print, and this is for the result
                run = plan_run(
                    instance, method, time_limit, seed, cores, solver, params, known, certificate
                )
        if is_trivial(instance):  # it needs no kernels, and must not wait for them to compile
            worker.kill()
            worker = stack.enter_context(early_worker(None))
        with stop_on_signal() as stop, following(instance, stop) as observer:
            # Only the output needs this, so it loads during the run.
            threading.Thread(target=import_module, args=["ffp.results.solution"]).start()
            outcome = supervise(
                replace(run, edges=options.edges), worker, observer, memory, address
            )
    result = outcome.result
    if outcome.bad_input:
        raise InputError(result.error)
    proof = certificate if result.certified is not False else None
    deliver(result, instance, stored_options(options, graph), out, proof, json)
    if stop.is_set():
        complain("Interrupted: this is the best strategy found so far.")
        raise Exit(130)
    if result.error is not None:
        raise FFPError(f"{result.method} failed: {result.error.rstrip()}")
    if certificate is not None and proof is None:
        raise FFPError(f"{certificate} was not written: the run has no certificate for its bound")


def _known_strategy(path: Path, instance: "Instance") -> "LabelledStrategy":
    from ffp.problem.referee import verify
    from ffp.results.solution import read_solution

    strategy = read_solution(path).claim.strategy
    if strategy is None:
        raise InputError.at(path, None, "it holds no strategy to start from")
    try:
        verify(instance, strategy)
    except IllegalStrategy as error:
        cause = f"its strategy cannot be played here: {error}. Check -D and --fire."
        raise InputError.at(path, None, cause) from None
    return strategy
