"""Running an experiment: skip what is done, feed the rest to Ray, and store each row."""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Unpack

from ffp.cluster.builders import check_local_cores
from ffp.cluster.session import is_joined, ray_session
from ffp.cluster.state import Batch
from ffp.errors import InputError, StorageError
from ffp.execution.interrupts import stop_on_signal
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.keywords import BatchKeywords, Location
from ffp.planning.experiment import Experiment
from ffp.planning.experiment_file import load_experiment
from ffp.planning.finished_earlier import plan_unless_finished
from ffp.planning.plan import Plan
from ffp.planning.quantities import available_cores, memory_bytes
from ffp.planning.resuming import last_setting, remaining
from ffp.problem.rule_options import RuleOptions, TrialOptions
from ffp.results.certificates import keep_certificate
from ffp.results.graphs import add_graphs
from ffp.results.logs import with_log
from ffp.results.manifest import MANIFEST_FILE, describe_invocation
from ffp.results.result import Result
from ffp.results.store import Store, open_store
from ffp.results.todo import write_todo
from ffp.support.declarations import with_keywords

# Called several times a second with the batch, and the runs that ended since the last call.
Watcher = Callable[[Batch, list[Result]], None]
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
        methods: Names, functions, or tables with `method`, `name` and `params`; `auto` by default.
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
        skip: `"twins"`, or what `start` shows to be `"proved"`, `"certified"` or `"open"`.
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
    experiment = plan.experiment
    cores = experiment.cores or available_cores()
    local = not is_joined(address)
    if local and not dry_run:  # which may size a job for another machine
        check_local_cores(cores)
    if (local or experiment.cores) and experiment.cores_per_run > cores:
        raise InputError(
            f"a run needs {experiment.cores_per_run} cores, and only {cores} are to be had. "
            "Lower --cores-per-run."
        )

    def left() -> Batch:
        rest = remaining(plan.runs, plan.folder, experiment.rerun)
        slots = max(1, cores // experiment.cores_per_run)
        batch = Batch(plan.name, plan.folder, rest.planned, rest.runs, plan.solver, slots)
        batch.changed = rest.changed
        return batch

    if dry_run:
        return left()
    watch = watch or (lambda *_: None)
    invocation = describe_invocation(plan.resolved(), plan.folder)
    with stop_on_signal() as stop, open_store(plan.folder, invocation) as store:
        in_trials = (run.instance for run in plan.runs if run.instance.drawn)
        add_graphs(plan.folder, chain((loaded.instance for loaded in plan.instances), in_trials))
        batch = left()
        if experiment.shard and last_setting(plan.folder, "digest") != plan.digest:
            store.record_invocation()  # `combine` must know of a shard that adds no row
        if batch.todo or not plan.runs:
            write_todo(plan.folder, [run.definition() for run in batch.todo])
        batch.waiting_for = ("Ray to start" if local else "the cluster") if batch.todo else None
        watch(batch, [])
        try:
            if batch.todo and not stop.is_set():
                needed = min(cores, len(batch.todo) * experiment.cores_per_run)
                with ray_session(address, needed, (each.instance for each in plan.instances)):
                    _drive(plan, batch, store, watch, stop, needed if local else experiment.cores)
        except KeyboardInterrupt:
            stop.set()
        except Exception as error:
            # A signal to the whole group takes Ray's processes down too, which is no news.
            if isinstance(error, StorageError) or not stop.is_set():
                raise
        batch.interrupted = stop.is_set() and batch.finished < len(batch.todo)
    return batch


def _drive(
    plan: Plan, batch: Batch, store: Store, watch: Watcher, stop: threading.Event, cores: int | None
) -> None:
    from ffp.cluster.scheduler import Scheduler

    limit = plan.experiment.memory_limit
    memory = None if limit is None else memory_bytes(limit)
    scheduler = Scheduler(batch, cores, plan.experiment.cores_per_run, memory)
    try:
        while batch.finished < len(batch.todo) and not stop.is_set():
            outcomes = scheduler.step()
            for outcome in outcomes:
                keep_certificate(plan.folder, outcome.result.run_id, outcome.certificate)
            results = [with_log(plan.folder, each.result, each.printed) for each in outcomes]
            store.add(results)
            for result in results:
                batch.record(result)
            store.running.update(each.run.run_id for each in batch.active)
            watch(batch, results)
        store.flush()
    finally:
        batch.waiting_for = None
        scheduler.close()
