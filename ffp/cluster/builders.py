"""`context.map` on several cores: builder actors that stay on their run's node."""

import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psutil

from ffp.cluster.session import ray_session
from ffp.errors import InputError
from ffp.execution.execute import warm_up
from ffp.execution.mapping import pack, unpack_answers
from ffp.execution.usage import cpu_seconds
from ffp.methods.registry import load_method
from ffp.planning.run import Run
from ffp.planning.values import available_cores
from ffp.problem.instance import Instance


class Builder:
    """Everything comes and goes as bytes. Ray's own arrays are read-only, and numba would compile
    its kernels again for them."""

    def prepare(self, run: bytes) -> int:
        self._run: Run = pickle.loads(run)
        if self._run.variant.method.module:
            warm_up(self._run, load_method(self._run.variant.method))
        return os.getpid()

    def call(self, function: bytes, task: bytes) -> tuple[bytes, float]:
        cpu = cpu_seconds()
        answer: tuple[Any, Exception | None]
        try:
            answer = (pickle.loads(function)(self._run.instance, pickle.loads(task)), None)
        except Exception as error:
            answer = (None, error)
        return pack(answer), cpu_seconds() - cpu


class Builders:
    """They reserve no cores of their own: whoever makes them holds all of the run's at once, so
    that runs cannot deadlock by each holding a few."""

    def __init__(self, count: int) -> None:
        import ray
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        actor = ray.remote(Builder).options(num_cpus=0, scheduling_strategy=here)
        self._actors: list[Any] = [actor.remote() for _ in range(count)]
        self.cpu_seconds = 0.0
        self.pids: list[int] = []

    def prepare(self, run: Run, tick: Callable[[], None] | None = None) -> None:
        packed = pickle.dumps(run)
        self.pids = _gather([actor.prepare.remote(packed) for actor in self._actors], tick)
        self.cpu_seconds = 0.0

    def call(
        self, function: bytes, tasks: list[bytes], tick: Callable[[], None] | None = None
    ) -> list[bytes]:
        """Each task goes to the first builder that is free. `tick` is called while waiting."""
        import ray

        idle, busy = list(self._actors), dict[Any, tuple[int, Any]]()
        answers, sent = [b""] * len(tasks), 0
        while busy or sent < len(tasks):
            while idle and sent < len(tasks):
                actor = idle.pop()
                busy[actor.call.remote(function, tasks[sent])] = sent, actor
                sent += 1
            for reference in ray.wait(list(busy), timeout=0.05)[0]:
                index, actor = busy.pop(reference)
                answers[index], cpu = ray.get(reference)
                self.cpu_seconds += cpu
                idle.append(actor)
            if tick is not None:
                tick()
        return answers

    def __call__(self, function: Callable[[Instance, Any], Any], tasks: Sequence[Any]) -> list[Any]:
        from ray import cloudpickle

        return unpack_answers(self.call(cloudpickle.dumps(function), list(map(pack, tasks))))

    def kill(self) -> None:
        import ray

        for actor in self._actors:
            ray.kill(actor)


def _gather(references: list[Any], tick: Callable[[], None] | None) -> list[Any]:
    import ray

    while ray.wait(references, num_returns=len(references), timeout=0.1)[1]:
        if tick is not None:
            tick()
    return ray.get(references)


def check_local_cores(cores: int) -> None:
    """Each core is a process of a few hundred megabytes, so a typing slip must not start 1000."""
    if cores > max(8, 2 * (psutil.cpu_count() or 1)):
        raise InputError(f"{cores} cores were asked for, and this machine has {available_cores()}")


@contextmanager
def local_builders(run: Run) -> Iterator[Builders]:
    check_local_cores(run.cores)
    with ray_session(None, run.cores):
        builders = Builders(run.cores)
        try:
            builders.prepare(run)
            yield builders
        finally:
            builders.kill()
