"""`ffp solve`."""

import sys
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags, RuleFlags, TrialFlags
from ffp.cli.progress_line import following
from ffp.cli.terminal import complain
from ffp.errors import FFPError, IllegalStrategy, InputError
from ffp.support.declarations import options_in
from ffp.support.garbage import collections_paused

if TYPE_CHECKING:
    from ffp.problem.instance import Instance
    from ffp.problem.strategy import LabelledStrategy


def solve(
    graph: shared.GraphPath,
    firefighters: shared.Firefighters = None,
    method: Annotated[
        str,
        Option(
            help="auto, cut, anneal, tabu, branch, tree, greedy, grasp, mffm, ffm, nothing, hubs, "
            "ring, SOLUTION.json or FILE.py:FUNCTION."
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
            help="A .json file for the solution, or a .csv, .parquet, .geojson, .gpkg, .tif or "
            ".asc file for the plan. May be repeated."
        ),
    ] = None,
    certificate: Annotated[
        Path | None, Option(help="Write the proof of the bound to this file; gzipped if .gz.")
    ] = None,
    *,
    reading: ReadingFlags,
    rules: RuleFlags,
    trials: TrialFlags,
) -> None:
    """Find the best strategy for one graph. Ctrl-C gives the best so far."""
    from ffp.execution.early_worker import early_worker
    from ffp.execution.interrupts import stop_on_signal

    with ExitStack() as stack:
        with collections_paused(freeze=True):
            worker = stack.enter_context(early_worker(method))
            from ffp.cli.outputs import Outputs
            from ffp.cli.reading import instance_from, read_options
            from ffp.planning.quantities import memory_bytes
            from ffp.planning.single import plan_run
            from ffp.problem.bounds import is_trivial
            from ffp.problem.rule_options import TrialOptions
            from ffp.runner.solve import supervise

            out = out or []
            memory = None if memory_limit is None else memory_bytes(memory_limit)
            if address is not None and cores == 1:
                raise InputError("--address has no effect on a run with one core. Pass --cores.")
            instance = instance_from(graph, firefighters, reading, rules, [method])
            options = read_options(reading)
            _check_outputs(instance, out, certificate, start, method)
            known = None if start is None else _known_strategy(start, instance)
            params = shared.settings_from(settings)
            with redirect_stdout(sys.stderr):  # a user's file may print, and this is for the result
                run = plan_run(
                    instance,
                    method,
                    time_limit,
                    seed,
                    cores,
                    solver,
                    params,
                    known,
                    certificate,
                    trials=options_in(vars(trials), TrialOptions),
                )
        if is_trivial(instance):  # it needs no kernels, and must not wait for them to compile
            worker.kill()
            worker = stack.enter_context(early_worker(None))
        # From here on a signal only asks to stop, so that no second Ctrl-C can lose the answer.
        stop = stack.enter_context(stop_on_signal())
        outputs = Outputs(instance, graph, options, out, certificate, start, json, stop)
        with following(instance) as observer:
            observer = replace(observer, stop=stop, keep=outputs.keep)
            run = replace(run, edges=options.edges or "all")
            outcome = stack.enter_context(supervise(run, worker, observer, memory, address))
        result = outcome.result
        if result.strategy is not None or not outcome.bad_input:
            outputs.deliver(result)
    if outcome.bad_input:
        raise InputError(result.error)
    lacks_proof = result.certified is False and not outputs.keeps_old_certificate
    if stop.is_set():
        complain("Interrupted: this is the best strategy found so far.")
        if lacks_proof:
            complain(f"{certificate} was not written.")
        raise Exit(130)
    if result.error is not None:
        raise FFPError(f"{result.method} failed: {result.error.rstrip()}")
    if lacks_proof:
        raise FFPError(f"{certificate} was not written: the run has no certificate for its bound")


def _check_outputs(
    instance: "Instance", out: list[Path], certificate: Path | None, start: Path | None, method: str
) -> None:
    """Only a solution may take the place of the start."""
    from ffp.framework.registry import files_of_methods
    from ffp.results.plan_files import check_kind, check_output, is_plan

    for path in out:
        check_kind(path)
    for path in filter(None, [*out, certificate]):
        is_solution = path in out and not is_plan(path)
        starts = [] if is_solution or start is None else [start]
        check_output(instance, path, [*files_of_methods([method]), *starts])
    if certificate and certificate.resolve() in map(Path.resolve, out):
        raise InputError("--out and --certificate name the same file")


def _known_strategy(path: Path, instance: "Instance") -> "LabelledStrategy":
    from ffp.planning.trials import check_start
    from ffp.problem.referee import verify
    from ffp.results.solution import read_solution

    check_start(instance)
    strategy = read_solution(path).claim.strategy
    if strategy is None:
        raise InputError.at(path, None, "it holds no strategy to start from")
    try:
        verify(instance, strategy)
    except IllegalStrategy as error:
        cause = f"its strategy cannot be played here: {error}. Check -D and --fire."
        raise InputError.at(path, None, cause) from None
    return strategy
