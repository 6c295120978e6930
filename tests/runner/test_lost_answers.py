"""Whatever fails or is interrupted, the user gets the best strategy and loses no file."""

import json
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pandas as pd
import psutil
import pytest

import ffp
from ffp.certificates.spool import Spool
from ffp.problem.graph import Graph
from tests.runner.processes import TROUBLESOME, driver, is_running, run_to_the_end, wait_for
from tests.support import SAMPLES, instance_of

ERDOS = SAMPLES / "erdos_60.in"


def stored(path="best.json"):
    return json.loads(Path(path).read_text())


@pytest.fixture
def proved(cli):
    """best.json is optimal, and names its certificate."""
    cli("solve", ERDOS, "-D", 2, "--out", "best.json", "--certificate", "best.cert")
    assert stored()["status"] == "optimal"
    return {path: path.read_bytes() for path in (Path("best.json"), Path("best.cert"))}


def is_unchanged(files):
    return all(path.read_bytes() == content for path, content in files.items())


def test_a_plan_in_parquet_is_written_from_a_fresh_process():
    flags = ["--out", "plan.parquet", "--out", "best.json"]
    status, output = run_to_the_end("solve", SAMPLES / "geom_150.in", "-D", 2, *flags)
    assert status == 0, output
    burned = pd.read_parquet("plan.parquet")["state"].isin(["fire", "burned"]).sum()
    assert burned == stored()["burned"]


@pytest.mark.parametrize("full", ["full.json", "full.csv", "full.parquet"])
def test_a_full_disk_under_one_file_stops_no_other(cli, full):
    Path(full).symlink_to("/dev/full")
    ran = cli("solve", ERDOS, "--out", full, "--out", "best.json", "--out", "plan.csv")
    assert (ran.status, ran.err) == (
        1,
        f"error: {full}: cannot be written: No space left on device\n",
    )
    assert (pd.read_csv("plan.csv")["state"] == "defended").sum() == stored()["rounds"]
    if full != "full.json":
        ran = cli("plan", ERDOS, "best.json", "--out", full, "--out", "again.csv")
        assert (ran.status, Path("again.csv").read_text()) == (1, Path("plan.csv").read_text())


@pytest.mark.parametrize("has_room", [True, False])
def test_a_strategy_that_no_file_takes_is_handed_over_whole(cli, monkeypatch, has_room):
    monkeypatch.setattr(tempfile, "tempdir", "." if has_room else "absent")
    ran = cli("solve", ERDOS, "--out", "/dev/full")
    if has_room:
        rescued = re.search("The solution is in (.*) instead", ran.err)[1]
    else:
        Path(rescued := "copied.json").write_text(ran.err.splitlines()[1])
    assert (ran.status, cli("verify", ERDOS, rescued).status) == (1, 0)


def test_a_method_that_fails_leaves_what_it_had_offered(cli):
    ran = cli("solve", ERDOS, "--method", f"{TROUBLESOME}:offers_and_raises", "--out", "best.json")
    assert (ran.status, stored()["status"], stored()["saved"]) == (1, "error", 1)


@pytest.mark.parametrize("method", ["raises", "crashes", "SLOW_TO_LOAD"])
def test_a_run_that_ends_early_has_its_start(proved, method):
    flags = ["--method", f"{TROUBLESOME}:{method}", "--start", "best.json", "--out", "new.json"]
    with driver("solve", ERDOS, "-D", 2, *flags, "--out", "best.json") as running:
        if method == "SLOW_TO_LOAD":
            running.until(Path("loading").exists)
            running.process.send_signal(signal.SIGINT)
        assert running.end() in (1, 130)
    assert stored("new.json")["strategy"] == stored()["strategy"]
    assert is_unchanged(proved)


@pytest.mark.parametrize(("method", "mark"), [("loops", "looping"), ("SLOW_TO_LOAD", "loading")])
def test_an_interrupted_run_replaces_no_better_file(cli, proved, method, mark):
    cli("plan", ERDOS, "best.json", "--out", "plan.csv")
    proved[Path("plan.csv")] = Path("plan.csv").read_bytes()
    flags = ["--method", f"{TROUBLESOME}:{method}", "--out", "best.json", "--out", "plan.csv"]
    with driver("solve", ERDOS, "-D", 2, *flags) as running:
        running.until(Path(mark).exists)
        running.process.send_signal(signal.SIGINT)
        assert running.end() == 130
        wait_for(lambda: "best.json is left as it was" in running.output())
    assert is_unchanged(proved)


