"""The little languages of options: ranges, time limits and sizes of memory."""

import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path

from ffp.errors import InputError, quoted

MAX_RUNS = 2_000_000
MAX_SECONDS = 1e9


def whole_numbers(value: object, least: int, noun: str) -> tuple[int, ...]:
    """From 3, "1-10", "2,4" or a list of these. Repeats are dropped."""
    parts = value if isinstance(value, list | tuple | range) else [value]
    numbers: dict[int, None] = {}
    for part in (piece for item in parts for piece in re.split("[,;]", str(item))):
        found = re.fullmatch(r"\s*(-?[0-9]{1,18})(?:\s*(?:[-–]|\.\.)\s*([0-9]{1,18}))?\s*", part)
        if not found or (found[2] and int(found[2]) < int(found[1])):
            raise InputError(
                f"{noun} must be whole numbers like 2, 1-10 or 2,4, not {quoted(part)}"
            )
        span = range(int(found[1]), int(found[2] or found[1]) + 1)
        if span[0] < least:
            raise InputError(f"{noun} must be at least {least}, not {span[0]}")
        if len(numbers) + len(span) > MAX_RUNS:
            raise InputError(f"{noun} would make more than the limit of {MAX_RUNS:,} runs")
        numbers.update(dict.fromkeys(span))
    if not numbers:
        raise InputError(f"{noun} needs at least one value")
    return tuple(numbers)


def whole_number(value: object, least: int, noun: str) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) < 2**63
    ):
        raise InputError(f"{noun} must be a whole number from {least} to 2^63 - 1, not {value!r}")
    return int(value)


@dataclass(frozen=True)
class TimeLimit:
    """`number` seconds, or n / `number` seconds for a graph of n vertices."""

    number: float
    by_size: bool

    @classmethod
    def parse(cls, value: object) -> "TimeLimit":
        text = str(value).strip().lower()
        found = re.fullmatch(r"(n\s*/\s*)?([0-9.e+-]+)\s*s?", "n/1" if text == "n" else text)
        with suppress(ValueError):
            if found and isinstance(value, str | Real) and 0 < float(found[2]) <= MAX_SECONDS:
                return cls(float(found[2]), bool(found[1]))
        raise InputError(
            f"a time limit is a positive number of seconds, like 10 or 0.5, or n/K, like n/2, "
            f"not {quoted(value)}"
        )

    def seconds(self, n: int) -> float:
        return min(n / self.number, MAX_SECONDS) if self.by_size else self.number


def memory_bytes(value: object) -> int:
    """From "8GB", "512 MiB" or "2g". A number without a unit is refused as ambiguous."""
    found = re.fullmatch(r"\s*([0-9]{1,15}(?:\.[0-9]+)?)\s*([kmgt])(i?)b?\s*", str(value).lower())
    if not found or not float(found[1]):
        raise InputError(f"a memory limit needs a unit, like 8GB or 512MiB, not {quoted(value)}")
    return int(float(found[1]) * (1024 if found[3] else 1000) ** ("kmgt".index(found[2]) + 1))


def available_cores() -> int:
    """The least of this process's affinity, its container's quota and its SLURM allocation."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(KeyError, ValueError):
        cores = min(cores or 1, max(1, int(os.environ["SLURM_CPUS_PER_TASK"])))
    root = Path("/sys/fs/cgroup")
    limits = [[root / "cpu.max"], [root / "cpu/cpu.cfs_quota_us", root / "cpu/cpu.cfs_period_us"]]
    with suppress(OSError, IndexError):
        own = Path(Path("/proc/self/cgroup").read_text().split("0::/")[1].strip())
        limits += [[root / group / "cpu.max"] for group in (own, *own.parents)]
    for files in limits:
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join(file.read_text() for file in files).split())
            if quota > 0:
                cores = min(cores or 1, max(1, math.floor(quota / period)))
    return cores or 1
