"""Keeping a coordinator on every free core of the cluster, and a run on every coordinator."""

import pickle
import time
from collections import Counter, deque
from dataclasses import dataclass, field, replace
from typing import Any

import ray

from ffp.cluster.coordinator import Coordinator
from ffp.cluster.state import Active, Batch, Heartbeat, Node
from ffp.errors import FFPError, InputError
from ffp.execution.supervision import Crashed
from ffp.planning.run import Cost, Progress, Run
from ffp.results.result import Result
from ffp.version import __version__

MAX_ATTEMPTS = 3
_WAIT_SECONDS = 0.1
_SURVEY_SECONDS = 1.0
_SILENCE_SECONDS = 60  # after which a coordinator is given up
_HEARTBEATS_PER_SECOND = 100


@dataclass(eq=False)
class _Slot:
    actor: Any
    node: str = ""  # empty until the coordinator has answered
    host: str = ""
    run: Run | None = None
    heartbeat: Heartbeat = field(default_factory=Heartbeat)
    heard_at: float = 0.0


class Scheduler:
    def __init__(
        self, batch: Batch, cores: int | None, cores_per_run: int, memory_limit: int | None
    ) -> None:
        """`cores` caps the cores used; without it, all that the cluster has at any time."""
        self._batch, self._cores, self._cores_per_run = batch, cores, cores_per_run
        self._memory_limit = memory_limit
        self._actor = ray.remote(Coordinator).options(num_cpus=cores_per_run)
        self._queue = deque(batch.todo)
        self._slots: list[_Slot] = []
        self._calls: dict[Any, _Slot] = {}
        self._attempts: Counter[str] = Counter()
        self._failed_starts = 0
        self._survey()
        largest = max((node.cores for node in batch.nodes if node.alive), default=0)
        if 0 < largest < cores_per_run:
            raise InputError(
                f"a run needs {cores_per_run} cores on one node, and the largest node has "
                f"{largest}. Lower --cores-per-run."
            )

    def step(self) -> list[Result]:
        """Wait a moment, and return the runs that have ended."""
        if time.monotonic() - self._surveyed_at > _SURVEY_SECONDS:
            self._survey()
        ready: list[Any] = []
        if not self._calls:
            time.sleep(_WAIT_SECONDS)
        elif ray.wait(list(self._calls), timeout=_WAIT_SECONDS)[0]:
            ready = ray.wait(list(self._calls), num_returns=len(self._calls), timeout=0)[0]
        results = [result for call in ready if (result := self._answered(call)) is not None]
        for slot in list(self._slots):
            if slot.node and slot.run is None:
                self._assign(slot)
        self._batch.active = [Active(s.run, s.node, s.heartbeat) for s in self._slots if s.run]
        return results

    def close(self) -> None:
        for slot in self._slots:
            ray.kill(slot.actor)
        self._batch.active = []

    def _survey(self) -> None:
        """Follow nodes that join and leave, and give up on coordinators that have gone silent."""
        self._batch.nodes = [
            Node(
                n["NodeID"], n["NodeManagerHostname"], int(n["Resources"].get("CPU", 0)), n["Alive"]
            )
            for n in ray.nodes()
        ]
        alive = [node for node in self._batch.nodes if node.alive]
        capacity = sum(node.cores // self._cores_per_run for node in alive)
        # Coordinators that do not fit yet wait in Ray's queue, where an autoscaler sees them.
        wanted = max(1, capacity if self._cores is None else self._cores // self._cores_per_run)
        self._batch.slots = min(wanted, capacity)
        busy = sum(slot.run is not None for slot in self._slots)
        for _ in range(min(wanted, busy + len(self._queue)) - len(self._slots)):
            slot = _Slot(self._actor.remote(self._cores_per_run, self._memory_limit))
            self._slots.append(slot)
            self._calls[slot.actor.hello.remote()] = slot
        self._surveyed_at = time.monotonic()
        for call, slot in self._calls.items():
            silent = slot.run and self._surveyed_at - slot.heard_at > _SILENCE_SECONDS
            if silent and not ray.wait([call], timeout=1)[0]:  # or was it the driver that stalled?
                ray.kill(slot.actor)

    def _patience(self) -> float:
        """Seconds between heartbeats. On a large cluster they must not swamp the driver."""
        return min(max(0.4, len(self._slots) / _HEARTBEATS_PER_SECOND), _SILENCE_SECONDS / 4)

    def _assign(self, slot: _Slot) -> None:
        if not self._queue:
            ray.kill(slot.actor)  # frees its cores for others on a shared cluster
            self._slots.remove(slot)
            return
        slot.run, slot.heartbeat = self._queue.popleft(), Heartbeat()
        slot.heard_at = time.monotonic()
        self._calls[slot.actor.begin.remote(pickle.dumps(slot.run), self._patience())] = slot

    def _answered(self, call: Any) -> Result | None:
        slot = self._calls.pop(call)
        slot.heard_at = time.monotonic()
        try:
            answer = ray.get(call)
        except ray.exceptions.RayError as error:
            ray.kill(slot.actor)
            self._slots.remove(slot)
            answer = Crashed(f"its worker or node died: {' '.join(str(error).split())[-600:]}")
        if slot.run is None:
            self._greeted(slot, answer)
            return None
        if isinstance(answer, Heartbeat):
            slot.heartbeat = answer
            self._calls[slot.actor.report.remote(self._patience())] = slot
            return None
        run, slot.run = slot.run, None
        attempts = self._attempts.pop(run.run_id, 0) + 1
        if isinstance(answer, Crashed):
            if attempts < MAX_ATTEMPTS:
                self._attempts[run.run_id] = attempts
                self._queue.appendleft(run)
                return None
            error_text = f"{answer} (tried {attempts} times)"
            answer = run.result(Progress(), Cost(seconds=slot.heartbeat.seconds), error_text)
        return replace(answer, attempts=attempts, host=slot.host, node=slot.node)

    def _greeted(self, slot: _Slot, answer: tuple[str, str, str] | Crashed) -> None:
        if isinstance(answer, Crashed):
            self._failed_starts += 1
            working = any(other.node for other in self._slots)
            if not working and self._failed_starts >= MAX_ATTEMPTS * max(1, self._batch.slots):
                raise FFPError(
                    f"no worker could start. Is ffp {__version__} installed on every node? "
                    f"The last attempt failed as {answer}"
                )
            return
        self._failed_starts = 0
        version, slot.host, slot.node = answer
        if version != __version__:
            raise InputError(
                f"version mismatch: the node {slot.host} has ffp {version}, and this is "
                f"{__version__}. Install the same version everywhere."
            )
