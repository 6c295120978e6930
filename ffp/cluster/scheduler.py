"""Keeping a coordinator on every free core of the cluster, and a run on every coordinator."""

import math
import pickle
import time
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import ray

from ffp.cluster.builders import release, reserve
from ffp.cluster.coordinator import Coordinator
from ffp.cluster.nodes import Nodes
from ffp.cluster.session import cause_of, is_out_of_memory
from ffp.cluster.state import Active, Batch, Heartbeat, Node
from ffp.errors import FFPError, InputError
from ffp.execution.progress import Cost, Progress
from ffp.execution.rows import result_of
from ffp.execution.supervision import Crashed, Outcome
from ffp.framework.registry import load_method
from ffp.planning.run import Run
from ffp.version import __version__

MAX_ATTEMPTS = 3
_WAIT_SECONDS = 0.1
_SURVEY_SECONDS = 1.0
_SILENCE_SECONDS = 60  # after which a coordinator is given up
_GROWING_SECONDS = 600  # that a cluster may take to get the cores of one run
_HEARTBEATS_PER_SECOND = 100


@dataclass(eq=False)
class _Slot:
    actor: Any
    group: Any = None  # the reserved cores of a run that is spread over nodes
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
        self._queue, self._expects_more = deque[Run](), True
        self._slots: list[_Slot] = []
        self._calls: dict[Any, _Slot] = {}
        self._attempts: Counter[str] = Counter()
        self._failed_starts, self._has_room = 0, True
        self._nodes, self._given_up = Nodes(), list[Outcome]()
        self._on_one_node: list[str] = []  # the names of those whose runs cannot be spread
        self._spread = False  # whether each run takes its cores from several nodes
        self._lack: str | None = None  # what the cluster needs before any run can go
        self._sufficed_at = time.monotonic()
        self._actor: Any = ray.remote(Coordinator)
        self._surveyed_at = -math.inf

    def submit(self, runs: Sequence[Run], expects_more: bool) -> None:
        """While it `expects_more`, coordinators that have nothing to do are kept."""
        self._queue += runs
        self._expects_more = expects_more
        for name, variant in {run.variant.name: run.variant for run in runs}.items():
            if self._cores_per_run > 1 and not load_method(variant.method).spreads:
                self._on_one_node.append(name)
        if runs:
            self._survey()

    def step(self) -> list[Outcome]:
        """Wait a moment, and return the runs that have ended."""
        if time.monotonic() - self._surveyed_at > _SURVEY_SECONDS:
            self._survey()
        ready: list[Any] = []
        if not self._calls:
            time.sleep(_WAIT_SECONDS)
        elif ray.wait(list(self._calls), timeout=_WAIT_SECONDS)[0]:
            ready = ray.wait(list(self._calls), num_returns=len(self._calls), timeout=0)[0]
        results, self._given_up = self._given_up, []
        results += [result for call in ready if (result := self._answered(call)) is not None]
        for slot in list(self._slots):
            if slot.node and slot.run is None:
                self._assign(slot)
        self._batch.active = [Active(s.run, s.node, s.heartbeat) for s in self._slots if s.run]
        self._batch.waiting_for = self._lack
        if not self._lack and not self._batch.active and not results:
            self._batch.waiting_for = (
                "workers to start" if self._has_room else "workers or free cores"
            )
        return results

    def close(self) -> None:
        for slot in list(self._slots):
            self._remove(slot)
        self._nodes.close()
        self._batch.active, self._batch.waiting_for = [], None

    def _survey(self) -> None:
        """Follow nodes that join and leave, and give up on coordinators that have gone silent."""
        for node in self._nodes.look():
            self._follow(node)
        self._batch.nodes, sizes = self._nodes.all, self._nodes.sizes
        self._fit_runs_to(sizes)
        capacity = sum(
            size // self._cores_per_run for size in ([sum(sizes)] if self._spread else sizes)
        )
        if not self._batch.active:
            self._has_room = ray.available_resources().get("CPU", 0) >= self._cores_per_run
        # Coordinators that do not fit yet wait in Ray's queue, where an autoscaler sees them.
        wanted = max(1, capacity if self._cores is None else self._cores // self._cores_per_run)
        self._batch.slots = min(wanted, capacity)
        busy = sum(slot.run is not None for slot in self._slots)
        for _ in range(min(wanted, busy + len(self._queue)) - len(self._slots)):
            self._add_slot()
        self._surveyed_at = time.monotonic()
        for call, slot in self._calls.items():
            silent = slot.run and self._surveyed_at - slot.heard_at > _SILENCE_SECONDS
            if silent and not ray.wait([call], timeout=1)[0]:  # or was it the driver that stalled?
                ray.kill(slot.actor)

    def _fit_runs_to(self, sizes: list[int]) -> None:
        """Nodes may be slow to come, as under SLURM or an autoscaler, so this is judged anew."""
        wanted, largest = self._cores_per_run, max(sizes, default=0)
        # Without any node yet, single cores are what an autoscaler can surely provide.
        spread = max(1, largest) < wanted and not self._on_one_node
        if spread != self._spread:
            self._spread = spread
            for slot in [slot for slot in self._slots if not slot.node]:
                self._remove(slot)
        if wanted == 1 or (sum(sizes) if spread else largest) >= wanted:
            self._lack, self._sufficed_at = None, time.monotonic()
            return
        self._lack = f"{wanted} cores for a run (the cluster has {sum(sizes)})"
        if self._on_one_node:
            needs = f"{wanted} cores on one node for {self._on_one_node[0]}"
            self._lack = f"{needs} (the largest node has {largest})"
        if time.monotonic() - self._sufficed_at > _GROWING_SECONDS:
            cause = f"waited {_GROWING_SECONDS} s in vain for {self._lack}"
            raise InputError(f"{cause}. Lower --cores-per-run.")

    def _follow(self, node: Node) -> None:
        """Ray may take a minute longer to give a lost node up, so its runs do not wait for that."""
        if node.alive:
            self._batch.news.append(f"The host {node.host} has joined.")
            return
        self._batch.news.append(f"The host {node.host} is lost. Any run of its own is tried again.")
        for slot in [slot for slot in self._slots if slot.node in (node.id, "")]:
            self._remove(slot)
            if slot.run is not None:
                outcome = self._ended(slot, Crashed(f"its host {node.host} was lost"))
                self._given_up += filter(None, [outcome])

    def _add_slot(self) -> None:
        options: dict[str, Any] = {"num_cpus": 0 if self._spread else self._cores_per_run}
        if lost := self._nodes.lost:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(sorted(lost))})"}
        group = reserve(self._cores_per_run) if self._spread else None
        actor = self._actor.options(**options).remote(
            self._cores_per_run, group, self._memory_limit
        )
        self._slots.append(slot := _Slot(actor, group))
        self._calls[actor.hello.remote()] = slot

    def _remove(self, slot: _Slot) -> None:
        ray.kill(slot.actor)
        release(slot.group)
        self._slots.remove(slot)
        self._calls = {call: each for call, each in self._calls.items() if each is not slot}

    def _patience(self) -> float:
        """Seconds between heartbeats. On a large cluster they must not swamp the driver."""
        return min(max(0.4, len(self._slots) / _HEARTBEATS_PER_SECOND), _SILENCE_SECONDS / 4)

    def _assign(self, slot: _Slot) -> None:
        if not self._queue:
            if not self._expects_more:
                self._remove(slot)  # frees its cores for others on a shared cluster
            return
        slot.run, slot.heartbeat = self._queue.popleft(), Heartbeat()
        slot.heard_at = time.monotonic()
        self._calls[slot.actor.begin.remote(pickle.dumps(slot.run), self._patience())] = slot

    def _answered(self, call: Any) -> Outcome | None:
        slot = self._calls.pop(call)
        slot.heard_at = time.monotonic()
        try:
            answer = ray.get(call)
        except ray.exceptions.RayError as error:
            self._remove(slot)
            answer = Crashed(f"its worker or node died: {cause_of(error)}")
            answer.for_memory = is_out_of_memory(error)
        if slot.run is None:
            self._greeted(slot, answer)
            return None
        if isinstance(answer, Heartbeat):
            slot.heartbeat = answer
            self._calls[slot.actor.report.remote(self._patience())] = slot
            return None
        return self._ended(slot, answer)

    def _ended(self, slot: _Slot, answer: Outcome | Crashed) -> Outcome | None:
        """None if the run is to be tried again."""
        run, slot.run = slot.run, None
        assert run is not None
        attempts = self._attempts.pop(run.run_id, 0) + 1
        if isinstance(answer, Crashed):
            lost = result_of(run, Progress(), Cost(seconds=slot.heartbeat.seconds), str(answer))
            answer = Outcome(lost, crashed=True)
        result = replace(answer.result, attempts=attempts, host=slot.host, node=slot.node)
        if answer.crashed:
            if attempts < MAX_ATTEMPTS:
                self._attempts[run.run_id] = attempts
                self._queue.appendleft(run)
                return None
            result = replace(result, error=f"{result.error} (tried {attempts} times)")
        return Outcome(result, answer.printed, certificate=answer.certificate)

    def _greeted(self, slot: _Slot, answer: tuple[str, str, str] | Crashed) -> None:
        if isinstance(answer, Crashed):
            self._failed_starts += 1
            working = any(other.node for other in self._slots)
            if not working and self._failed_starts >= MAX_ATTEMPTS * max(1, self._batch.slots):
                hint = f"Is ffp {__version__} installed on every node? "
                hint = "" if answer.for_memory else hint
                raise FFPError(f"no worker could start. {hint}The last attempt failed as {answer}")
            return
        self._failed_starts = 0
        version, slot.host, slot.node = answer
        if version != __version__:
            raise InputError(
                f"version mismatch: the node {slot.host} has ffp {version}, and this is "
                f"{__version__}. Install the same version everywhere."
            )
