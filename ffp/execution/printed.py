"""What a run prints, capped so that a chatty method fills neither memory nor the disk."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

_END_BYTES = 2**19  # kept of the beginning, and as many of the end


class Printed:
    def __init__(self) -> None:
        self._head, self._tail, self._dropped = bytearray(), bytearray(), 0

    def add(self, data: bytes) -> None:
        room = _END_BYTES - len(self._head)
        self._head += data[:room]
        self._tail += data[room:]
        excess = max(0, len(self._tail) - _END_BYTES)
        del self._tail[:excess]
        self._dropped += excess

    def text(self) -> str:
        gap = f"\n[{self._dropped:,} bytes left out]\n".encode() if self._dropped else b""
        return (self._head + gap + self._tail).decode(errors="replace")


@contextmanager
def capturing() -> Iterator[Printed]:
    """Collects what this process prints, from Python or native code. It is filled in at the end."""
    printed, usual = Printed(), {stream: os.dup(stream) for stream in (1, 2)}
    with tempfile.TemporaryFile() as file:
        try:
            for stream in usual:
                os.dup2(file.fileno(), stream)
            yield printed
        finally:
            sys.stdout.flush()
            sys.stderr.flush()
            for stream, copy in usual.items():
                os.dup2(copy, stream)
                os.close(copy)
            file.seek(0)
            while block := file.read(_END_BYTES):
                printed.add(block)
