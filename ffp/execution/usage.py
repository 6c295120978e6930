"""Measuring the processor time and the memory of a run."""

import os
import re
import resource
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil


def cpu_seconds() -> float:
    """Of this process, and of those that it has started and seen end."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def reset_peak_memory() -> None:
    """Workers are reused, so each run starts the count afresh, where the system allows it."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_memory() -> int:
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes()):
            return int(found[1]) * 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def processes_of(pids: Iterable[int], descendants: bool) -> list[psutil.Process]:
    found = []
    for pid in pids:
        with suppress(psutil.Error):
            found.append(psutil.Process(pid))
            found += found[-1].children(recursive=True) if descendants else []
    return found


def resident_memory(processes: Iterable[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total
