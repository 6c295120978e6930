"""Running an experiment: all its runs are planned, and handed to a runner at once."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Unpack

from ffp.cluster.state import Batch
from ffp.errors import InputError
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.keywords import BatchKeywords, Location
from ffp.planning.experiment import Experiment
from ffp.planning.experiment_file import load_experiment
from ffp.planning.finished_earlier import plan_unless_finished
from ffp.planning.plan import Plan
from ffp.planning.resuming import remaining
from ffp.problem.rule_options import RuleOptions, TrialOptions
from ffp.results.manifest import MANIFEST_FILE
from ffp.runner.feeding import Watcher, empty_batch, open_runner
from ffp.support.declarations import with_keywords

Numbers = int | str | Iterable[int]  # as in 2, "1-10", "2,4" or [2, 4]
Entries = str | Mapping[str, Any] | Sequence[Any] | object  # one entry, or a list of them


@with_keywords(FireOptions, ReadOptions, RuleOptions, TrialOptions)
def run_experiment(
    experiment: str | PathLike[str] | None = None,
    *,
    address: str | None = None,
    dry_run: bool = False,
    trust_code: bool = False,
    watch: Watcher | None = None,
    instances: Entries | None = None,
    firefighters: Numbers | None = None,
    methods: Entries | None = None,
    params: Mapping[str, Any] | None = None,
    time_limit: float | str | None = None,
    seeds: Numbers | None = None,
    solver: str | None = None,
    cores: int | None = None,
    cores_per_run: int | None = None,
    memory_limit: str | None = None,
    name: str | None = None,
    out: Location | None = None,
    start: Location | Sequence[Location] | None = None,
    skip: str | Sequence[str] | None = None,
    shard: str | None = None,
    half: Literal["tune", "test"] | None = None,
    rerun: Literal["changed"] | None = None,
    certify: bool | None = None,
    keep_certificates: bool | None = None,
    **options: Unpack[BatchKeywords],
) -> Batch:
    """Run a batch on every core, or on a Ray cluster, and store a row for each run.

    There is a run for each instance, D, method, seed and trial. Only those that are missing from
    the folder, or that failed, are run. The keywords from `instances` on are the keys of an
    experiment file: they override the file, or stand in for it. Its other spellings serve too,
    such as `D` and `method`. A list of values for a rule such as `budget` or `save` is swept.

    Args:
        experiment: A TOML file; or a folder's `manifest.json`, to run that again into `out`.
        address: `"HOST:PORT"` or `"auto"`, to join a Ray cluster.
        dry_run: Whether only to work out what is done and what is left.
        trust_code: Whether to run the code of methods that only that manifest holds.
        watch: Called several times a second with the `Batch` and the results since its last call.
        instances: Files, folders and globs, graphs, or tables such as `{"generate": "tree", "n":
            50}`.
        firefighters: The values of D.
        methods: Names, functions, or tables with `method` or `command`, `name` and `params`;
            `auto` by default.
        params: For every method that has them. A list of values is swept.
        time_limit: Seconds for each run, or `"n/K"`; 10 by default.
        seeds: For the methods.
        solver: `"auto"`, `"cpsat"` or `"gurobi"`.
        cores: How many to use in all; by default all that there are.
        cores_per_run: How many each run has; 1 by default.
        memory_limit: For each run, as in `"8GB"`.
        name: Of the experiment.
        out: The result folder; by default `outputs/NAME`.
        start: Result folders, records or solution files whose best strategies the runs begin from.
        skip: `"twins"`, or what is `"proved"`, `"certified"` or `"open"`: by `start`, or else by
            the table of best known values.
        shard: `"I/N"` runs the I-th of N parts of about equal work.
        half: One half of the instances, to tune on or to test on.
        rerun: The runs of a method whose code has changed are always repeated. With `"changed"`,
            their new rows replace the old ones, which otherwise stay.
        certify: Whether to check the proof of each run's bound.
        keep_certificates: Whether also to keep those proofs.
        **options: The fires, how graphs are read, and the rules.

    Returns:
        The batch, which can be passed to `load_results` and `write_report`.

    Raises:
        InputError: Before any run starts, if some part of the experiment cannot be run.
        KeyboardInterrupt: On Ctrl-C. Finished rows are kept.

    Examples:
        >>> grids = {"generate": "grid", "side": [3, 5]}
        >>> batch = ffp.run_experiment(instances=grids, methods=["greedy"], out="outputs/grids")
        >>> len(batch.runs), batch.failed
        (2, 0)
    """
    keys = {key: value for key, value in locals().items() if key in Experiment.model_fields}
    keys |= options
    plan = plan_of(None if experiment is None else Path(experiment), keys, dry_run, trust_code)
    batch = run_plan(plan, address=address, dry_run=dry_run, watch=watch)
    if batch.interrupted:
        raise KeyboardInterrupt
    return batch


def plan_of(
    path: Path | None, keys: Mapping[str, Any], dry_run: bool = False, trust_code: bool = False
) -> Plan:
    if path is not None and path.name == MANIFEST_FILE:
        from ffp.planning.repeating import plan_again

        return plan_again(path.parent, keys, dry_run, trust_code)
    if trust_code:
        raise InputError("--trust-code has no effect unless a folder's manifest.json is run.")
    return plan_unless_finished(*load_experiment(path, keys))


def run_plan(
    plan: Plan, *, address: str | None = None, dry_run: bool = False, watch: Watcher | None = None
) -> Batch:
    if dry_run:  # which may size a job for another machine
        batch = empty_batch(plan, address)
        batch.extend(remaining(plan.runs, plan.folder, plan.experiment.rerun))
        return batch
    with open_runner(plan, address, watch) as runner:
        runner.submit(plan.runs, is_last=True)
        for _ in runner.results():
            pass
    return runner.batch
