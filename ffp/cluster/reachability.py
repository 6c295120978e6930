"""Noticing a lost host in about ten seconds, where Ray takes up to a minute.

A host's kernel accepts a connection to Ray's port however busy the host is. So one that stops
accepting them is down or cut off.
"""

import socket
import time
from contextlib import suppress

_PAUSE, _PATIENCE = 2.0, 1.5  # seconds, after an attempt that succeeded and for one that has not
_MOST_FAILURES = 4  # in a row. Counting attempts, not seconds, allows for a driver that has stalled


class Probe:
    """Never blocks. Call `is_lost` about once a second."""

    def __init__(self, address: str, port: int) -> None:
        self._address = (address, port)
        self._attempt: socket.socket | None = None
        self._due, self._failures, self._has_answered = 0.0, 0, False

    def is_lost(self) -> bool:
        """A host that has never answered may be behind a firewall, and is left to Ray."""
        now = time.monotonic()
        if self._attempt is not None:
            if _is_connected(self._attempt):
                self._due, self._failures, self._has_answered = now + _PAUSE, 0, True
                self.close()
            elif now >= self._due:
                self._failures += 1
                self.close()
        if self._attempt is None and now >= self._due:
            self._due = now + _PATIENCE
            with suppress(OSError):  # such as too many open files
                family = socket.AF_INET6 if ":" in self._address[0] else socket.AF_INET
                self._attempt = socket.socket(family)
                self._attempt.setblocking(False)
                self._attempt.connect_ex(self._address)
        return self._has_answered and self._failures >= _MOST_FAILURES

    def close(self) -> None:
        if self._attempt is not None:
            self._attempt.close()
        self._attempt = None


def _is_connected(attempt: socket.socket) -> bool:
    try:
        attempt.getpeername()
    except OSError:
        return False
    return True
