"""A batch on a busy machine, with its driver, its workers and its nodes killed at random."""

import json
import os
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.measuring import ROOT, command
from ffp.planning.quantities import available_cores
from tests.runner.processes import driver, naps, plain_rows, run_to_the_end, stored_rows

KILLS, RUNS = 100, 2000


@contextmanager
def _busy(processes: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(processes):
            stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
        yield


def loaded() -> None:
    """short batches, alone and beside twice as many busy processes as cores"""
    line = ["run", ROOT / "instances/samples/erdos_60.in", "-D", 2, "--time-limit", 0.2]
    for method, cores in (("grasp", 2), ("branch", 2), ("auto", 1)):
        flags, seconds = ["--method", method, "--cores-per-run", cores, "--seeds", "0-5"], []
        for processes in (0, 2 * available_cores()):
            with TemporaryDirectory() as folder, _busy(processes):
                seconds.append(command(*line, *flags, "--out", folder).seconds)
        print(f"  {method} on {cores}: {seconds[0]:.1f} s alone, {seconds[1]:.1f} s under load")


def _workers(cluster: subprocess.Popen) -> list[psutil.Process]:
    """The cluster's coordinators, and the processes in which they run methods."""
    found = []
    for process in psutil.Process(cluster.pid).children(recursive=True):
        with suppress(psutil.Error):
            if process.name().startswith("ray::Coord"):
                found += [process, *process.children()]
    return found


def soak() -> None:
    """kills a driver, a worker or a node 100 times under load; each run must end with one row"""
    rng, killed = random.Random(0), Counter()
    with ExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory(prefix="ffp", dir="/tmp"))
        cluster = stack.enter_context(
            subprocess.Popen(
                [sys.executable, ROOT / "tests/runner/two_nodes.py"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=os.environ | {"RAY_TMPDIR": folder},
            )
        )
        address, settings = json.loads(cluster.stdout.readline())
        settings["RAY_TMPDIR"], out = folder, Path(folder, "out")
        batch = [*naps(RUNS, out, seconds=0.4), "--address", address]
        stack.enter_context(_busy(available_cores()))
        while killed.total() < KILLS:
            with driver(*batch, **settings) as running:
                while killed.total() < KILLS:
                    time.sleep(rng.uniform(0, 8))
                    if running.process.poll() is not None:
                        raise RuntimeError(f"the driver ended early:\n{running.output()[-2000:]}")
                    victim = rng.choices(["driver", "worker", "node"], [2, 6, 2])[0]
                    if victim == "worker" and not (workers := _workers(cluster)):
                        continue
                    killed[victim] += 1
                    if victim == "driver":
                        break
                    if victim == "worker":
                        with suppress(psutil.NoSuchProcess):
                            rng.choice(workers).kill()
                    for order in ("remove", "add") * (victim == "node"):
                        print(order, file=cluster.stdin, flush=True)
                        cluster.stdout.readline()
        before = stored_rows(out)
        status, output = run_to_the_end(*batch, **settings)
        rows = plain_rows(out)
    if status or sorted(rows["seed"]) != list(range(RUNS)) or rows["error"].notna().any():
        raise RuntimeError(f"runs are missing, failed or repeated:\n{output[-2000:]}")
    print(f"  killed {dict(killed)} during the first {before:,} runs; all {RUNS:,} have one row")
