"""`ffp run` as a real process, watched from outside."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil

from ffp.results.parts import read_runs
from tests.support import SAMPLES

TROUBLESOME = Path(__file__).with_name("troublesome.py")


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return answer


def naps(runs, out="out", **settings):
    """The arguments of a batch of short naps."""
    flags = [flag for name, value in settings.items() for flag in ("--set", f"{name}={value}")]
    return [
        *("run", SAMPLES / "erdos_60.in", "--method", f"{TROUBLESOME}:naps", *flags),
        *("--seeds", f"0-{runs - 1}", "--time-limit", 300, "--out", out),
    ]


def stored_rows(folder="out"):
    return len(read_runs(Path(folder), ["run_id", "status"]))


def plain_rows(folder="out"):
    return pd.read_parquet(Path(folder, "runs"))


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


class Driver:
    def __init__(self, process, log):
        self.process, self._log, self.family = process, log, set()

    def look(self):
        """Remember the processes that it has started so far."""
        with suppress(psutil.Error):
            self.family.update(psutil.Process(self.process.pid).children(recursive=True))

    def until(self, condition):
        def holds():
            self.look()
            assert self.process.poll() is None, self.output()
            return condition()

        return wait_for(holds)

    def interrupt(self):
        """Ctrl-C, which a terminal sends to the whole group."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGINT)

    def end(self):
        wait_for(lambda: self.look() or self.process.poll() is not None, 240)
        return self.process.returncode

    def survivors(self):
        return [process for process in self.family if is_running(process)]

    def output(self):
        return Path(self._log.name).read_text()


@contextmanager
def driver(*arguments, **environment):
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "ffp", *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | environment,
            start_new_session=True,
        )
        # Through a pipe, so that a limit on the driver's file sizes leaves its output alone.
        copier = subprocess.Popen(["cat"], stdin=process.stdout, stdout=log)
        process.stdout.close()
        running = Driver(process, log)
        try:
            yield running
        finally:
            running.look()
            for each in (process, copier, *running.survivors()):
                with suppress(psutil.Error):
                    each.kill()
            process.wait()
            copier.wait()


def run_to_the_end(*arguments, **environment):
    with driver(*arguments, **environment) as running:
        return running.end(), running.output()
