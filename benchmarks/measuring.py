"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parent.parent
CASE = ["set", "instance", "firefighters"]


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float  # its peak, but never less than what this process held when it began
    output: str


def lead_over_published(rows: pd.DataFrame) -> pd.Series:
    """How many fewer each row burns. No solution is worse than any."""
    return rows["published_burned"] - rows["burned"].fillna(rows["n"] + 1)


def tally(lead: pd.Series) -> str:
    return f"{(lead > 0).sum()} better, {(lead == 0).sum()} equal, {(lead < 0).sum()} worse"


def command(*arguments: object) -> Measured:
    """Run `ffp` in a new process."""
    began = time.monotonic()
    line = [sys.executable, "-m", "ffp", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{line} failed:\n{output[-2000:]}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Measured(time.monotonic() - began, usage.ru_maxrss * unit / 1e6, output)
