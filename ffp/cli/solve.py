"""`ffp solve`."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ffp.cli import options as shared
from ffp.cli.following import following
from ffp.cli.terminal import complain, counted, duration, say
from ffp.errors import FFPError, IllegalStrategy, InputError

if TYPE_CHECKING:
    from ffp.problem.instance import Instance
    from ffp.problem.strategy import LabelledStrategy
    from ffp.results.result import Result

_ROUNDS_SHOWN = 25


def solve(
    graph: shared.GraphPath,
    firefighters: Annotated[
        int, Option("-D", "--firefighters", help="Firefighters per round.")
    ] = 1,
    method: Annotated[
        str,
        Option(help="auto, anneal, branch, tree, greedy, grasp, mffm, ffm, or FILE.py:FUNCTION."),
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
    out: Annotated[Path | None, Option(help="Write the solution to this JSON file.")] = None,
    *,
    reading: shared.Reading,
) -> None:
    """Find the best strategy for one graph. Ctrl-C gives the best so far."""
    with _quick_start():
        from ffp.execution.interrupts import stop_on_signal
        from ffp.planning.single import plan_run
        from ffp.planning.values import memory_bytes
        from ffp.problem.instance import checked_firefighters
        from ffp.results.solution import solution_json
        from ffp.runner.solve import Supervised
        from ffp.support.files import check_writable, write_text

        checked_firefighters(firefighters)
        memory = None if memory_limit is None else memory_bytes(memory_limit)
        if out is not None:
            check_writable(out, source=graph)
        with _without_pandas():
            instance = reading.instance(graph, firefighters)
        known = None if start is None else _known_strategy(start, instance)
        params = shared.settings_from(settings)
        with redirect_stdout(sys.stderr):  # a user's file may print, and this is for the result
            run = plan_run(instance, method, time_limit, seed, cores, solver, params, known)
    options = reading.options()
    supervised = Supervised(replace(run, edges=options.edges), memory, address)
    with stop_on_signal() as stop, following(instance, stop) as onlooker:
        outcome = supervised.carry_out(onlooker)
    result = outcome.result
    if outcome.bad_input:
        raise InputError(result.error)
    text = solution_json(result, options)
    try:
        if out is not None and (result.error is None or result.strategy is not None):
            write_text(out, text)
    finally:
        if json or result.error is None or result.strategy is not None:
            say(text.rstrip() if json else _describe(result))
    if stop.is_set():
        complain("Interrupted: this is the best strategy found so far.")
        raise Exit(130)
    if result.error is not None:
        raise FFPError(f"{result.method} failed: {result.error.rstrip()}")


@contextmanager
def _quick_start() -> Iterator[None]:
    """Imports make many objects and no garbage, so looking for it only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


class _NoPandas:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


@contextmanager
def _without_pandas() -> Iterator[None]:
    """Arrow imports pandas if it can, just to see whether a list is one of its types."""
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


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


def _describe(result: "Result") -> str:
    fires = ", ".join(map(str, result.fires[:8])) + (", ..." if len(result.fires) > 8 else "")
    solver = f" with {result.solver}" if result.solver else ""
    lines = [
        f"{result.instance}: {result.n:,} vertices, {counted(result.m, 'edge')}, "
        f"fire at {fires}, D = {result.firefighters}",
        f"{result.method}{solver} took {duration(result.seconds)}"
        + (", and was cut off for overstaying its limit" if result.cut_off else ""),
    ]
    if result.strategy is None:
        return "\n".join(
            [*lines, "No strategy was found. Raise --time-limit, or use --method auto."]
        )
    proof = "not proved optimal"
    if result.status == "optimal":
        proof = "optimal"
    elif result.bound is not None:
        proof = f"no strategy saves more than {result.bound:,}"
    lines.append(f"saved {result.saved:,}, burned {result.burned:,} ({proof})")
    for number, defended in enumerate(result.strategy[:_ROUNDS_SHOWN], 1):
        lines.append(f"  round {number}: {', '.join(map(str, defended)) or '-'}")
    if len(result.strategy) > _ROUNDS_SHOWN:
        lines.append(f"  ... {len(result.strategy)} rounds in all: see them with --json or --out")
    return "\n".join(lines)
