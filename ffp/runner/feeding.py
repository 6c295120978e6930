"""A runner that is fed: runs are handed in, and their rows taken out, while Ray stays up."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from ffp.cluster.builders import check_local_cores
from ffp.cluster.session import is_joined, ray_session
from ffp.cluster.state import Batch
from ffp.errors import InputError, StorageError
from ffp.execution.interrupts import stop_on_signal
from ffp.planning.plan import Plan
from ffp.planning.quantities import available_cores, memory_bytes
from ffp.planning.resuming import Holdings, last_setting, remaining
from ffp.planning.run import Run
from ffp.results.certificates import keep_certificate
from ffp.results.graphs import add_graphs
from ffp.results.logs import with_log
from ffp.results.manifest import describe_invocation
from ffp.results.result import Result
from ffp.results.store import Store, open_store
from ffp.results.todo import write_todo

if TYPE_CHECKING:
    from ffp.cluster.scheduler import Scheduler

_SECONDS_BETWEEN_LISTS = 5  # of what is to do, while runs keep coming
# Called several times a second with the batch, and the runs that ended since the last call.
Watcher = Callable[[Batch, list[Result]], None]


def empty_batch(plan: Plan, address: str | None) -> Batch:
    experiment = plan.experiment
    cores = experiment.cores or available_cores()
    if (experiment.cores or not is_joined(address)) and experiment.cores_per_run > cores:
        raise InputError(
            f"a run needs {experiment.cores_per_run} cores, and only {cores} are to be had. "
            "Lower --cores-per-run."
        )
    slots = max(1, cores // experiment.cores_per_run)
    return Batch(plan.name, plan.folder, [], [], plan.solver, slots)


class Runner:
    """Its plan gives the folder, the cores and the limits. Only runs that are submitted are run."""

    def __init__(
        self,
        plan: Plan,
        batch: Batch,
        store: Store,
        address: str | None,
        watch: Watcher,
        stop: threading.Event,
    ) -> None:
        self.batch, self.stop, self.resources = batch, stop, ExitStack()
        self._plan, self._store, self._address, self._watch = plan, store, address, watch
        self._is_joined = is_joined(address)  # asked before Ray starts
        self._scheduler: Scheduler | None = None
        self._submitted, self._queued, self._expects_more = set[str](), 0, True
        self._held, self._listed_at = Holdings.by(plan.folder), -math.inf
        self._graphs = {loaded.instance.fingerprint for loaded in plan.instances}  # in the folder

    def submit(self, runs: Sequence[Run], is_last: bool = False) -> list[Run]:
        """Those that were submitted before, or that the folder has, are not run again.

        Returns the new ones, with the ids that they have in the folder.
        After the last, each core is given up as soon as it has nothing to do.
        """
        folder, batch = self._plan.folder, self.batch
        new = {run.run_id: run for run in runs if run.run_id not in self._submitted}
        self._submitted.update(new)
        self._expects_more = not is_last
        graphs = {run.instance.fingerprint: run.instance for run in new.values()}
        if not self._graphs.issuperset(graphs):
            add_graphs(folder, graphs.values())
            self._graphs.update(graphs)
        rest = remaining(list(new.values()), folder, self._plan.experiment.rerun, self._held)
        batch.extend(rest)
        is_due = is_last or time.monotonic() - self._listed_at > _SECONDS_BETWEEN_LISTS
        if is_due and (rest.runs or not batch.runs):
            write_todo(folder, [run.definition() for run in batch.todo])
            self._listed_at = time.monotonic()
        return rest.planned

    def results(self) -> Iterator[Result]:
        """Each as it ends, until none is left or the user interrupts. Submit more at any time."""
        batch = self.batch
        if self._scheduler is None:
            awaited = "the cluster" if self._is_joined else "Ray to start"
            batch.waiting_for = awaited if batch.todo else None
            self._watch(batch, [])
        while batch.finished < len(batch.todo) and not self.stop.is_set():
            yield from self._step()
        self._store.flush()

    def _step(self) -> list[Result]:
        batch, folder = self.batch, self._plan.folder
        scheduler = self._scheduler = self._scheduler or self._started()
        scheduler.submit(batch.todo[self._queued :], self._expects_more)
        self._queued = len(batch.todo)
        outcomes = scheduler.step()
        for outcome in outcomes:
            keep_certificate(folder, outcome.result.run_id, outcome.certificate)
        results = [with_log(folder, each.result, each.printed) for each in outcomes]
        self._store.add(results)
        for result in results:
            batch.record(result)
        self._store.running.update(each.run.run_id for each in batch.active)
        self._watch(batch, results)
        return results

    def _started(self) -> "Scheduler":
        experiment = self._plan.experiment
        cores, each = experiment.cores or available_cores(), experiment.cores_per_run
        if not self._expects_more:
            cores = min(cores, len(self.batch.todo) * each)
        instances = (loaded.instance for loaded in self._plan.instances)
        self.resources.enter_context(ray_session(self._address, cores, instances))
        from ffp.cluster.scheduler import Scheduler  # it imports Ray, which the session sets up

        memory = None if experiment.memory_limit is None else memory_bytes(experiment.memory_limit)
        most = experiment.cores if self._is_joined else cores
        scheduler = Scheduler(self.batch, most, each, memory)
        self.resources.callback(scheduler.close)
        return scheduler


@contextmanager
def open_runner(
    plan: Plan, address: str | None = None, watch: Watcher | None = None
) -> Iterator[Runner]:
    """Ray starts with the first run. Ctrl-C ends the block, and sets `batch.interrupted`."""
    if not is_joined(address):
        check_local_cores(plan.experiment.cores or available_cores())
    batch, invocation = (
        empty_batch(plan, address),
        describe_invocation(plan.resolved(), plan.folder),
    )
    with stop_on_signal() as stop, open_store(plan.folder, invocation) as store:
        add_graphs(plan.folder, (loaded.instance for loaded in plan.instances))
        if plan.experiment.shard and last_setting(plan.folder, "digest") != plan.digest:
            store.record_invocation()  # `combine` must know of a shard that adds no row
        runner = Runner(plan, batch, store, address, watch or (lambda *_: None), stop)
        try:
            with runner.resources:
                yield runner
        except KeyboardInterrupt:
            stop.set()
        except Exception as error:
            # A signal to the whole group takes Ray's processes down too, which is no news.
            if isinstance(error, StorageError) or not stop.is_set():
                raise
        batch.interrupted = stop.is_set() and batch.finished < len(batch.todo)