def test_a_start_keeps_its_bound_and_its_certificate_from_a_weaker_method(cli, proved):
    flags = ["--start", "best.json", "--out", "best.json", "--certificate", "best.cert"]
    own = "def mine(instance, parameters, context):\n    context.prove(instance.n - 1, b'')"
    Path("mine.py").write_text(own)
    assert cli("solve", ERDOS, "-D", 2, "--method", "mine.py:mine", *flags).status == 0
    assert is_unchanged(proved)


def test_a_run_that_ends_by_itself_replaces_what_it_is_told_to(cli, proved):
    assert cli("solve", ERDOS, "-D", 2, "--method", "greedy", "--out", "best.json").status == 0
    assert stored()["method"] == "greedy"


def test_the_solution_is_written_before_the_certifying_which_ctrl_c_ends():
    method = f"{TROUBLESOME}:certifies_for_ever"
    flags = ["--method", method, "--out", "best.json", "--certificate", "best.cert"]
    with driver("solve", ERDOS, *flags) as running:
        running.until(Path("certifying").exists)
        assert stored()["saved"] == 1
        running.process.send_signal(signal.SIGINT)
        assert running.end() == 130
    assert (stored()["saved"], stored()["certified"]) == (1, False)
    assert sorted(path.name for path in Path().iterdir()) == ["best.json", "certifying"]


def test_a_ctrl_c_that_cuts_the_clearing_up_short_still_ends_the_command_and_its_worker():
    script = """
from ffp.cli.main import main
from ffp.support.child import Child

def interrupted(worker):
    print(worker.pid)
    raise KeyboardInterrupt

Child.kill = interrupted
main()
"""
    command = [sys.executable, "-c", script, "solve", ERDOS, "--method", "greedy"]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert ran.returncode == 130, ran.stderr
    with suppress(psutil.NoSuchProcess):
        worker = psutil.Process(int(ran.stdout.split()[-1]))
        wait_for(lambda: not is_running(worker))


@pytest.mark.parametrize("seed", range(10))
def test_ctrl_c_at_any_moment_leaves_a_file_that_is_no_worse_than_its_start(cli, seed):
    """The moments run from the first import to past the end. Two runs have Ray to start."""
    luck, graph = random.Random(seed), "g.in"
    cores = 2 if seed >= 8 else 1
    ffp.write_instance(ffp.generate("erdos-renyi", n=300, degree=7, seed=seed), graph)
    flags = [graph, "-D", 4, "--out", "best.json", "--certificate", "best.cert.gz"]
    cli("solve", *flags, "--time-limit", 0.3 * luck.random() + 0.01)
    before = stored()
    with driver(
        "solve", *flags, "--start", "best.json", "--time-limit", 1, "--cores", cores
    ) as run:
        time.sleep((seed // 2 + luck.random()) * 0.7)
        for _ in range(1 + seed % 2):
            run.interrupt()
            time.sleep(luck.expovariate(8))
        run.end()
    assert stored()["saved"] >= before["saved"]
    assert stored()["saved"] > before["saved"] or stored()["bound"] <= before["bound"]
    assert cli("verify", graph, "best.json").status == 0
    assert {path.name for path in Path().iterdir()} == {graph, "best.json", "best.cert.gz"}


@pytest.fixture
def outbreak(cli):
    Path("contacts.csv").write_text("source,target\na,b\nb,c\n")
    Path("people.csv").write_text("id,age\na,1\nb,2\nc,3\n")
    Path("list.csv").write_text("c\n")
    Path("fire.csv").write_text("a\n")
    Path("list.lp").write_text("c\n")
    Path("mine.py").write_text("def mine(*_):\n    return []\n")
    flags = ["--nodes", "people.csv", "--fire", "a", "--out", "s.json", "--certificate", "c.svg"]
    cli("solve", "contacts.csv", *flags)
    shutil.copy("s.json", "s.html")
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        "plan contacts.csv s.json --out people.csv",
        "plan contacts.csv s.json --out contacts.csv",
        "plan contacts.csv s.json --fire @fire.csv --out fire.csv",
        "draw contacts.csv s.html --out s.html",
        "draw contacts.csv s.json --out c.svg",
        "solve contacts.csv --fire a --protect @list.csv --out list.csv",
        "solve contacts.csv --fire a --method mine.py:mine --out mine.py",
        "solve contacts.csv --fire a --start s.json --certificate s.json",
        "model contacts.csv --fire @list.lp --out list.lp",
        "model contacts.csv --fire a --protect @list.lp --out list.lp",
    ],
)
def test_no_input_is_overwritten(cli, outbreak, command):
    ran = cli(*command.split())
    assert (ran.status, "this is the input" in ran.err, is_unchanged(outbreak)) == (2, True, True)


