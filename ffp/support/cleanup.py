"""Clearing up after a private Ray or a user's program, even when their starter was killed outright.

Ray's agents outlive their node by up to a minute, and a temporary folder stays for good.
A process waits for its input to close, which happens however the starter ends.
"""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

MARK = "FFP_SCRATCH"  # in the environment of a program and its children: their folder
# A scheduler such as SLURM sends this to every process of a job that is cancelled.
_IGNORED = signal.SIGTERM


@contextmanager
def cleared_afterwards(folder: str) -> Iterator[None]:
    with _cleaner(folder, subprocess.PIPE):
        yield


def clear_when_we_end(folder: str) -> None:
    """The cleaner is no child of ours, so that it outlives whoever kills all of those."""
    theirs, _never_closed = os.pipe()
    _cleaner(folder, theirs, "detach").wait()
    os.close(theirs)


def _cleaner(folder: str, stdin: int, *flags: str) -> "subprocess.Popen[bytes]":
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [_IGNORED])  # which it inherits
    try:
        command = [sys.executable, "-P", __file__, folder, *flags]
        return subprocess.Popen(command, stdin=stdin, start_new_session=True)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def end_processes(folder: str) -> None:
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if _belongs(process, folder):
                process.kill()


def _belongs(process: psutil.Process, folder: str) -> bool:
    """A Ray's processes got its folder in a flag. Those that rename themselves log to it."""
    if process.environ().get(MARK) == folder:
        return True
    command = process.cmdline()
    if command and command[0].startswith("ray::"):
        logs = os.path.realpath(folder) + os.sep
        return any(file.path.startswith(logs) for file in process.open_files())
    return any(flag.startswith("--") and f"={folder}" in flag for flag in command)


if __name__ == "__main__":
    if "detach" in sys.argv[2:] and os.fork():
        sys.exit()
    sys.stdin.read()
    end_processes(sys.argv[1])
    shutil.rmtree(sys.argv[1], ignore_errors=True)
