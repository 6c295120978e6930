"""What each use of numba's internals, and each trick at start-up, gains by itself."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import ROOT

SOLVE = ["solve", ROOT / "instances/samples/geom_150.in", "-D", "2"]
_REFRESHING = (
    "support/kernel_cache.py",
    "        if kept is None:\n",
    "        target_context.refresh()\n        if kept is None:\n",
)
# Each takes one trick out of a copy of ffp, by replacing texts in files.
WITHOUT = {
    "nothing": [],
    "linking": [("support/compiled.py", "pipeline_class", "# ")],
    "structs": [("support/structs.py", "typeof_impl.register(cls, type_of)", "")],
    "one type for constants": [("support/compiled.py", "map(numba.types.unliteral, args)", "args")],
    "loading without the compiler": [_REFRESHING],
    # Code that counts references cannot be loaded without the compiler.
    "that, and with reference counts": [
        _REFRESHING,
        ("support/compiled.py", "_nrt=False", "_nrt=True"),
    ],
    "paused collections": [("support/garbage.py", "gc.disable()", "freeze = False")],
    "compiling on all cores": [("support/warm_up.py", "count_cores()", "1")],
    "early loading": [("cli/commands/solve.py", "early_worker(method)", "early_worker(None)")],
    "forking": [("execution/early_worker.py", "copy=True", "copy=False")],
}


def _seconds(folder: Path) -> float:
    settings = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(folder)}
    settings.pop("PYTHONDONTWRITEBYTECODE", None)
    began, command = time.monotonic(), [sys.executable, "-m", "ffp", *SOLVE]
    subprocess.run(command, cwd=folder, env=settings, check=True, capture_output=True)
    return time.monotonic() - began


def tricks() -> None:
    """the README's first solve without each trick in turn: once cold, and the best of ten warm"""
    with TemporaryDirectory() as name:
        folders = {trick: Path(name, str(place)) for place, trick in enumerate(WITHOUT)}
        for trick, changes in WITHOUT.items():
            package = shutil.copytree(ROOT / "ffp", folders[trick] / "ffp")
            for file, old, new in changes:
                text = (package / file).read_text()
                assert old in text, trick
                (package / file).write_text(text.replace(old, new))
            print(f"  cold, without {trick}: {_seconds(folders[trick]):.1f} s", flush=True)
        passes = [{trick: _seconds(each) for trick, each in folders.items()} for _ in range(10)]
    for trick in WITHOUT:
        warm = min(each[trick] for each in passes)
        print(f"  warm, without {trick}: {warm:.2f} s")
