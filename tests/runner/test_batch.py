"""Batches from Python, on one private Ray that stands for a caller's own."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ffp
from ffp.cluster.builders import builders_for
from ffp.framework.registry import refer_to
from ffp.methods.grasp.matheuristic import build_pool
from ffp.methods.grasp.parameters import GraspParameters
from ffp.planning.run import Run
from ffp.planning.variant import Variant
from ffp.results.schema import RUNS
from tests.runner.processes import TROUBLESOME, plain_rows
from tests.support import ROOT, SAMPLES

GEOMETRIC = SAMPLES / "geom_150.in"

pytestmark = pytest.mark.usefixtures("ray_of_the_caller")


def test_every_method_gives_a_verified_row_with_the_promised_columns(cli):
    methods = ["ffm", "mffm", "grasp", "greedy", "anneal", "auto"]
    instances = [{"generate": "grid", "side": 4, "fires": 0}]
    batch = ffp.run_experiment(instances=instances, methods=methods, time_limit=3, out="out")
    rows = plain_rows(batch).set_index("method", drop=False)
    assert list(rows.columns) == RUNS.names
    assert rows["saved"][["ffm", "mffm", "anneal", "auto"]].tolist() == [4 * 4 - 4] * 4
    assert (rows["peak_memory"] > 10**7).all()
    assert rows["solver"].isna().tolist() == rows["method"].isin(["greedy", "anneal"]).tolist()
    assert cli("verify", "out").out == "OK: 6 verified, 0 wrong\n"
    (invocation,) = json.loads(Path("out/manifest.json").read_text())["invocations"]
    assert [method["name"] for method in invocation["experiment"]["methods"]] == methods
    assert invocation["packages"]["ffp"] == ffp.__version__


def test_only_what_is_new_or_changed_is_run(one_core_of_ray):
    shutil.copy(GEOMETRIC, "g.in")

    def new_runs(**changes):
        keys = {"instances": "g.in", "methods": "greedy", "out": "out"} | changes
        return ffp.run_experiment(**keys).finished

    assert new_runs() == 1
    assert new_runs() == new_runs(params={"rule": "both"}) == 0
    assert new_runs(seeds="0-2") == 2
    assert new_runs(params={"rule": "degree"}) == 1
    Path("g.in").write_text(GEOMETRIC.read_text().replace("\n150\n", "\n151\n", 1))
    assert new_runs() == 1
    assert len(plain_rows()) == plain_rows()["run_id"].nunique() == 5
    assert len(json.loads(Path("out/manifest.json").read_text())["invocations"]) == 4

    program = "import sys, ffp; ffp.run_experiment(instances='g.in', methods='greedy', out='out')"
    subprocess.run(
        [sys.executable, "-c", f"{program}; assert 'ray' not in sys.modules"], check=True
    )


def test_the_example_of_an_own_method_runs():
    runs = ffp.load_results(ffp.run_experiment(ROOT / "examples/own-method.toml"))
    saved = runs.groupby("variant")["saved"].sum()
    assert len(runs) == 24
    assert saved["random(tries=10)"] <= saved["random(tries=1000)"] <= saved["auto"]


def test_builders_give_the_strategy_that_solve_gives_with_as_many_cores():
    budget = {"evaluations": 50_000}
    methods = [{"method": "anneal", "params": budget}, f"{TROUBLESOME}:maps"]
    keys = {"instances": GEOMETRIC, "cores_per_run": 2, "time_limit": 600, "out": "out"}
    assert ffp.run_experiment(methods=methods, **keys).failed == 0
    stored = plain_rows().set_index("method")["strategy"]["anneal"]
    instance = ffp.read_instance(GEOMETRIC)
    solved = ffp.solve(instance, method="anneal", params=budget, cores=2, time_limit=600)
    assert [list(defended) for defended in stored] == solved.record()["strategy"]


def test_builder_actors_make_the_pool_that_one_core_makes():
    instance, parameters = ffp.read_instance(GEOMETRIC, 2), GraspParameters(eta=2000)
    run = Run(instance, Variant("grasp", refer_to("grasp"), "{}", "cpsat"), 0, 600, 2)
    with builders_for(run) as builders:
        builders.prepare(run)
        shared = build_pool(
            instance, parameters, ffp.Context(instance, 600, cores=2, mapper=builders)
        )
    assert shared == build_pool(instance, parameters, ffp.Context(instance, 600))


def test_a_proof_survives_a_killed_builder(tmp_path):
    instance = ffp.generate("erdos-renyi", 3, n=120, degree=7)
    method, params = f"{TROUBLESOME}:proves_through_a_death", {"marks": str(tmp_path / "marks")}
    shared = ffp.solve(instance, method=method, params=params, cores=2, time_limit=600)
    assert Path("marks.died").exists()
    assert shared.saved == shared.bound == ffp.solve(instance, time_limit=600).bound


def test_a_folder_of_the_first_release_resumes_and_takes_new_rows(one_core_of_ray):
    shutil.copytree(ROOT / "tests/results/version_1", "old")
    before = plain_rows("old/folder")
    assert ffp.run_experiment("old/experiment.toml", out="old/folder").todo == []
    added = ffp.run_experiment("old/experiment.toml", out="old/folder", seeds=7).finished
    assert len(plain_rows("old/folder")) == len(before) + added > len(before)


@pytest.mark.parametrize(("sizes", "spreads"), [([0], True), ([0, 2], True), ([4], False)])
def test_a_run_is_spread_unless_some_node_is_known_to_be_large_enough(sizes, spreads):
    """An autoscaler that has no workers yet may have no kind of node with four cores."""
    from ffp.cluster.scheduler import Scheduler

    scheduler = Scheduler(None, None, cores_per_run=4, memory_limit=None)
    scheduler._fit_runs_to(sizes)
    assert scheduler._spread == spreads


def test_a_second_pass_starts_from_the_first(one_core_of_ray):
    keys = {"instances": GEOMETRIC, "firefighters": "1-2"}
    first = ffp.load_results(ffp.run_experiment(**keys, time_limit=0.5, out="first"))
    plain = ffp.run_experiment(**keys, methods="greedy", out="second")
    second = ffp.run_experiment(**keys, methods="greedy", out="second", start="first")
    assert second.finished == plain.finished == 2
    rows = ffp.load_results(second).sort_values("firefighters")
    started, best = rows[rows["start"].notna()], first.sort_values("firefighters")
    assert started["saved"].tolist() == best["saved"].tolist()
    assert rows[rows["start"].isna()]["saved"].sum() < best["saved"].sum()
    assert ffp.run_experiment(**keys, methods="greedy", out="second", start="first").todo == []


def test_a_batch_that_starts_from_its_own_folder_comes_to_an_end():
    keys = {"instances": GEOMETRIC, "firefighters": 2, "out": "out"}
    ffp.run_experiment(**keys, methods="greedy")
    again = keys | {"methods": "anneal", "time_limit": 0.2, "start": "out"}
    assert [ffp.run_experiment(**again).finished for _ in range(2)] == [1, 0]


def test_the_manifest_holds_no_absolute_path(cli, tmp_path):
    shutil.copy(GEOMETRIC, "g.in")
    cli("run", tmp_path / "g.in", "--method", "greedy", f"--out={tmp_path / 'out'}")
    text = Path("out/manifest.json").read_text()
    assert '"../g.in"' in text
    assert str(tmp_path) not in text


def test_a_batch_certifies_what_it_lacks_and_remembers_to(cli, one_core_of_ray):
    keys = {"instances": SAMPLES / "erdos_60.in", "methods": ["branch", "greedy"], "out": "out"}

    def finished(**changes):
        return ffp.run_experiment(**keys | changes).finished

    assert [finished(), finished(certify=True), finished(certify=True)] == [2, 2, 0]
    assert finished(firefighters="1-2") == 2
    assert dict(plain_rows().groupby("method")["certified"].sum()) == {"branch": 2, "greedy": 0}
    assert not Path("out/certificates").exists()
    assert [finished(keep_certificates=True), finished()] == [1, 0]
    assert cli("verify", "out").status == 0
    (kept,) = Path("out/certificates").iterdir()
    kept.write_bytes(kept.read_bytes()[:-20])
    assert "its certificate is refused" in cli("verify", "out").out


def test_a_proof_on_two_cores_is_certified():
    instance = ffp.generate("erdos-renyi", 2, n=300, degree=9)
    result = ffp.solve(instance, method="branch", cores=2, time_limit=600, certify=True)
    assert (result.status, result.certified) == ("optimal", True)


def test_a_coordinator_starts_without_the_compiler():
    program = "import sys, ffp.cluster.coordinator; assert 'numba' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
