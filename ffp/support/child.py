"""A helper process for work that may have to be killed: native code cannot be interrupted."""

import ctypes
import faulthandler
import io
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import popen_fork
from multiprocessing.connection import Connection

import psutil

_PR_SET_PDEATHSIG = 1


class Child:
    """Runs `serve(connection)` in another process, which dies with this one.

    It never imports the user's script again. With `capture`, what it prints is to be read from
    `printed`. With `copy` it is forked where that is safe, and need not import anything anew.
    """

    def __init__(
        self, serve: Callable[[Connection], None], *, capture: bool = False, copy: bool = False
    ) -> None:
        ours, theirs = socket.socketpair()
        self.output: int | None
        self.output, sink = os.pipe() if capture else (None, None)
        with theirs:
            alone = threading.active_count() == 1 and "ray" not in sys.modules
            start = _fork if copy and alone and sys.platform == "linux" else _spawn
            self._process = start(theirs.fileno(), sink)
        if self.output is not None and sink is not None:
            os.close(sink)
            os.set_blocking(self.output, False)
        self.pid = self._process.pid
        self.connection = Connection(ours.detach())
        self.connection.send(serve)

    def alive(self) -> bool:
        return self._process.poll() is None

    def printed(self) -> bytes:
        """What it has printed since the last call, as far as a pipe holds it."""
        with suppress(BlockingIOError):
            return b"" if self.output is None else os.read(self.output, 2**20)
        return b""

    def cause_of_death(self) -> str:
        deadline = time.monotonic() + 2
        while self.alive() and time.monotonic() < deadline:
            time.sleep(0.01)
        code = self._process.poll()
        if code is None:
            return "it closed its connection"
        if code >= 0:
            return f"it exited with status {code}"
        hint = ", as when the machine runs out of memory" if code == -signal.SIGKILL else ""
        return f"it was ended by signal {-code} ({signal.strsignal(-code)}){hint}"

    def kill(self) -> None:
        """End the process and all that it started."""
        if self.connection.closed:
            return
        if self.alive():
            with suppress(psutil.Error):
                process = psutil.Process(self.pid)
                for member in [*process.children(recursive=True), process]:
                    with suppress(psutil.Error):
                        member.kill()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        self._process.wait()
        self.connection.close()
        if self.output is not None:
            os.close(self.output)
            self.output = None


def _spawn(channel: int, sink: int | None) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", __name__, str(channel), str(os.getpid())],
        pass_fds=[channel],
        stdin=subprocess.DEVNULL,
        stdout=sink,
        stderr=sink,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(p or "." for p in sys.path)},
        start_new_session=True,  # Ctrl-C is for the parent to handle
    )


def _fork(channel: int, sink: int | None) -> popen_fork.Popen:
    """Not by `Process.start`: Python would wait for it at exit, for ever if Ctrl-C stops `kill`."""
    arguments = (channel, os.getpid(), sink)
    job = multiprocessing.get_context("fork").Process(target=_detach, args=arguments)
    return popen_fork.Popen(job)


def _detach(channel: int, parent: int, sink: int | None) -> None:
    """Make a forked process like a spawned one."""
    os.setsid()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    if sink is not None:
        os.dup2(sink, 1)
        os.dup2(sink, 2)
        stream = io.FileIO(1, "w", closefd=False)
        sys.stdout = sys.stderr = io.TextIOWrapper(stream, errors="replace", write_through=True)
    _serve(channel, parent)


def _serve(channel: int, parent: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    faulthandler.enable(2, all_threads=False)
    os.set_inheritable(channel, False)
    connection = Connection(channel)
    with suppress(EOFError, ConnectionError):
        connection.recv()(connection)


if __name__ == "__main__":
    _serve(int(sys.argv[1]), int(sys.argv[2]))
