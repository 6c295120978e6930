"""In a batch, waiting for a processor is off the clock, and nothing else is."""

import os
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import ffp
from ffp.execution.supervision import Supervision
from ffp.execution.worker import serve
from ffp.framework.stopwatch import Stopwatch
from ffp.planning.single import plan_run
from ffp.support.child import Child
from ffp.support.clock import seconds_waited

METHODS = """
import time

def spins(instance, parameters, context):
    while not context.finished():
        pass
    return []

def hangs(instance, parameters, context):
    while True:
        pass

def sleeps(instance, parameters, context):
    time.sleep(600)
"""


@pytest.mark.parametrize(
    ("running", "waiting", "cores", "lost"),
    [
        (1, 0, 1, 0),  # an idle machine
        (0, 0, 1, 0),  # asleep
        (0.2, 0.8, 1, 0.8),
        (0.1, 0.4, 1, 0.4),  # and asleep for the other half
        (0.8, 3.2, 4, 0.8),  # four threads, side by side
        (0.4, 1.6, 8, 0.8),  # two of its eight
        (2, 2, 1, 0),  # four threads on two cores, though it was given one
    ],
)
def test_what_an_idle_machine_would_have_spared_of_one_second(running, waiting, cores, lost):
    assert seconds_waited(1, running, waiting, cores) == pytest.approx(lost)


@pytest.fixture
def crowded():
    """Carries out runs of a batch on a core that they share with two busy processes."""
    if not Path("/proc/self/schedstat").exists():
        pytest.skip("this system does not tell how long a thread has waited")
    Path("mine.py").write_text(METHODS)
    core = {max(os.sched_getaffinity(0))}

    def carry_out(method):
        instance = ffp.generate("erdos-renyi", 2, n=100, degree=6)
        with ExitStack() as stack:
            stack.callback((worker := Child(serve, capture=True)).kill)
            loading = "mine.py:spins" if "mine" in method else method
            Supervision(
                plan_run(instance, loading, 0.001, 0, 1, "cpsat", {}, None), worker
            ).carry_out()
            os.sched_setaffinity(worker.pid, core)
            for _ in range(2):
                stack.enter_context(
                    busy := subprocess.Popen(
                        [sys.executable, "-Sc", "while 1: 0"], start_new_session=True
                    )
                )
                stack.callback(busy.kill)
                os.sched_setaffinity(busy.pid, core)
            run = plan_run(instance, method, 0.4, 0, 1, "cpsat", {}, None)
            return Supervision(run, worker, counts_waiting=False).carry_out().result

    return carry_out


@pytest.mark.parametrize("method", ["mine.py:spins", "mffm"])
def test_on_a_busy_machine_a_run_gets_its_whole_limit_of_a_processor(crowded, method):
    result = crowded(method)
    assert not result.cut_off and result.cpu_seconds > 0.7 * result.time_limit


@pytest.mark.parametrize("method", ["mine.py:hangs", "mine.py:sleeps"])
def test_a_method_that_hangs_or_sleeps_is_still_ended(crowded, method):
    assert crowded(method).cut_off


def test_a_step_has_its_time_though_the_run_has_waited_for_longer_than_its_limit(monkeypatch):
    watch, later = Stopwatch(10, threading.Event()), time.monotonic() + 100
    watch._take_off_the_clock(100)
    monkeypatch.setattr("ffp.support.clock.now", lambda: later)
    with watch.limited_to(5):
        assert watch.remaining() == 5
