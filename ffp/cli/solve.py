"""`ffp solve`."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ffp.cli import options as shared
from ffp.cli.terminal import complain, console, counted, duration, plain, say
from ffp.errors import IllegalStrategy, InputError

if TYPE_CHECKING:
    from ffp.planning.run import Progress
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
    json: shared.Json = False,
    out: Annotated[Path | None, Option(help="Write the solution to this JSON file.")] = None,
    *,
    reading: shared.Reading,
) -> None:
    """Find the best strategy for one graph. Ctrl-C gives the best so far."""
    import sys
    from contextlib import redirect_stdout
    from dataclasses import replace

    from ffp.execution.interrupts import stop_on_signal
    from ffp.problem.instance import checked_firefighters
    from ffp.results.solution import solution_json
    from ffp.runner.solve import solve as solve_instance
    from ffp.support.files import check_writable, write_text

    checked_firefighters(firefighters)
    if out is not None:
        check_writable(out, source=graph)
    options = reading.options()
    instance = reading.instance(graph, firefighters)
    known = None if start is None else _known_strategy(start, instance)
    # A user's method may print, and standard output is for the result alone.
    with stop_on_signal(insist=True) as stop, _live(instance) as watch, redirect_stdout(sys.stderr):
        result = solve_instance(
            instance,
            method=method,
            time_limit=time_limit,
            seed=seed,
            cores=cores,
            solver=solver,
            params=shared.settings_from(settings),
            start=known,
            watch=watch,
            stop=stop,
        )
    result = replace(result, edges=options.edges)
    text = solution_json(result, options)
    try:
        if out is not None:
            write_text(out, text)
    finally:
        say(text.rstrip() if json else _describe(result))
    if stop.is_set():
        complain("Interrupted: this is the best strategy found so far.")
        raise Exit(130)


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


@contextmanager
def _live(instance: "Instance") -> Iterator["Callable[[Progress], None] | None"]:
    """One line on the terminal that follows the run."""
    import sys

    if not sys.stderr.isatty():
        yield None
        return
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner, seen = Spinner("dots"), list[tuple[float, "Progress"]]()

    def line() -> Spinner:
        parts = ["loading (the first run compiles, which takes some seconds)"]
        if seen:
            progress = seen[-1][1]
            parts = [duration(time.monotonic() - seen[0][0]), plain(progress.phase)]
            if progress.saved is not None:
                parts.append(f"saved {progress.saved:,}, burned {instance.n - progress.saved:,}")
            if progress.bound is not None:
                parts.append(f"bound {progress.bound:,}")
        spinner.update(text=Text("  ".join(parts)))
        return spinner

    def watch(progress: "Progress") -> None:
        seen[1:] = []
        seen.append((time.monotonic(), progress))

    with Live(get_renderable=line, console=console(stderr=True), transient=True):
        yield watch


def _describe(result: "Result") -> str:
    fires = ", ".join(map(str, result.fires[:8])) + (", ..." if len(result.fires) > 8 else "")
    solver = f" with {result.solver}" if result.solver else ""
    lines = [
        f"{result.instance}: {result.n:,} vertices, {counted(result.m, 'edge')}, "
        f"fire at {fires}, D = {result.firefighters}",
        f"{result.method}{solver} took {duration(result.seconds)}",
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
