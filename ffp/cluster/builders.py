"""`context.map` on several cores: builder actors, which are replaced if they die."""

import os
import pickle
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psutil

from ffp.cluster.session import cause_of, is_joined, ray_session
from ffp.errors import FFPError, InputError
from ffp.execution.mapping import Tick, pack, unpack_answers
from ffp.execution.supervision import Crashed
from ffp.framework.user_code.pickling import by_value
from ffp.framework.waits import Wait, compiling_on
from ffp.planning.quantities import available_cores
from ffp.planning.run import Run
from ffp.problem.instance import Instance

_MOST_LOSSES = 3  # of one task, or of one builder while it starts


class Builders:
    """On this node they reserve no cores: whoever makes them holds all of the run's. A `group` has
    them all at once, on any nodes. Either way, runs cannot deadlock by each holding a few."""

    def __init__(self, count: int, group: Any = None) -> None:
        import ray

        self._node = ray.get_runtime_context().get_node_id()
        self._group = group
        self._actors = [self._new_actor(place) for place in range(count)]
        self._preparing: dict[Any, int] = {}
        self._compiling: dict[int, str] = {}  # the hosts of those that are
        self._failed_starts: Counter[int] = Counter()
        self._local_pids: dict[int, int] = {}
        self._run, self._printed = b"", list[str]()
        self.cpu_seconds = 0.0

    @property
    def pids(self) -> list[int]:
        return list(self._local_pids.values())

    def printed(self) -> bytes:
        text, self._printed = "".join(self._printed), []
        return text.encode()

    def prepare(
        self, run: Run, tick: Tick = lambda: None, tell: Callable[[Wait], None] = lambda _: None
    ) -> None:
        import ray

        self._run, self._printed, self.cpu_seconds = pickle.dumps(run), [], 0.0
        actors = enumerate(self._actors)
        self._preparing = {actor.prepare.remote(self._run, False): place for place, actor in actors}
        while self._preparing:
            for reference in ray.wait(list(self._preparing), timeout=0.1)[0]:
                self._prepared(reference)
                if self._compiling:
                    tell(compiling_on(self._compiling.values()))
            tick()

    def call(self, function: bytes, tasks: list[bytes], tick: Tick = lambda: None) -> list[bytes]:
        """Each task goes to the first builder that is free, and to another if that one dies."""
        import ray

        waiting, answers = deque(range(len(tasks))), [b""] * len(tasks)
        busy, losses = dict[Any, tuple[int, int]](), Counter[int]()
        while busy or waiting:
            taken = {*self._preparing.values(), *(place for _, place in busy.values())}
            for place, actor in enumerate(self._actors):
                if waiting and place not in taken:
                    index = waiting.popleft()
                    busy[actor.call.remote(function, tasks[index])] = index, place
            for reference in ray.wait([*busy, *self._preparing], timeout=0.05)[0]:
                if reference in self._preparing:
                    self._prepared(reference)
                    continue
                index, place = busy.pop(reference)
                try:
                    answers[index], cpu, printed = ray.get(reference)
                except ray.exceptions.RayError as error:
                    losses[index] += 1
                    self._replace(place, error, losses[index])
                    waiting.appendleft(index)
                else:
                    self.cpu_seconds += cpu
                    self._printed.append(printed)
            tick()
        return answers

    def __call__(self, function: Callable[[Instance, Any], Any], tasks: Sequence[Any]) -> list[Any]:
        """For a method in this process."""
        answers = self.call(by_value(function), list(map(pack, tasks)))
        os.write(2, self.printed())
        return unpack_answers(answers)

    def kill(self) -> None:
        import ray

        for actor in self._actors:
            ray.kill(actor)

    def _new_actor(self, place: int) -> Any:
        import ray
        from ray.util import scheduling_strategies as strategies

        from ffp.cluster.builder import Builder  # with the compiler, which a coordinator can spare

        where: Any = strategies.NodeAffinitySchedulingStrategy(self._node, soft=False)
        if self._group is not None:
            where = strategies.PlacementGroupSchedulingStrategy(self._group, place)
        cores = int(self._group is not None)
        return ray.remote(Builder).options(num_cpus=cores, scheduling_strategy=where).remote()

    def _prepared(self, reference: Any) -> None:
        import ray

        place = self._preparing.pop(reference)
        self._compiling.pop(place, None)
        try:
            node, pid, compiling_on = ray.get(reference)
        except ray.exceptions.RayError as error:
            self._failed_starts[place] += 1
            self._replace(place, error, self._failed_starts[place])
            return
        self._failed_starts[place] = 0
        if compiling_on is not None:
            self._compiling[place] = compiling_on
            self._preparing[self._actors[place].prepare.remote(self._run, True)] = place
        elif node == self._node:
            self._local_pids[place] = pid

    def _replace(self, place: int, error: Exception, losses: int) -> None:
        import ray

        if losses >= _MOST_LOSSES:
            raise Crashed(f"a builder died {losses} times: {cause_of(error)}")
        ray.kill(self._actors[place])
        self._local_pids.pop(place, None)
        self._actors[place] = self._new_actor(place)
        self._preparing[self._actors[place].prepare.remote(self._run, True)] = place


def reserve(cores: int) -> Any:
    """Only the driver may call this. Ray frees the cores when the job ends, or at `release`."""
    import ray

    return ray.util.placement_group([{"CPU": 1}] * cores)


def release(group: Any) -> None:
    import ray

    if group is not None:
        ray.util.remove_placement_group(group)


def check_local_cores(cores: int) -> None:
    """Each core is a process of a few hundred megabytes, so a typing slip must not start 1000."""
    if not _fit_here(cores):
        raise InputError(f"{cores} cores were asked for, and this machine has {available_cores()}")


def _fit_here(cores: int) -> bool:
    return cores <= max(8, 2 * (psutil.cpu_count() or 1))


@contextmanager
def builders_for(run: Run, spreads: bool = False, address: str | None = None) -> Iterator[Builders]:
    """For one run that is driven from this process. They are not yet prepared."""
    joined = is_joined(address)
    if not joined:
        check_local_cores(run.cores)
    with ray_session(address, run.cores, [run.instance]):
        import ray

        here = ray.get_runtime_context().get_node_id()
        cores = {n["NodeID"]: n["Resources"].get("CPU", 0) for n in ray.nodes() if n["Alive"]}
        waits_for_nodes = address is not None and not _fit_here(run.cores)
        has_cores = run.cores <= sum(cores.values()) or waits_for_nodes
        spread = joined and spreads and cores[here] < run.cores and has_cores
        if not spread:
            check_local_cores(run.cores)
        group = reserve(run.cores) if spread else None
        builders = Builders(run.cores, group)
        try:
            yield builders
        except Crashed as crash:
            raise FFPError(str(crash)) from None
        finally:
            builders.kill()
            release(group)
