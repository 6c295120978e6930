"""A run's clock."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ffp.support import clock


class Stopwatch:
    def __init__(self, time_limit: float, stop: threading.Event) -> None:
        self.time_limit = time_limit
        self.stop = stop
        self.waited = 0.0  # seconds that are not on the clock
        self._started = clock.now()
        self.deadline = self._started + time_limit

    def elapsed(self) -> float:
        """Seconds on the run's clock."""
        return clock.now() - self._started

    def remaining(self) -> float:
        """Seconds left; 0 once the user has asked the run to stop."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - clock.now())

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """Bring the deadline forward for one step of a method."""
        deadline = self.deadline - self.waited
        self.deadline = min(self.deadline, clock.now() + seconds)
        try:
            yield
        finally:
            self.deadline = deadline + self.waited

    def _take_off_the_clock(self, seconds: float) -> None:
        self.waited += seconds
        self._started += seconds
        self.deadline += seconds
