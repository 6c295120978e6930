"""What can go wrong overnight, with real processes."""

import ipaddress
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.runner.processes import (
    TROUBLESOME,
    driver,
    naps,
    plain_rows,
    run_to_the_end,
    stored_rows,
    wait_for,
)
from tests.support import SAMPLES

ONE_CORE, TWO_CORES = ("--cores", 1), ("--cores", 2)


def test_a_driver_killed_at_any_moment_loses_nothing_and_resumes(tmp_path):
    command = [*naps(40, gate=tmp_path / "gate", first_held=38), *TWO_CORES]
    seen = set()
    moments = (
        lambda running: Path("out/runs").exists(),
        lambda running: len(running.family) >= 3,  # while Ray starts
        lambda running: stored_rows() >= 1,
        lambda running: stored_rows() >= 38,
    )
    for moment in moments:
        with driver(*command) as running:
            running.until(lambda moment=moment, running=running: moment(running))
            running.process.kill()
            running.end()
            rows = plain_rows()
            now = set(zip(rows["run_id"], rows["started_at"], strict=True)) if len(rows) else set()
            assert seen <= now
            seen = now
            wait_for(lambda running=running: not running.survivors(), 30)
    Path("gate").touch()
    assert run_to_the_end(*command)[0] == 0
    rows = plain_rows()
    assert sorted(rows["seed"]) == list(range(40))
    assert seen < set(zip(rows["run_id"], rows["started_at"], strict=True))
    assert len([path for path in Path("out").rglob("*") if path.is_file()]) <= 5


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_rows_and_leaves_no_process(number, tmp_path):
    with driver(*naps(9, gate=tmp_path / "gate", first_held=3), *TWO_CORES) as running:
        running.until(lambda: Path("gate.4").exists())
        send = os.killpg if number == signal.SIGINT else os.kill  # a terminal signals the group
        send(running.process.pid, number)
        assert running.end() == 130
        wait_for(lambda: "same command again to resume" in running.output())
        wait_for(lambda: not running.survivors(), 5)
    assert sorted(plain_rows()["seed"]) == [0, 1, 2]


def test_a_local_run_is_private_and_alone_in_its_folder(tmp_path):
    out = "résultats d'été [1]"
    temporary = tmp_path / ("long" * 30)
    temporary.mkdir()
    command = [*naps(2, out, gate=tmp_path / "gate"), *TWO_CORES]
    # A stray RAY_ADDRESS must not lead a local run anywhere.
    with driver(*command, TMPDIR=str(temporary), RAY_ADDRESS="127.0.0.1:1") as running:
        running.until(lambda: Path("gate.0").exists() and Path("gate.1").exists())
        processes = [psutil.Process(running.process.pid), *running.survivors()]
        sockets = [each for process in processes for each in process.net_connections("inet")]
        assert any(each.status == psutil.CONN_LISTEN for each in sockets)
        for end in (end for each in sockets for end in (each.laddr, each.raddr) if end):
            assert ipaddress.ip_address(end.ip.removeprefix("::ffff:")).is_loopback
        commands = [" ".join(process.cmdline()) for process in processes]
        # At Ray's usual nice 15, workers get next to nothing of a busy machine.
        assert {process.nice() for process in processes if "ray::" in process.name()} == {
            os.nice(0)
        }
        assert any("gcs_server" in command for command in commands)
        assert not any("dashboard.py" in command for command in commands)  # it hosts the reporter

        status, output = run_to_the_end(*command)
        assert status == 2
        assert "another `ffp run` is writing here" in output
        Path("gate").touch()
        assert running.end() == 0
    assert len(plain_rows(out)) == 2


def test_killed_workers_and_coordinators_are_replaced(tmp_path):
    with driver(*naps(4, gate=tmp_path / "gate"), *TWO_CORES) as running:
        for seed, which in ((0, 0), (1, 1)):  # the worker of one, the coordinator of the other
            file = Path(f"gate.{seed}")
            first = running.until(lambda file=file: file.exists() and file.read_text())
            os.kill(int(first.split()[which]), signal.SIGKILL)
            running.until(lambda file=file, first=first: file.read_text() != first)
        Path("gate").touch()
        assert running.end() == 0
    rows = plain_rows().sort_values("seed")
    assert rows["attempts"].tolist() == [2, 2, 1, 1]
    assert set(rows["status"]) == {"feasible"}


def test_bad_methods_become_rows_and_the_others_go_on():
    names = ["hangs", "raises", "eats_memory", "cheats", "crashes", "naps"]
    methods = [flag for name in names for flag in ("--method", f"{TROUBLESOME}:{name}")]
    limits = ("--time-limit", 3, "--memory-limit", "400MB")
    command = ["run", SAMPLES / "erdos_60.in", *methods, *limits, "--out", "out", *TWO_CORES]
    status, output = run_to_the_end(*command)
    assert status == 1
    assert "ZeroDivisionError: [red]on purpose" in output
    rows = plain_rows().set_index("variant")
    assert rows.loc["hangs", ["status", "cut_off", "saved"]].tolist() == ["feasible", True, 1]
    assert rows.loc["naps", ["status", "cut_off"]].tolist() == ["feasible", False]
    assert 'troublesome.py", line' in rows["error"]["raises"]
    assert "over its limit of 400 MB" in rows["error"]["eats_memory"]
    assert rows.loc["eats_memory", ["status", "saved"]].tolist() == ["error", 1]
    assert "ZeroDivisionError" in Path("out", rows["log"]["raises"]).read_text()
    assert rows["log"]["raises"] in rows["error"]["raises"]
    assert "illegal strategy: round 1 defends" in rows["error"]["cheats"]
    assert "signal 9" in rows["error"]["crashes"]
    assert rows["attempts"]["crashes"] == 3

    status, output = run_to_the_end(*command)
    assert "4 runs to do (2 done before)" in output
    assert (status, len(plain_rows())) == (1, 6)


@pytest.mark.skipif(sys.platform != "linux", reason="sets a limit on another process")
def test_a_failing_write_stops_the_batch_and_leaves_earlier_rows_whole(tmp_path):
    with driver(*naps(30, gate=tmp_path / "gate", first_held=3), *ONE_CORE) as running:
        running.until(lambda: stored_rows() == 3)
        psutil.Process(running.process.pid).rlimit(psutil.RLIMIT_FSIZE, (2000, 2000))
        Path("gate").touch()
        assert running.end() == 1
        wait_for(lambda: "cannot be written: File too large" in running.output())
        assert "Traceback" not in running.output()
    assert sorted(plain_rows()["seed"]) == [0, 1, 2]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_a_batch_starts_in_4_gb_of_address_space():
    command = ["bash", "-c", 'ulimit -v 4000000; exec "$@"', "-", sys.executable, "-m", "ffp"]
    ran = subprocess.run([*command, *map(str, naps(1))], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
