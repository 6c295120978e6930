"""Clearing up after a private Ray, even when its driver was killed outright.

Ray's agents outlive their node by up to a minute, and its temporary folder stays for good.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def cleared_afterwards(folder: str) -> Iterator[None]:
    """A process waits for its input to close, which happens however this one ends."""
    command = [sys.executable, "-P", __file__, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield


def _clear(folder: str) -> None:
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if _belongs(process, folder):
                process.kill()
    shutil.rmtree(folder, ignore_errors=True)


def _belongs(process: psutil.Process, folder: str) -> bool:
    """This Ray's processes got its folder in a flag. Those that rename themselves log to it."""
    command = process.cmdline()
    if command and command[0].startswith("ray::"):
        logs = os.path.realpath(folder) + os.sep
        return any(file.path.startswith(logs) for file in process.open_files())
    return any(flag.startswith("--") and f"={folder}" in flag for flag in command)


if __name__ == "__main__":
    sys.stdin.read()
    _clear(sys.argv[1])
