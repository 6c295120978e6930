"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float  # its peak, but never less than what this process held when it began
    output: str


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
