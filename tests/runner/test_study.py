"""Shards, halves, combined folders, their status, their rows, and running them again."""

import json
import shutil
from collections import Counter
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ffp
from ffp.report.sources import gather
from tests.runner.processes import plain_rows
from tests.support import ROOT, SAMPLES, instance_of, path_result, stored

pytestmark = pytest.mark.usefixtures("one_core_of_ray")
MANY = {
    "instances": {"generate": "tree", "n": [10, 20, 50], "seeds": "0-6"},
    "firefighters": "1-3",
    "methods": ["greedy", "anneal", "branch"],
    "time_limit": "n/10",
}


def planned(**keys):
    return ffp.run_experiment(**MANY | keys, dry_run=True)


def ids(batch):
    return sorted(run.run_id for run in batch.runs)


@pytest.mark.parametrize("count", [1, 3, 7, 200])
def test_shards_part_the_runs_into_equal_work_in_whatever_order_they_are_given(count):
    numbers = range(1, count + 1) if count < 10 else [1, 189, 190]
    shards = [planned(shard=f"{number}/{count}") for number in numbers]
    if count > 10:
        assert [len(each.runs) for each in shards] == [1, 1, 0]
        return
    assert sorted(each for shard in shards for each in ids(shard)) == ids(planned())
    hours = [shard.core_hours() for shard in shards]
    assert 3600 * (max(hours) - min(hours)) <= 1.01
    assert set(Counter(run.variant.name for run in shards[0].runs).values()) == {63 // count}
    assert len({shard.folder for shard in shards}) == count
    reordered = planned(shard=f"1/{count}", methods=MANY["methods"][::-1], firefighters=[3, 2, 1])
    assert ids(reordered) == ids(shards[0])


@pytest.mark.parametrize("shard", ["0/3", "4/3", "2", "a/b"])
def test_a_shard_counts_from_one(shard):
    with pytest.raises(ffp.InputError, match="I from 1 to N"):
        planned(shard=shard)


def test_halves_part_the_instances_and_twins_and_other_rules_fall_together():
    tune, test = (planned(half=half) for half in ("tune", "test"))
    assert sorted(ids(tune) + ids(test)) == ids(planned())
    assert tune.runs and test.runs
    graph = test.runs[0].instance
    twins = [{"graph": graph, "name": name} for name in "ab"]
    assert (
        len(ffp.run_experiment(instances=twins, save=[1, 2, 3], half="test", dry_run=True).runs)
        == 6
    )


def test_no_choice_of_edges_moves_an_instance_to_the_other_half():
    Path("graphs").mkdir()
    for n in range(5, 15):
        edges = "".join(f"{v} {v + 1}\n" for v in range(n - 1))
        Path(f"graphs/{n}.in").write_text(f"0\n{n}\n{n - 2}\n0\n1\n0\n{edges}")
    every, declared = (
        {run.instance.name: run.half for run in planned(instances="graphs", edges=edges).runs}
        for edges in ("all", "declared")
    )
    assert every == declared and set(every.values()) == {"tune", "test"}


def test_rows_that_served_for_tuning_stay_out_of_the_report():
    keys = MANY | {"firefighters": 1, "methods": "greedy", "out": "out"}
    tune, test = (len(ffp.run_experiment(**keys, half=half).runs) for half in ("tune", "test"))
    assert plain_rows()["half"].value_counts().to_dict() == {"tune": tune, "test": test}
    for half, count in ((None, test), ("tune", tune), ("both", tune + test)):
        assert len(gather([Path("out")], {}, None, None, half=half).runs) == count


def test_an_entry_of_instances_has_its_own_firefighters_unless_a_flag_overrules_them():
    Path("e.toml").write_text(
        "firefighters = 2\ninstances = ["
        '{ generate = "grid", side = 3, D = "4-5" }, { generate = "grid", side = 4 }]'
    )
    for flag, expected in ((None, [(9, 4), (9, 5), (16, 2)]), (7, [(9, 7), (16, 7)])):
        runs = ffp.run_experiment("e.toml", firefighters=flag, dry_run=True).runs
        assert sorted((run.instance.n, run.instance.firefighters) for run in runs) == expected


def test_the_open_cases_run_from_scratch_with_one_flag(fetched):
    keys = {"instances": fetched / "BBGRL" / "1000_ep0.01_*", "firefighters": "1-10"}
    every, left = (
        ffp.run_experiment(**keys, skip=skip, dry_run=True).runs for skip in ([], "proved")
    )
    known = ffp.load_best_known().query("not proved")
    is_open = set(zip(known["fingerprint"], known["firefighters"], strict=True))
    expected = [
        run for run in every if (run.instance.fingerprint, run.instance.firefighters) in is_open
    ]
    assert [run.run_id for run in left] == [run.run_id for run in expected]
    assert 0 < len(left) < len(every) and all(run.start is None for run in left)


def test_a_dry_run_sizes_a_job_for_a_larger_machine(cli):
    flags = ("--seeds", "0-35", "--time-limit", 100, "--cores-per-run", 16, "--cores", 128)
    said = cli("run", SAMPLES / "erdos_60.in", *flags, "--dry-run").out
    assert "with 8 at a time" in said
    assert "at most 16.0 core-hours" in said


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_folders_of_every_release_combine_verify_and_resume(cli):
    releases = ["old", "version_2", "version_2/grasp", "version_2/searches", "release_0_4"]
    shutil.copytree(ROOT / "tests/results", "old")
    Path("old/version_1").rename("old/old")  # the name of its set
    folders, before = [f"old/{name}/folder" for name in releases], contents("old")
    assert cli("combine", *folders, "--out", "all").status == 0
    assert contents("old") == before
    assert set(plain_rows("all")["run_id"]) == set(ffp.load_results(folders)["run_id"])
    assert cli("verify", "all").out.startswith("OK")
    assert json.loads(cli("status", "all", "--json").out)["left"] == 0
    for name in releases:
        assert ffp.run_experiment(f"old/{name}/experiment.toml", out="all").todo == []
    assert "it is in old/old/folder" in cli("combine", folders[0], "--out", folders[0]).err


OWN = """
import helper
def method(instance, parameters, context):
    print("hello")
    context.record("tried", seed=context.seed)
    if context.seed == 2:
        raise ValueError("not this one")
    return helper.ANSWER
"""


def test_a_folder_tells_its_status_gives_its_rows_and_runs_again_from_itself(cli):
    Path("work").mkdir()
    Path("work/own.py").write_text(OWN)
    Path("work/helper.py").write_text("ANSWER = [[1]]")
    shutil.copy(ROOT / "examples/landscape/fuel.asc", "work")
    keys = {"instances": "work/fuel.asc", "fires": "degree", "out": "first", "time_limit": 60}
    land = {"unburnable": "none", "edge": "closed"}
    keys |= land
    seen = []

    def watch(batch, results):
        if batch.finished == 0:
            seen.append(json.loads(cli("status", "first", "--json").out))
        if batch.finished >= 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        methods = ["work/own.py:method", "greedy"]
        ffp.run_experiment(**keys, methods=methods, seeds="0-2", cores=1, watch=watch)
    assert all(each["writing"] and each["running"] + each["left"] == 6 for each in seen)
    assert max(each["running"] for each in seen) == 1
    status = json.loads(cli("status", "first", "--json").out)
    assert status == {"done": 3, "failed": 1, "running": 0, "left": 2, "writing": False}
    assert "not this one" in cli("status", "first").out
    rows = ffp.load_results("first")
    assert [json.loads(each)[0]["seed"] for each in rows["events"][:2]] == [0, 1]

    row = rows[rows["method"] == "greedy"].iloc[0]
    assert cli("plan", "first", row["run_id"][:9], "--out", "plan.csv").status == 0
    plan = pd.read_csv("plan.csv")
    assert plan["state"].isin(["saved", "defended"]).sum() == row["saved"] and "x" in plan
    assert cli("draw", "first", row["run_id"], "--out", "row.svg").status == 0
    assert "no run's id begins with 'xyz'" in cli("draw", "first", "xyz", "--out", "row.svg").err
    instance = ffp.read_instance("work/fuel.asc", fires="degree", **land)
    for start in (row, next(rows.loc[[row.name]].itertuples()), rows.loc[[row.name]], dict(row)):
        assert ffp.solve(instance, method="nothing", start=start).saved == row["saved"]

    ffp.combine("first", "chosen", method="method", seeds="1-2")
    assert sorted(path.name for path in Path("chosen/logs").iterdir()) == sorted(
        f"{each}.log" for each in rows["run_id"][1:3]
    )
    wanted = ids(ffp.run_experiment(**keys, methods=methods, seeds="0-2", dry_run=True))
    shutil.rmtree("work")
    again = ffp.run_experiment("first/manifest.json", out="again", trust_code=True)
    assert (ids(again), again.failed) == (wanted, 1)
    both = ffp.load_results(again).merge(rows, on="run_id")
    assert both["saved_x"].equals(both["saved_y"]) and both["code_x"].equals(both["code_y"])
    assert cli("plan", "again", row["run_id"], "--out", "plan.csv").status == 0
    assert "name another folder with --out" in cli("run", "first/manifest.json").err


@pytest.mark.parametrize("release", ["version_1", "version_2", "release_0_4"])
def test_a_folder_of_an_earlier_release_can_be_planned_again(release):
    folder = ROOT / "tests/results" / release / "folder"
    batch = ffp.run_experiment(folder / "manifest.json", out="again", dry_run=True)
    old = ffp.load_results(folder)
    planned_cases = [(run.instance.fingerprint, run.variant.name, run.seed) for run in batch.runs]
    assert sorted(planned_cases) == sorted(
        old[["fingerprint", "variant", "seed"]].itertuples(False)
    )


def test_rows_are_chosen_by_repeated_flags_and_a_slip_is_named(cli):
    changes = [("a", "x.in", 0), ("b", "x.in", 1), ("c", "y.in", 0), ("a(k=1)", "y.in", 1)]
    results = [
        path_result(str(place), variant=name, instance=graph, seed=seed)
        for place, (name, graph, seed) in enumerate(changes)
    ]
    stored("out", results, [instance_of(nx.path_graph(4))])

    def chosen(*flags):
        ran = cli("export", "out", *flags, "--out", "rows.csv")
        return ran.err if ran.status else sorted(pd.read_csv("rows.csv")["run_id"])

    assert chosen("--method", "a", "--method", "b") == [0, 1]
    assert chosen("--instance", "y", "--seeds", 1, "-D", "1-2") == [3]
    assert chosen("--instance", "*.in", "--seeds", 0, "--seeds", 1) == [0, 1, 2, 3]
    assert "unknown method 'd'" in chosen("--method", "a", "--method", "d")
    assert "They have 1." in chosen("-D", 2)
    assert "no row matches all" in chosen("--method", "b", "--seeds", 0)


def test_a_start_of_several_ids_is_refused(cli):
    stored("out", [path_result("ab1"), path_result("ab2")])
    assert "2 ids begin with 'ab'" in cli("plan", "out", "ab", "--out", "plan.csv").err


def test_a_row_of_a_landscape_with_speeds_has_its_plan_on_the_raster(cli):
    landscape = ROOT / "examples/landscape"
    keys = {"fires": "degree", "speed": landscape / "speeds.csv", "methods": "nothing"}
    batch = ffp.run_experiment(instances=landscape / "fuel.asc", **keys, edge="closed", out="out")
    assert cli("plan", "out", batch.runs[0].run_id, "--out", "plan.asc").status == 0
    written = ffp.read_instance("plan.asc", fires="degree", unburnable="none")
    assert written.n == batch.runs[0].instance.n < 60 * 40


def test_a_part_that_is_slow_to_load_does_not_cut_its_run_off(cli):
    Path("slow.py").write_text(
        "import time\ndef method(instance, parameters, context):\n"
        "    with context.loading():\n        time.sleep(1.5)\n    return []"
    )
    flags = ("--method", "slow.py:method", "--time-limit", 0.2, "--json")
    row = json.loads(cli("solve", SAMPLES / "erdos_60.in", *flags).out)
    assert (row["status"], row["cut_off"]) == ("feasible", False)
