"""`ffp run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags, RuleFlags, TrialFlags
from ffp.cli.terminal import complain, console, counted, duration, say, table
from ffp.errors import InputError

if TYPE_CHECKING:
    from ffp.cluster.state import Batch


def run(
    paths: Annotated[
        list[str],
        Argument(
            metavar="EXPERIMENT.toml | PATH...",
            help="An experiment; files, folders, globs; or a manifest.json, to run it again.",
        ),
    ],
    firefighters: Annotated[
        list[str] | None, Option("-D", "--firefighters", help="Values of D, as in 1-10 or 2,4.")
    ] = None,
    method: Annotated[list[str] | None, Option(help="A method. May be repeated.")] = None,
    time_limit: Annotated[str | None, Option(help="Seconds for each run, or n/K.")] = None,
    seeds: Annotated[str | None, Option("--seeds", "--seed", help="Seeds, as in 0-4.")] = None,
    settings: shared.Settings = None,
    solver: Annotated[
        str | None, Option(metavar="auto|cpsat|gurobi", help="The integer solver.")
    ] = None,
    out: Annotated[Path | None, Option(help="The result folder.  [default: outputs/NAME]")] = None,
    cores: Annotated[int | None, Option(help="Cores to use in all.  [default: all]")] = None,
    cores_per_run: Annotated[int | None, Option(help="Cores for each run.  [default: 1]")] = None,
    memory_limit: shared.MemoryLimit = None,
    address: shared.Address = None,
    start: Annotated[
        list[Path] | None,
        Option(help="Start from the best strategies in a result folder, records or a solution."),
    ] = None,
    skip: Annotated[
        list[str] | None,
        Option(
            metavar="twins|proved|open|certified",
            help="Leave out twins, or what is so by --start or else by the best known values.",
        ),
    ] = None,
    shard: Annotated[
        str | None, Option(metavar="I/N", help="Only the I-th of N parts of about equal work.")
    ] = None,
    half: Annotated[
        str | None, Option(metavar="tune|test", help="Only one half of the instances.")
    ] = None,
    rerun: Annotated[
        str | None,
        Option(
            metavar="changed",
            help="Where a method's code has changed, its new rows replace the old.",
        ),
    ] = None,
    certify: Annotated[
        bool | None, Option(help="Check the proof of each run's bound, and set `certified`.")
    ] = None,
    keep_certificates: Annotated[
        bool | None, Option(help="Certify, and keep the proofs in certificates/.")
    ] = None,
    trust_code: Annotated[
        bool, Option("--trust-code", help="Run code that only a folder's manifest holds.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only show what is done and left.")] = False,
    *,
    reading: ReadingFlags,
    rules: RuleFlags,
    trials: TrialFlags,
) -> None:
    """Run a batch on every core. The same command again runs only what is missing or failed."""
    from ffp.cli.dashboard import watching
    from ffp.cli.scoreboard import Scoreboard
    from ffp.results.manifest import MANIFEST_FILE
    from ffp.runner.batch import plan_of, run_plan

    files = [p for p in paths if p.lower().endswith(".toml") or Path(p).name == MANIFEST_FILE]
    if len(files) > 1:
        raise InputError("run one experiment file at a time")
    keys = {
        "instances": [path for path in paths if path not in files] or None,
        "firefighters": firefighters,
        "methods": method,
        "time_limit": time_limit,
        "seeds": seeds,
        "params": shared.settings_from(settings) or None,
        "solver": solver,
        "out": out,
        "cores": cores,
        "cores_per_run": cores_per_run,
        "memory_limit": memory_limit,
        "start": start or None,
        "skip": skip or None,
        "shard": shard,
        "half": half,
        "rerun": rerun,
        "certify": certify,
        "keep_certificates": keep_certificates,
        **vars(reading),
        **vars(rules),
        **vars(trials),
    }
    plan = plan_of(Path(files[0]) if files else None, keys, dry_run, trust_code)
    if dry_run:
        _preview(run_plan(plan, address=address, dry_run=True))
        return
    scoreboard = Scoreboard(plan)
    with watching(scoreboard) as watch:
        batch = run_plan(plan, address=address, watch=watch)
    say()
    console().print(scoreboard.summary())
    say(f"\n{_outcome(batch)} Results are in {batch.folder}")
    if batch.interrupted:
        complain("Interrupted. Run the same command again to resume.")
        raise Exit(130)
    if batch.failed:
        complain("The `error` column and logs/ say why runs failed. The same command tries again.")
        raise Exit(1)


def _outcome(batch: "Batch") -> str:
    import time

    if not batch.runs:
        return "Nothing to run: no run is left of the experiment."
    if not batch.todo:
        return f"Nothing to run: all {batch.skipped:,} runs were done before."
    text = f"{counted(batch.finished, 'run')} in {duration(time.monotonic() - batch.started)}"
    for count, what in (
        (batch.failed, "failed"),
        (batch.skipped, "done before"),
        (len(batch.todo) - batch.finished, "left"),
    ):
        text += f", {count:,} {what}" if count else ""
    return text + "."


def _preview(batch: "Batch") -> None:
    from collections import Counter

    planned = Counter(run.variant.name for run in batch.runs)
    left = Counter(run.variant.name for run in batch.todo)
    rows = [(name, count, count - left[name], left[name]) for name, count in planned.items()]
    console().print(table("", ("method", "runs", "done", "left"), rows))
    say(
        f"\n{counted(len(batch.runs), 'run')}: {batch.skipped:,} done, {len(batch.todo):,} left. "
        f"At worst {duration(batch.worst_case_seconds())}, with {batch.slots} at a time."
    )
    if batch.todo:
        hours, longest = batch.core_hours(), duration(batch.todo[0].time_limit)
        shown = f"{hours:,.1f}" if hours >= 1 else f"{hours:.2g}"
        say(f"That is at most {shown} core-hours, and no run has more than {longest}.")
    if batch.solver:
        say(f"The solver would be {batch.solver}.")
    say(f"Results would go to {batch.folder}")
