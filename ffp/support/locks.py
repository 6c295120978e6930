"""A lock on a file that never outlives its owner, on file systems with or without `flock`."""

import errno
import fcntl
import os
import platform
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL}
_RENEWAL, _LAPSE = 2.0, 20.0  # seconds
_POLL = 0.05


class Held(Exception):
    """Someone else has the lock."""


@contextmanager
def locked(path: Path, patience: float) -> Iterator[None]:
    """Raises Held after `patience` seconds, and OSError if the file cannot be written."""
    deadline = time.monotonic() + patience
    with path.open("a") as file, ExitStack() as stack:
        while True:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except OSError as error:
                if error.errno in _NO_LOCKS:
                    stack.enter_context(_leased(path.with_name(f"{path.name}.owner"), deadline))
                    break
                if not isinstance(error, BlockingIOError | PermissionError):
                    raise
            if time.monotonic() > deadline:
                raise Held
            time.sleep(_POLL)
        yield


@contextmanager
def _leased(path: Path, deadline: float) -> Iterator[None]:
    """The file names its owner, who keeps touching it."""
    while True:
        with suppress(FileExistsError), path.open("x") as file:
            file.write(f"{platform.node()}\n{os.getpid()}")
            break
        with suppress(FileNotFoundError):
            if _is_abandoned(path):
                path.unlink()
            elif time.monotonic() > deadline:
                raise Held
    done = threading.Event()

    def renew() -> None:
        while not done.wait(_RENEWAL):
            with suppress(OSError):
                os.utime(path)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        path.unlink(missing_ok=True)


def _is_abandoned(path: Path) -> bool:
    """An owner on another machine is watched for a sign of life, since clocks may differ."""
    host, _, pid = path.read_text().partition("\n")
    if host == platform.node() and pid.isdecimal():
        time.sleep(_POLL)
        return not psutil.pid_exists(int(pid))
    touched, began = path.stat().st_mtime, time.monotonic()
    patience = 2 * _RENEWAL if time.time() - touched > _LAPSE else _LAPSE
    while time.monotonic() - began < patience:
        time.sleep(_POLL)
        if path.stat().st_mtime != touched:
            return False
    return True
