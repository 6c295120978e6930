"""What a new user waits for."""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import ROOT

SOLVE = [".venv/bin/ffp", "solve", "instances/samples/geom_150.in", "-D", "2"]


def _seconds(command: list[str], folder: Path, cache: str) -> float:
    began, settings = time.monotonic(), os.environ | {"NUMBA_CACHE_DIR": str(folder / cache)}
    settings.pop("PYTHONPATH", None)
    subprocess.run(command, cwd=folder, env=settings, check=True, capture_output=True)
    return time.monotonic() - began


def first_minute() -> None:
    """`make demo` in a fresh clone, and the README's first solve, with no kernel cached"""
    with TemporaryDirectory() as name:
        subprocess.run(["git", "clone", "--quiet", ROOT, name], check=True)
        demo = _seconds(["make", "demo"], Path(name), "demo-cache")
        solve = _seconds(SOLVE, Path(name), "solve-cache")
    print(f"  demo {demo:.0f} s; solve {solve:.1f} s")
