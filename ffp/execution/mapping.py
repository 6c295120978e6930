"""What passes between a method's `context.map` and the processes that answer it."""

import pickle
from collections.abc import Callable
from typing import Any, Protocol

from ffp.framework.waits import Wait
from ffp.planning.run import Run

Tick = Callable[[], None]


class TaskPool(Protocol):
    """The processes that answer a run's `context.map`. `tick` is called while they are awaited."""

    cpu_seconds: float

    @property
    def pids(self) -> list[int]:
        """Of those on this machine."""

    def printed(self) -> bytes:
        """Since the last call."""

    def prepare(self, run: Run, tick: Tick, tell: Callable[[Wait], None]) -> None:
        """`tell` is told what they are waiting for."""

    def call(self, function: bytes, tasks: list[bytes], tick: Tick) -> list[bytes]: ...


def pack(value: object) -> bytes:
    """Unlike pickle, this takes lambdas and inner functions."""
    try:
        return pickle.dumps(value)
    except (pickle.PicklingError, AttributeError):
        from ffp.framework.user_code.pickling import by_value

        return by_value(value)


def unpack_answers(packed: list[bytes]) -> list[Any]:
    answers = [pickle.loads(each) for each in packed]
    for _, error in answers:
        if error is not None:
            raise error
    return [answer for answer, _ in answers]
