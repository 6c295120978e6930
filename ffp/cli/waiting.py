"""Saying what a long wait is for, even while the main thread is blocked."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ffp.cli.terminal import duration

_FIRST_SECONDS, _LONGEST_SECONDS = 5.0, 120.0


@contextmanager
def every(seconds: float, act: Callable[[], None]) -> Iterator[None]:
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(seconds):
            act()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


class Reminder:
    """Call it often. It tells of a wait after a few seconds, and then ever more rarely."""

    def __init__(self, reason: Callable[[], str | None], tell: Callable[[str], None]) -> None:
        self._reason, self._tell = reason, tell
        self._last: str | None = None
        self._since, self._due = time.monotonic(), _FIRST_SECONDS

    def __call__(self) -> None:
        reason, now = self._reason(), time.monotonic()
        if reason is None or self._last is None:
            self._since, self._due = now, _FIRST_SECONDS
        elif reason != self._last:
            self._due = min(self._due, now - self._since + _FIRST_SECONDS)
        self._last, waited = reason, now - self._since
        if reason is not None and waited >= self._due:
            self._tell(f"Still {reason}, after {duration(waited)}...")
            self._due = waited + min(waited, _LONGEST_SECONDS)
