"""A helper process for work that may have to be killed: native code cannot be interrupted."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection

import psutil

_PR_SET_PDEATHSIG = 1


class Child:
    """Runs `serve(connection)` in a new interpreter, which dies with this process.

    Unlike `multiprocessing`, this neither forks threads nor imports the user's script again.
    """

    def __init__(self, serve: Callable[[Connection], None]) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(theirs.fileno()), str(os.getpid())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(p or "." for p in sys.path)},
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        self.pid = self._process.pid
        self.connection = Connection(ours.detach())
        self.connection.send(serve)

    def alive(self) -> bool:
        return self._process.poll() is None

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        code = self._process.returncode
        if code is None:
            return "it closed its connection"
        if code >= 0:
            return f"it exited with status {code}"
        hint = ", as when the machine runs out of memory" if code == -signal.SIGKILL else ""
        return f"it was ended by signal {-code} ({signal.strsignal(-code)}){hint}"

    def kill(self) -> None:
        """End the process and all that it started."""
        if self.alive():
            with suppress(psutil.Error):
                for descendant in psutil.Process(self.pid).children(recursive=True):
                    with suppress(psutil.Error):
                        descendant.kill()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        self._process.wait()
        self.connection.close()


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    _die_with(int(sys.argv[2]))
    os.set_inheritable(int(sys.argv[1]), False)
    _connection = Connection(int(sys.argv[1]))
    with suppress(EOFError, ConnectionError):
        _connection.recv()(_connection)
