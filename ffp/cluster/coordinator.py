"""The Ray actor that takes one run at a time, and is reused between runs.

The method itself runs in a worker process beside the actor. So the actor can always report on it,
and a run that hangs or crashes costs a new process rather than a new actor.
"""

import pickle
import platform
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any

import ray

from ffp.cluster.builders import Builders
from ffp.cluster.state import Heartbeat
from ffp.execution.early_worker import prepare_and_serve
from ffp.execution.supervision import Outcome, Supervision
from ffp.planning.run import Run
from ffp.support.child import Child
from ffp.version import __version__


def _new_worker() -> Child:
    return Child(partial(prepare_and_serve, None), capture=True)


class Coordinator:
    """`begin` and `report` answer when the run ends, or after `patience` with a Heartbeat."""

    def __init__(self, cores: int, group: Any, memory_limit: int | None) -> None:
        self._cores, self._group, self._memory_limit = cores, group, memory_limit
        # Workers die with the thread that started them, and this one lasts as long as the actor.
        self._thread = ThreadPoolExecutor(1)
        self._worker = self._thread.submit(_new_worker).result()
        self._builders: Builders | None = None
        self._supervision: Supervision | None = None
        self._outcome: Future[Outcome] = Future()

    def hello(self) -> tuple[str, str, str]:
        """(ffp's version, host, Ray's id of the node), in types that any version understands."""
        return __version__, platform.node(), ray.get_runtime_context().get_node_id()

    def begin(self, run: bytes, patience: float) -> Heartbeat | Outcome:
        self._supervision = None
        self._outcome = self._thread.submit(self._carry_out, pickle.loads(run))
        return self.report(patience)

    def report(self, patience: float) -> Heartbeat | Outcome:
        if wait([self._outcome], patience).done:
            return self._outcome.result()
        if (supervision := self._supervision) is None:
            return Heartbeat()
        progress = supervision.progress
        return Heartbeat(
            phase=progress.phase,
            saved=progress.saved,
            bound=progress.bound,
            seconds=supervision.seconds,
            score=progress.score,
            score_bound=progress.score_bound,
            waiting=progress.waiting,
            detail=progress.detail,
        )

    def _carry_out(self, run: Run) -> Outcome:
        if not self._worker.alive():
            self._reset()
        if self._cores > 1 and self._builders is None:
            self._builders = Builders(self._cores, self._group)
        supervision = Supervision(
            run, self._worker, self._builders, self._memory_limit, counts_waiting=False
        )
        self._supervision = supervision
        try:
            return supervision.carry_out()
        finally:
            if not supervision.clean:
                self._reset()

    def _reset(self) -> None:
        self._worker.kill()
        self._worker = _new_worker()
        if self._builders is not None:
            self._builders.kill()
            self._builders = None
