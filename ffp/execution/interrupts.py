"""Ctrl-C and SIGTERM as a request to stop, which is honoured where it is safe to."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class StopRequests(threading.Event):
    """An event that counts how often it has been set."""

    count = 0

    def set(self) -> None:
        self.count += 1
        if self.count == 1:  # a second signal may come while the first holds the event's lock
            super().set()


@contextmanager
def stop_on_signal() -> Iterator[StopRequests]:
    stop = StopRequests()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
