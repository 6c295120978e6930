import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import ffp
from ffp.planning.experiment_file import load_experiment
from ffp.planning.plan import make_plan
from ffp.report.sources import gather
from ffp.results.manifest import describe_invocation, read_manifest
from ffp.results.parts import finished_runs, part_files
from ffp.results.store import open_store
from tests.support import ROOT, path_result, stored

FAILED = {"status": "error", "saved": None, "burned": None, "strategy": None, "rounds": None}


def test_columns_keep_their_types_when_all_are_null():
    schema = pq.read_schema(part_files(stored("out", [path_result(**FAILED)]))[0])
    assert schema.metadata[b"ffp.format_version"] == b"1"
    assert str(schema.field("saved").type) == "int64"
    assert schema.field("strategy").type.value_type.value_type == "string"


def test_a_success_replaces_a_failure_and_never_the_other_way():
    stored("out", [path_result("a", **FAILED), path_result("b")])
    assert set(finished_runs(Path("out"))) == {"b"}
    stored("out", [path_result("a"), path_result("b", **FAILED)])
    assert pd.read_parquet("out/runs")["saved"].tolist() == [3, 3]


def test_a_crash_in_the_middle_of_a_merge_is_mended():
    (part,) = part_files(stored("out", [path_result("a"), path_result("b")]))
    shutil.copy(part, part.with_name("part-000000099.parquet"))
    part.with_name(".part-000000100.parquet.1.partial").write_bytes(b"PAR1 cut sh")
    assert (len(pd.read_parquet("out/runs")), len(ffp.load_results("out"))) == (4, 2)
    stored("out", [])
    assert (len(pd.read_parquet("out/runs")), len(list(part.parent.iterdir()))) == (2, 1)


def test_a_long_batch_keeps_few_files_while_it_runs():
    with open_store(Path("out"), describe_invocation({})) as store:
        for number in range(100):
            store.add([path_result(str(number))])
            store.flush()
        assert len(part_files(Path("out"))) < 10
        assert len(pd.read_parquet("out/runs")) == 100


def test_several_folders_load_as_one_frame():
    first, second = stored("x", [path_result("a")]), stored("y", [path_result("b", **FAILED)])
    runs = ffp.load_results(first, second / "runs")
    assert runs["folder"].tolist() == ["x", "y"]
    assert (runs["saved"].dtype, len(ffp.load_results([first, first]))) == ("Int64", 1)


def test_folders_that_disagree_on_a_run_say_which_was_kept():
    first, second = stored("x", [path_result("a")]), stored("y", [path_result("a", saved=2)])
    with pytest.warns(ffp.InputWarning, match="several folders: 1. Kept: 1 from 'y'"):
        assert ffp.load_results(first, second)["saved"].tolist() == [2]


def test_a_damaged_or_newer_file_is_named_and_left_alone():
    (part,) = part_files(stored("out", [path_result()]))
    pq.write_table(pq.read_table(part).replace_schema_metadata({"ffp.format_version": "2"}), part)
    with pytest.raises(ffp.InputError, match=f"{part.name}: .*Upgrade ffp"):
        ffp.load_results("out")
    part.write_bytes(b"PAR1")
    with pytest.raises(ffp.InputError, match=f"{part.name}: the file is damaged"):
        ffp.run_experiment(instances=[{"generate": "grid", "side": 2}], out="out")
    assert part.read_bytes() == b"PAR1"


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"saved": 4}, "claims saved = 4, but the replay gives 3"),
        ({"strategy": [[0]]}, "illegal"),
        ({"bound": 2}, "bound of 2 is below"),
        ({"status": "optimal", "bound": 4}, "marked optimal"),
        ({"strategy": None}, "has no strategy"),
        (
            {"strategy": [[3], [], []], "saved": 1, "burned": 3, "rounds": 2, "bound": 1},
            "another run",
        ),
    ],
)
def test_verify_finds_a_wrong_row(cli, changes, fault):
    ran = cli("verify", stored("out", [path_result("a"), path_result("b", **changes)]))
    assert ran.status == 1
    assert fault in ran.out


def test_files_of_format_version_1_still_open(cli):
    """These were written by release 0.1.0. Never regenerate them."""
    shutil.copytree(ROOT / "tests/results/version_1", "old")
    assert cli("verify", "old/folder").out == "OK: 2 verified, 0 wrong\n"
    assert cli("verify", "old/graph.csv", "old/solution.json").status == 0
    assert cli("report", "old/folder").status == 0
    assert ffp.run_experiment("old/experiment.toml", dry_run=True).skipped == 2


