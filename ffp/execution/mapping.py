"""What passes between a method's `context.map` and the processes that answer it."""

import pickle
from collections.abc import Callable
from typing import Any, Protocol

import cloudpickle

from ffp.planning.run import Run

Tick = Callable[[], None]


class Crew(Protocol):
    """The processes that answer a run's `context.map`. `tick` is called while they are awaited."""

    cpu_seconds: float
    pids: list[int]

    def prepare(self, run: Run, tick: Tick) -> None: ...

    def call(self, function: bytes, tasks: list[bytes], tick: Tick) -> list[bytes]: ...


def pack(value: object) -> bytes:
    """Unlike pickle, this takes lambdas and inner functions."""
    try:
        return pickle.dumps(value)
    except (pickle.PicklingError, AttributeError):
        return cloudpickle.dumps(value)


def unpack_answers(packed: list[bytes]) -> list[Any]:
    answers = [pickle.loads(each) for each in packed]
    for _, error in answers:
        if error is not None:
            raise error
    return [answer for answer, _ in answers]
