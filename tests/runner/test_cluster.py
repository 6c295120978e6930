import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import ffp
from tests.runner.processes import driver, naps, plain_rows, run_to_the_end, stored_rows
from tests.support import SAMPLES


@pytest.fixture(scope="module")
def cluster():
    folder = tempfile.mkdtemp(prefix="ffp", dir="/tmp")
    with subprocess.Popen(
        [sys.executable, Path(__file__).with_name("two_nodes.py")],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"RAY_TMPDIR": folder},
    ) as process:
        address, settings = json.loads(process.stdout.readline())

        def tell(order):
            print(order, file=process.stdin, flush=True)
            assert process.stdout.readline() == "done\n"

        yield SimpleNamespace(
            address=address, settings=settings | {"RAY_TMPDIR": folder}, tell=tell
        )
    shutil.rmtree(folder, ignore_errors=True)


def test_a_batch_survives_nodes_that_leave_and_join(cluster, tmp_path):
    command = [*naps(30, gate=tmp_path / "gate", first_held=20), "--address", cluster.address]
    with driver(*command, **cluster.settings) as running:
        running.until(lambda: Path("gate.21").exists() and stored_rows() == 20)
        assert plain_rows()["node"].nunique() == 2
        before = {Path(f"gate.{seed}").read_text() for seed in (20, 21)}
        cluster.tell("remove")
        cluster.tell("add 1")
        running.until(lambda: {file.read_text() for file in Path().glob("gate.*")} - before - {""})
        Path("gate").touch()
        assert running.end() == 0
        assert "is lost" in running.output() and "has joined" in running.output()
    rows = plain_rows()
    assert sorted(rows["seed"]) == list(range(30))
    assert (set(rows["status"]), rows["node"].nunique()) == ({"feasible"}, 3)
    assert rows["attempts"].max() == 2


def test_a_run_that_no_node_is_large_enough_for_waits_until_one_joins(cluster):
    command = [*naps(1), "--address", cluster.address, "--cores-per-run", 2]
    with driver(*command, **cluster.settings) as running:
        running.until(lambda: "for naps (the largest node has 1)" in running.output())
        cluster.tell("add 2")
        assert running.end() == 0
    cluster.tell("remove")
    assert plain_rows()[["status", "cores"]].to_numpy().tolist() == [["feasible", 2]]


def test_a_wrong_token_is_refused(cluster):
    settings = cluster.settings | {"RAY_AUTH_TOKEN": "0" * 64}
    status, output = run_to_the_end(*naps(1), "--address", cluster.address, **settings)
    assert status == 2
    assert "did not accept the token" in output


@pytest.mark.parametrize(
    ("pretence", "cause"),
    [
        ("import ffp.version; ffp.version.__version__ = '0.0.0'", "version mismatch: the node"),
        (
            "import ffp.cluster.scheduler as s, sys; s._GROWING_SECONDS = 0; "
            "sys.argv += ['--cores-per-run', '2']",
            "in vain for 2 cores on one node",
        ),
        ("import ray; ray.__version__ = '2.0.0'", "Install the same versions"),
    ],
)
def test_another_version_and_a_cluster_that_stays_too_small_are_refused(cluster, pretence, cause):
    program = f"{pretence}; from ffp.cli.main import main; main()"
    arguments = [*map(str, naps(1)), "--address", cluster.address]
    ran = subprocess.run(
        [sys.executable, "-c", program, *arguments],
        env=os.environ | cluster.settings,
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 2
    assert cause in ran.stderr


def test_an_address_where_nothing_answers_is_refused(cli):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        ran = cli(*naps(1), "--address", f"127.0.0.1:{unused.getsockname()[1]}")
    assert ran.status == 2
    assert "no Ray cluster answers at 127.0.0.1" in ran.err


def test_a_function_and_its_helper_reach_nodes_that_have_neither(cluster):
    Path("helper.py").write_text("def first(instance):\n    return [[instance.n - 1]]")
    Path("script.py").write_text(f"""
import pathlib, ffp, helper

def mine(instance, parameters, context):
    print("seed", context.seed)
    return helper.first(instance)

def remove_helper(*_):
    pathlib.Path("helper.py").unlink(missing_ok=True)

graphs = [{{"generate": "grid", "side": 3, "fires": 0}}]
keys = dict(instances=graphs, methods=[mine], seeds="0-3", out="out", watch=remove_helper)
ffp.run_experiment(address="{cluster.address}", **keys)
""")
    subprocess.run([sys.executable, "script.py"], env=os.environ | cluster.settings, check=True)
    rows = plain_rows().sort_values("seed")
    assert rows["saved"].tolist() == [1] * 4
    assert Path("out", rows["log"].iloc[3]).read_text() == "seed 3\n"


def test_one_proof_is_spread_over_two_nodes(cluster):
    instance = ffp.generate("erdos-renyi", 3, n=120, degree=7)
    ffp.write_instance(instance, "g.in")
    command = ["run", "g.in", "-D", 3, "--method", "branch", "--time-limit", 600, "--out", "out"]
    flags = ["--address", cluster.address, "--cores-per-run", 2]
    status, output = run_to_the_end(*command, *flags, **cluster.settings)
    assert status == 0, output
    best = ffp.solve(instance, time_limit=600).bound
    assert plain_rows()[["saved", "bound", "cores"]].to_numpy().tolist() == [[best, best, 2]]


def test_a_spread_run_gets_its_cores_again_after_its_coordinator_is_killed(cluster):
    Path("mine.py").write_text("""
import os, pathlib, signal, ffp

def function(instance, parameters, context):
    if not (mark := pathlib.Path(parameters.mark)).exists():
        mark.touch()
        os.kill(os.getppid(), signal.SIGKILL)
    return [[0]]

METHOD = ffp.Method(function, ffp.framework.parameters.AnyParameters, spreads=True)
""")
    method = ["--method", "mine.py:METHOD", "--set", f"mark={Path('mark').resolve()}"]
    command = ["run", SAMPLES / "grid_15.in", *method, "--cores-per-run", 2, "--out", "out"]
    status, output = run_to_the_end(*command, "--address", cluster.address, **cluster.settings)
    assert status == 0, output
    assert plain_rows()[["status", "attempts"]].to_numpy().tolist() == [["feasible", 2]]