def test_files_of_format_version_2_still_open(cli):
    """These were written by release 0.3.0. Never regenerate them."""
    old = Path(shutil.copytree(ROOT / "tests/results/version_2", "version_2"))
    assert cli("verify", old / "folder").out == "OK: 1 verified, 0 wrong, 1 without a strategy\n"
    assert "value 3.5" in cli("verify", old / "graph.csv", old / "solution.json").out
    assert cli("report", old / "folder").status == 0
    assert ffp.run_experiment(old / "experiment.toml", dry_run=True).skipped == 2


def test_files_of_format_version_3_still_open(cli):
    """These were written by release 0.5.0. Never regenerate them."""
    old = Path(shutil.copytree(ROOT / "tests/results/version_3", "version_3"))
    assert cli("verify", old / "folder").out == "OK: 3 verified, 0 wrong\n"
    assert cli("verify", old / "graph.csv", old / "solution.json").status == 0
    assert ffp.run_experiment(old / "experiment.toml").skipped == 3
    assert "3 done, 0 failed" in cli("status", old / "folder").out


def test_files_of_format_version_4_still_open(cli):
    """Never regenerate them."""
    old = Path(shutil.copytree(ROOT / "tests/results/version_4", "version_4"))
    assert cli("verify", old / "folder").out == "OK: 1 verified, 0 wrong\n"
    assert ffp.run_experiment(old / "experiment.toml").skipped == 1
    assert cli("verify", old / "fuel.asc", old / "solution.json").out.startswith("OK: saved 39")


def test_what_release_0_5_0_made_under_other_defaults_opens_whole(cli):
    """Never regenerate these. Of the solutions, only one's graph now reads otherwise."""
    old = Path(shutil.copytree(ROOT / "tests/results/release_0_5", "release_0_5"))
    assert cli("verify", old / "folder").out == "OK: 5 verified, 0 wrong\n"
    assert cli("report", old / "folder").status == 0
    assert "Nothing to run" in cli("run", old / "experiment.toml").out
    assert "--unburnable" in cli("run", old / "experiment.toml", "--seeds", 1).err
    again = ffp.run_experiment(old / "folder/manifest.json", out="again", dry_run=True)
    rows = ffp.load_results(old / "folder")
    assert {run.run_id for run in again.runs} == set(rows["run_id"])
    for run_id in rows["run_id"]:
        assert cli("plan", old / "folder", run_id, "--out", "plan.csv").status == 0
    verdicts = {path.stem: cli("verify", old / path.stem, path) for path in old.glob("*.json")}
    assert "olve it again" in verdicts.pop("conus.asc").out
    assert [ran.status for ran in verdicts.values()] == [0] * 6


def test_the_searches_of_release_0_3_0_resume_though_a_default_has_changed():
    """There `anneal` had no cuts unless asked, and its rows did not say so. Never regenerate."""
    old = Path(shutil.copytree(ROOT / "tests/results/version_2/searches", "searches"))
    batch = ffp.run_experiment(old / "experiment.toml", dry_run=True)
    assert batch.skipped == len(batch.runs) == 7  # with `relinking` gone, two of auto are one
    assert ffp.run_experiment(old / "experiment.toml", seeds=[2], dry_run=True).skipped == 0


def test_grasp_of_release_0_3_0_resumes_and_its_assisted_rows_are_marked():
    """There it was assisted unless told otherwise. Never regenerate."""
    old = Path(shutil.copytree(ROOT / "tests/results/version_2/grasp", "grasp"))
    assert ffp.run_experiment(old / "experiment.toml").skipped == 2
    plan = make_plan(*load_experiment(old / "experiment.toml", {}))
    with open_store(old / "folder", describe_invocation(plan.resolved(), old / "folder")) as store:
        store.add([path_result()])  # so that the manifest has this release's account of the plan
    gathered = gather([old / "folder"], {}, None, None)
    assert {"grasp(assisted=True)", "grasp(assisted=False, k=1)"} < set(gathered.runs["variant"])
    assert gathered.unfinished.empty


def test_a_folder_that_two_releases_wrote_to_reads_as_one(cli):
    """These were written by release 0.4.0. Never regenerate them."""
    old = Path(shutil.copytree(ROOT / "tests/results/release_0_4", "release_0_4"))
    assert ffp.run_experiment(old / "experiment.toml").skipped == 2
    assert cli("plan", old / "graph.csv", old / "solution.json", "--out", "plan.csv").status == 0
    assert Path("plan.csv").read_text() == (old / "plan.csv").read_text()
    with open_store(old / "folder", read_manifest(old / "folder")[-1]) as store:
        store.add([path_result()])
        store.flush()
        assert len(part_files(old / "folder")) == 2
        assert len(pd.read_parquet(old / "folder/runs")) == 3
    rows = pd.read_parquet(old / "folder/runs")
    assert sorted(map(list, rows["in_force"])) == [[], [], ["budget", "protect"]]
    assert [trace[-1]["score"] for trace in rows["trace"]] == [None, None, 3]
