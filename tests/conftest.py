import gc
import os
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

import ffp
from ffp.cli.main import main
from ffp.cluster.builders import release, reserve
from ffp.cluster.session import ray_session
from ffp.execution.early_worker import compile_usual
from tests.support import SHARED

# A kernel that passes the end of an array raises, here and in every process that a test starts.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads cost each new process a fifth more

settings.register_profile(
    "ffp", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("ffp")


def pytest_collection_modifyitems(items):
    """Files that share Ray go last, since a process with Ray cannot fork the worker of a solve.

    In each part the longest go first, so that no core is left alone with one at the end.
    """
    with_ray = {item.path for item in items if "ray_of_the_caller" in item.fixturenames}
    longest = {"test_docs.py", "test_batch.py", "test_bounds.py", "test_survival.py"}
    gc.freeze()  # what has been imported need not be looked through again and again
    gc.set_threshold(20_000)
    items.sort(key=lambda item: (item.path in with_ray, item.path.name not in longest))


@pytest.fixture(scope="session")
def kernels_loaded():
    """Once, and not in each worker that a command forks."""
    compile_usual()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    """No test sees the checkout's instances or writes to its outputs."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "benchmark").is_dir():
        pytest.skip("the published data is not beside the checkout, in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def fetched(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fetched") / "instances"
    ffp.fetch(shared / "benchmark", folder)
    return folder


@pytest.fixture(scope="session")
def ray_of_the_caller():
    """One private Ray, which stands for a caller's own."""
    with ray_session(None, 2):
        yield
        assert sys.modules["ray"].is_initialized()


@pytest.fixture
def one_core_of_ray(ray_of_the_caller):
    """The caller keeps the other, which spares each batch the start of two processes."""
    group = reserve(1)
    assert group.wait(60)
    yield
    release(group)


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, kernels_loaded):
    """Runs a command in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ffp", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main(sys.argv[1:])
        return Ran(ended.value.code, *capsys.readouterr())

    return run
