"""The fuzzers of the tests, for much longer."""

import os
import time
import traceback
from itertools import count
from tempfile import TemporaryDirectory

from tests.graphs.fuzzing import try_one
from tests.methods.stretched import play_with_every_method


def fuzz() -> None:
    """mutated graph files for half an hour; none may give a traceback or take long"""
    deadline, slowest, faults = time.monotonic() + 1800, (0.0, 0), 0
    with TemporaryDirectory() as folder:
        for seed in count():
            try:
                slowest = max(slowest, (try_one(seed, folder)[1], seed))
            except Exception:
                faults += 1
                print(traceback.format_exc(limit=-2), flush=True)
            if time.monotonic() > deadline:
                break
    print(
        f"  {seed + 1:,} files, {faults} faults; seed {slowest[1]} took longest, {slowest[0]:.1f} s"
    )


def kernels() -> None:
    """every method on long, thin and degenerate games for an hour, with indices checked"""
    if os.environ.get("NUMBA_BOUNDSCHECK") != "1":
        raise SystemExit("Set NUMBA_BOUNDSCHECK=1, or no index is checked.")
    deadline, faults = time.monotonic() + 3600, 0
    for seed in count():
        try:
            play_with_every_method(seed, 0.05)
        except Exception:
            faults += 1
            print(f"seed {seed}: {traceback.format_exc(limit=-2)}", flush=True)
        if time.monotonic() > deadline:
            break
    print(f"  {seed + 1:,} games, {faults} faults")
