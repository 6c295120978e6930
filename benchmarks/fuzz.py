"""The mutation fuzzer of the tests, for much longer."""

import time
import traceback
from itertools import count
from tempfile import TemporaryDirectory

from tests.graphs.fuzzing import try_one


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
