"""What a worker and its supervisor tell each other, beside a run and its `Progress`."""

import signal
from dataclasses import dataclass

from ffp.execution.progress import Cost, Progress

# Not SIGTERM, which a scheduler sends to all processes: a run cut short so must not count as done.
STOP_SIGNAL = signal.SIGUSR1


@dataclass(frozen=True)
class MapRequest:
    function: bytes
    tasks: list[bytes]


class Compiling:
    """The run has not started, and some of its kernels are not cached."""


@dataclass(frozen=True)
class Searched:
    """Only the certificate is left to do. The answer says whether it is still wanted."""

    progress: Progress
    cost: Cost


@dataclass(frozen=True)
class Finished:
    progress: Progress
    cost: Cost


@dataclass(frozen=True)
class Failed:
    error: str
    bad_input: bool = False
