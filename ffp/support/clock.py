"""The time that runs are held to. In a batch, waiting for a processor is no part of it.

Linux tells for each thread how long it has run, and how long it was ready but had to wait.
Where the system does not tell, nothing is taken off.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

_IDLE = 0.002  # seconds that this process may go without running, before the threads are looked at
_LOOK_EVERY = 0.05  # in any case, since a thread that has ended can tell nothing
_WINDOW = 0.5  # a wait is told only when it is over, so looks are judged together


@dataclass(frozen=True)
class Share:
    """What a run may keep busy: so many cores, with its own processes and these others."""

    cores: int = 1
    helpers: tuple[int, ...] = ()


def seconds_waited(wall: float, running: float, waiting: float, cores: int) -> float:
    """How much of `wall` an idle machine would have spared. The next two are sums over threads.

    Threads that wait side by side lose the time once. Those that only wait for each other, being
    more than the run has cores, lose none.
    """
    lost = waiting * min(1.0, wall / (running + waiting)) if waiting else 0.0
    return max(0.0, min(lost, wall - running / cores))


class FairClock:
    """For a process and all that it starts. It begins at `time.monotonic()`."""

    def __init__(self, pid: int, share: Share) -> None:
        self._pid, self.share = pid, share
        self._threads = dict(self._read())
        self._window_began = self._looked_at = self._latest = time.monotonic()
        self._own_cpu = time.process_time()
        self._running = self._waiting = 0.0  # in this window
        self._waited = self._waited_before = 0.0  # in all, and before this window
        self._looking = threading.RLock()

    def now(self) -> float:
        since = time.monotonic() - self._looked_at
        idle = since - (time.process_time() - self._own_cpu)
        if idle > _IDLE or since > _LOOK_EVERY:
            with self._looking:
                self._look()
        self._latest = max(self._latest, time.monotonic() - self._waited)
        return self._latest

    def _look(self) -> None:
        for thread, (running, waiting) in self._read():
            before = self._threads.get(thread, (0.0, 0.0))
            self._running += max(0.0, running - before[0])
            self._waiting += max(0.0, waiting - before[1])
            self._threads[thread] = running, waiting
        looked_at, own_cpu = time.monotonic(), time.process_time()
        wall = looked_at - self._window_began
        lost = seconds_waited(wall, self._running, self._waiting, self.share.cores)
        self._waited = self._waited_before + lost
        self._looked_at, self._own_cpu = looked_at, own_cpu
        if wall > _WINDOW:
            self._window_began, self._waited_before = looked_at, self._waited
            self._running = self._waiting = 0.0

    def _read(self) -> Iterator[tuple[str, tuple[float, float]]]:
        """Of a helper only the main thread counts, since Ray gives it dozens."""
        threads = [*_threads_under(self._pid), *(f"/proc/{pid}" for pid in self.share.helpers)]
        for thread in threads:
            with suppress(OSError, ValueError):
                running, waiting, _ = Path(thread, "schedstat").read_bytes().split()
                yield thread, (int(running) / 1e9, int(waiting) / 1e9)


def _threads_under(pid: int) -> Iterator[str]:
    with suppress(OSError):
        for thread in [each.path for each in os.scandir(f"/proc/{pid}/task")]:
            yield thread
            with suppress(OSError):
                for child in Path(thread, "children").read_bytes().split():
                    yield from _threads_under(int(child))


_fair: FairClock | None = None  # a process has one run at a time, and all its parts read this


def _forget() -> None:
    global _fair
    _fair = None


os.register_at_fork(after_in_child=_forget)  # its lock may be held


def now() -> float:
    """Like `time.monotonic()`, but only this process can compare its readings."""
    clock = _fair
    return time.monotonic() if clock is None else clock.now()


def current_share() -> Share | None:
    return None if _fair is None else _fair.share


@contextmanager
def waiting_left_out(share: Share | None) -> Iterator[None]:
    """In here `now` is a fair clock, if there is a `share`."""
    global _fair
    over = threading.Event()

    def keep_looking() -> None:
        while not over.wait(_LOOK_EVERY):
            now()

    if share is not None:
        _fair = FairClock(os.getpid(), share)
        threading.Thread(target=keep_looking, daemon=True).start()
    try:
        yield
    finally:
        over.set()
        _forget()
