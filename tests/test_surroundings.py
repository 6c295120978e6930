"""Shared machines: file systems without locks, damaged caches, schedulers and long waits."""

import ctypes
import errno
import os
import platform
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import ffp
from ffp.cli.waiting import Reminder
from ffp.cluster.reachability import Probe
from ffp.cluster.session import cause_of, store_size
from ffp.planning.quantities import available_cores
from ffp.search.walls.fire import Fire, ignite
from ffp.support import kernel_cache, locks
from tests.support import SAMPLES, path_result, stored


@pytest.fixture
def without_flock(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr(locks, "_RENEWAL", 0.01)
    monkeypatch.setattr(locks, "_LAPSE", 0.2)


def test_without_flock_a_living_owner_keeps_its_lock(without_flock):
    with locks.locked(Path("lock"), 0), pytest.raises(locks.Held), locks.locked(Path("lock"), 0):
        pass


@pytest.mark.parametrize("host", [platform.node(), "another node"])
def test_without_flock_a_lock_whose_owner_is_gone_is_taken_over(without_flock, host):
    Path("out").mkdir()
    Path("out/.lock.owner").write_text(f"{host}\n{2**22 + 1}")
    assert len(ffp.load_results(stored("out", [path_result()]))) == 1
    assert not Path("out/.lock.owner").exists()


def compilations(cache, before="", **keys):
    """In a new process that searches a small graph."""
    program = f"""{before}
from ffp.problem import distances, tiny
assert tiny.warm_up_distances().tolist() == [0, 1, 1, 2, 2]
print(sum(distances._search.stats.cache_misses.values()))"""
    settings = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    return int(subprocess.check_output([sys.executable, "-c", program], env=settings, **keys))


def test_a_cache_that_is_cut_short_or_cannot_be_locked_heals(tmp_path):
    without_locks = "import fcntl\ndef refuse(*_): raise OSError(37, 'x')\nfcntl.flock = refuse"
    assert compilations(tmp_path, without_locks) == 1
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:-100])
    assert [compilations(tmp_path), compilations(tmp_path)] == [1, 0]


def test_a_read_only_cache_is_used_if_it_is_full_and_does_no_harm_if_not(tmp_path):
    def heed_permissions():
        """Which root otherwise does not: this drops CAP_DAC_OVERRIDE."""
        ctypes.CDLL(None).prctl(24, 1)

    (empty := tmp_path / "empty").mkdir(0o555)
    assert compilations(tmp_path / "full") == 1
    for path in (tmp_path / "full").rglob("*"):
        path.chmod(0o555)
    assert compilations(tmp_path / "full", preexec_fn=heed_permissions) == 0
    assert compilations(empty, preexec_fn=heed_permissions) == 1
    assert list(empty.iterdir()) == []


def test_the_checker_is_cached_with_the_kernels():
    ffp.solve(ffp.generate("grid", side=3), certify=True)
    assert list(kernel_cache.cache_folder().glob("ffp.certificates.checker.take_steps.*.nbc"))


def test_the_tests_run_kernels_that_check_their_indices():
    fire = Fire.of(ffp.read_instance(SAMPLES / "grid_15.in"))
    with pytest.raises(IndexError):
        ignite(fire, np.array([len(fire.is_wall)], np.uint32))


def test_slurms_allocation_caps_the_cores(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert available_cores() == 1


@pytest.mark.parametrize(
    ("system", "free"), [("darwin", 2**40), ("linux", 2**40), ("linux", 2**28)]
)
def test_ray_accepts_the_size_of_its_store_for_a_large_graph(monkeypatch, system, free):
    """By Ray's own check, on a machine whose /dev/shm is as small as Docker makes it."""
    from ray._private import services

    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=free))
    size = store_size(64, [SimpleNamespace(n=20_000_000, m=100_000_000)])
    monkeypatch.setattr("sys.platform", system)
    monkeypatch.setattr("ray._private.utils.get_shared_memory_bytes", lambda: 2**26)
    monkeypatch.setattr("ray._common.utils.get_system_memory", lambda: 2**41)
    assert services.determine_plasma_store_config(size, ".")[2] == size


def test_a_worker_that_ray_killed_for_memory_is_said_to_be():
    from ray.exceptions import OutOfMemoryError

    assert "low on memory" in cause_of(OutOfMemoryError("Task was killed. " + "Details. " * 200))


def test_a_part_that_goes_stale_over_nfs_is_looked_for_again(monkeypatch):
    (part,) = stored("out", [path_result()]).glob("runs/*.parquet")
    usual = Path.open

    def merged_meanwhile(path, *arguments):
        if path == part:
            part.rename(part.with_name("part-999.parquet"))
            raise OSError(errno.ESTALE, "Stale file handle")
        return usual(path, *arguments)

    monkeypatch.setattr(Path, "open", merged_meanwhile)
    assert len(ffp.load_results("out")) == 1


def test_a_long_wait_says_what_it_is_for_ever_more_rarely(monkeypatch):
    clock, said = [0], []
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    reminder = Reminder(lambda: "waiting for Ray", lambda text: said.append((clock[0], text)))
    for clock[0] in range(30):
        reminder()
    assert [second for second, _ in said] == [5, 10, 20]
    assert said[0][1].startswith("Still waiting for Ray")


def test_a_host_is_lost_once_it_has_answered_and_then_stops(monkeypatch):
    clock = [0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])

    def verdicts(probe, seconds):
        said = []
        for _ in range(seconds):
            clock[0] += 1
            said.append(probe.is_lost())
        return said

    with socket.create_server(("127.0.0.1", 0)) as server:
        answering, never = Probe(*server.getsockname()), Probe(*server.getsockname())
        assert not any(verdicts(answering, 30))
        clock[0] += 1000  # the driver has stalled
        assert not any(verdicts(answering, 5))
    assert verdicts(answering, 13)[-1]
    assert not any(verdicts(never, 30))
    for probe in (answering, never):
        probe.close()