def test_an_export_never_replaces_what_it_is_made_of(cli):
    shutil.copytree(Path(__file__).parents[1] / "results/version_1/folder", "out")
    for file in (Path("out/manifest.json"), *Path("out/runs").iterdir()):
        assert "belongs to a result folder" in cli("export", "out", "--out", file).err


def test_the_steps_of_a_proof_are_compressed_on_disk():
    spool, steps = Spool(), b"k 17\nc 0\n" * 100_000
    spool.add(b"2", steps)
    spool.add(b"1", b"n\n")
    assert b"".join(spool) == b"n\n" + steps
    assert spool._file.tell() < len(steps) / 50


@pytest.mark.parametrize("method", ["branch", "auto"])
def test_a_full_temporary_folder_is_named_and_costs_only_the_certificate(cli, method, tmp_path):
    best = json.loads(cli("solve", ERDOS, "-D", 2, "--certificate", "warm.cert", "--json").out)
    flags = ["-D", "2", "--method", method, "--certificate", "best.cert", "--json"]
    ran = subprocess.run(
        ["env", f"TMPDIR={tmp_path}", sys.executable, "-m", "ffp", "solve", ERDOS, *flags],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
        capture_output=True,
        text=True,
    )
    assert json.loads(ran.stdout)["saved"] == json.loads(ran.stdout)["bound"] == best["saved"]
    assert f"{tmp_path}: the steps of the proof cannot be kept here" in ran.stderr
    assert (ran.returncode, re.search("Traceback|report this", ran.stderr)) == (1, None)


@pytest.mark.parametrize("method", ["auto", "greedy"])
def test_a_fire_of_many_rounds_costs_no_call_of_numpy_for_each(monkeypatch, method):
    """Those calls made 100,000 rounds take longer than a run is allowed."""
    path, calls = instance_of(nx.path_graph(3000)), []
    usual = Graph.arcs_from
    monkeypatch.setattr(Graph, "arcs_from", lambda *given: calls.append(1) or usual(*given))
    result = ffp.solve(path, budget=[0], method=method)
    assert (result.saved, result.rounds, len(calls) < 10) == (0, 2999, True)


def test_a_carriage_return_in_an_attribute_stays_in_its_cell(cli):
    graph = nx.Graph([("a", "b")])
    graph.nodes["a"]["note"] = "q\r=1+1"
    Path("graph.json").write_text(json.dumps(nx.node_link_data(graph)))
    assert cli("solve", "graph.json", "--fire", "a", "--out", "plan.csv").status == 0
    assert pd.read_csv("plan.csv")["note"].fillna("").tolist() == ["q\r=1+1", ""]


def test_a_folder_that_remembers_certify_says_so(cli):
    shutil.copytree(Path(__file__).parents[1] / "results/version_1/folder", "out")
    manifest = json.loads(Path("out/manifest.json").read_text())
    manifest["invocations"][-1]["experiment"]["certify"] = True
    Path("out/manifest.json").write_text(json.dumps(manifest))
    command = ["run", ERDOS, "--protect", 1, "--out", "out", "--dry-run"]
    assert "out: its last batch had --certify" in cli(*command).err
    assert "--no-certify" in cli(*command).err
    assert cli(*command, "--no-certify").status == 0
