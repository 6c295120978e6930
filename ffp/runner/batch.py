"""Running an experiment: skip what is done, feed the rest to Ray, and store each row."""

import threading
import warnings
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from ffp.cluster.builders import check_local_cores
from ffp.cluster.session import is_joined, ray_session
from ffp.cluster.state import Batch
from ffp.errors import InputError, InputWarning, StorageError
from ffp.execution.interrupts import stop_on_signal
from ffp.planning.experiment_file import load_experiment
from ffp.planning.plan import Plan, make_plan
from ffp.planning.quantities import available_cores, memory_bytes
from ffp.planning.resuming import remaining
from ffp.results.certificates import keep_certificate
from ffp.results.graphs import add_graphs
from ffp.results.logs import with_log
from ffp.results.manifest import describe_invocation
from ffp.results.result import Result
from ffp.results.store import Store, open_store

# Called several times a second with the batch, and the runs that ended since the last call.
Watcher = Callable[[Batch, list[Result]], None]


def run_experiment(
    experiment: str | PathLike[str] | None = None,
    *,
    address: str | None = None,
    dry_run: bool = False,
    watch: Watcher | None = None,
    **keys: Any,
) -> Batch:
    """Run an experiment file. `keys` are those of the file: they override it, or stand in for it.

    Only runs that are missing or failed are run. Ctrl-C keeps the finished rows and raises
    KeyboardInterrupt.
    """
    plan = make_plan(*load_experiment(None if experiment is None else Path(experiment), keys))
    batch = run_plan(plan, address=address, dry_run=dry_run, watch=watch)
    if batch.interrupted:
        raise KeyboardInterrupt
    return batch


def run_plan(
    plan: Plan, *, address: str | None = None, dry_run: bool = False, watch: Watcher | None = None
) -> Batch:
    experiment = plan.experiment
    cores = experiment.cores or available_cores()
    local = not is_joined(address)
    if local:
        check_local_cores(cores)
    if (local or experiment.cores) and experiment.cores_per_run > cores:
        raise InputError(
            f"a run needs {experiment.cores_per_run} cores, and only {cores} are to be had. "
            "Lower --cores-per-run."
        )

    def left() -> Batch:
        rest = remaining(plan.runs, plan.folder, experiment.rerun)
        if rest.stale:
            names = ", ".join(dict.fromkeys(run.variant.name for run in rest.stale))
            warnings.warn(
                f"{plan.folder}: the code of {names} has changed since {len(rest.stale):,} of its "
                'runs. --rerun changed (in Python, rerun="changed") repeats them.',
                InputWarning,
                stacklevel=3,
            )
        slots = max(1, cores // experiment.cores_per_run)
        batch = Batch(plan.name, plan.folder, plan.runs, rest.runs, plan.solver, slots)
        batch.changed = len(rest.stale)
        return batch

    if dry_run:
        return left()
    watch = watch or (lambda *_: None)
    invocation = describe_invocation(plan.resolved(), plan.folder)
    with stop_on_signal() as stop, open_store(plan.folder, invocation) as store:
        add_graphs(plan.folder, (loaded.instance for loaded in plan.instances))
        batch = left()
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
            watch(batch, results)
        store.flush()
    finally:
        batch.waiting_for = None
        scheduler.close()
