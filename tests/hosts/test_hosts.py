"""One cluster's life across three hosts, in order. `make hosts` runs it, as root."""

import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest

import ffp
from tests.hosts.network import HOSTS, Network
from tests.support import SAMPLES

pytestmark = [
    pytest.mark.hosts,
    pytest.mark.skipif(os.geteuid() or not shutil.which("ip"), reason="it needs root and iproute2"),
]
METHOD = """
import time, helper

def nap(instance, parameters, context):
    time.sleep(parameters.seconds)
    return helper.last(instance)
"""
OUR_LINES = r"(\[\d+/\d+\] .*|The host .*|Still waiting .*|\w+: \d+ runs? to do.*)"


@pytest.fixture(scope="module")
def folder():
    with tempfile.TemporaryDirectory(dir="/var/tmp") as name:
        Path(name, "mine.py").write_text(METHOD)
        Path(name, "helper.py").write_text("def last(instance):\n    return [[instance.n - 1]]\n")
        yield Path(name)


@pytest.fixture(scope="module")
def network(folder):
    network = Network(folder)
    try:
        network.start("first")
        network.start("second")
        yield network
    finally:
        network.close()


def naps(runs, seconds, out):
    method = ("--method", "mine.py:nap", "--set", f"seconds={seconds}", "--time-limit", 100)
    return "run", SAMPLES / "grid_15.in", *method, "--seeds", f"1-{runs}", "--out", out


def finish(process, out, runs, read=""):
    """Each run has one row, and until the summary every line is one of ours."""
    output = read + process.stdout.read()
    assert process.wait() == 0, output
    assert "\x1b" not in output and "raylet" not in output
    for line in output.partition("\n\n")[0].splitlines():
        assert re.fullmatch(OUR_LINES, line), output
    rows = pd.read_parquet(out / "runs")
    assert len(rows) == rows["run_id"].nunique() == runs
    assert set(rows["status"]) <= {"optimal", "feasible"}
    return rows, output


def read_until(process, text):
    lines = []
    while not lines or text not in lines[-1]:
        lines.append(process.stdout.readline())
        assert lines[-1], "".join(lines)
    return "".join(lines)


def test_a_batch_runs_on_hosts_that_have_yet_to_compile(network, folder):
    flags = ("-D", "1-3", "--method", "branch", "--time-limit", 2, "--out", "batch")
    rows, output = finish(network.ffp("run", SAMPLES, *flags), folder / "batch", 12)
    assert set(rows["host"]) == {"first", "second"}
    assert "The host second is waiting for kernels to compile" in output
    assert rows["seconds"].max() < 4


def test_a_method_and_its_helper_reach_a_host_that_joins_late(network, folder):
    process = network.ffp(*naps(50, 2, "late"))
    read = read_until(process, "[1/50]")
    network.start("third")
    rows, output = finish(process, folder / "late", 50, read)
    assert "The host third has joined" in output
    assert (set(rows["host"]), set(rows["saved"])) == (set(HOSTS), {1})


def test_one_proof_is_spread_over_the_hosts_while_the_dashboard_names_them(network, folder):
    instance = ffp.generate("erdos-renyi", 3, n=120, degree=7)
    ffp.write_instance(instance, folder / "g.in")
    flags = ("-D", 3, "--method", "branch", "--time-limit", 200, "--cores-per-run", 3, "--certify")
    network.start("third")
    terminal, theirs = os.openpty()
    size = {"TERM": "xterm", "COLUMNS": "110", "LINES": "40"}
    process = network.ffp("run", "g.in", *flags, "--out", "proof", output=theirs, **size)
    os.close(theirs)
    screen = b""
    with suppress(OSError):  # the terminal has closed
        while True:
            screen += os.read(terminal, 2**16)
    process.wait()
    (row,) = pd.read_parquet(folder / "proof/runs").itertuples()
    assert pd.isna(row.error), row.error
    assert (row.status, row.cores, row.certified) == ("optimal", 3, True)
    assert re.search(rb"third .*waiting for kernels to compile", screen)
    assert re.search(rb"second .*waiting for other hosts", screen)


def test_a_pulled_cable_is_named_soon_and_loses_no_run(network, folder):
    """The batch lasts until Ray has given the host up too, which is when Ray would speak."""
    network.start("third")
    process = network.ffp(*naps(66, 3, "cut"))
    read = read_until(process, "[9/66]")
    network.pull_cable("third")
    pulled = time.monotonic()
    read += read_until(process, "The host third is lost")
    print(f"named after {(seconds := time.monotonic() - pulled):.1f} s")
    assert seconds < 15
    rows, _ = finish(process, folder / "cut", 66, read)
    assert rows["attempts"].value_counts().to_dict() == {1: 65, 2: 1}
