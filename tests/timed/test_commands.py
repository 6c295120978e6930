"""Games with time through the commands, the store and the reports."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import ffp
from ffp.published.wildfire import published_values
from tests.support import ROOT
from tests.timed.landscapes import VILLAGE, land, patchy

STAR = "from,to,minutes\nfire,a,10\nfire,b,20\nfire,c,25\n"


def test_a_solution_remembers_its_times_and_rules(cli):
    Path("star.csv").write_text(STAR)
    solve = ("solve", "star.csv", "--fire", "fire", "--times", "minutes", "--solver", "cpsat")
    ran = cli(*solve, "--releases", "10:1,22:2", "--out", "s.json")
    assert "saved 2, burned 2 (optimal)" in ran.out and "round 2, at 22: c" in ran.out
    assert "weights" not in ran.err
    assert json.loads(Path("s.json").read_text())["format_version"] == 4
    assert cli("verify", "star.csv", "s.json").out.startswith("OK: saved 2")
    assert cli("plan", "star.csv", "s.json", "--out", "plan.csv").status == 0
    assert pd.read_csv("plan.csv", index_col="vertex").loc["c", ["time", "slack"]].tolist() == [
        22,
        3,
    ]
    assert cli("draw", "star.csv", "s.json", "--out", "s.html").status == 0
    assert "c: defended by time 22" in Path("s.html").read_text()
    Path("star.csv").write_text(STAR.replace("25", "21"))
    assert "the fire is there at 21" in cli("verify", "star.csv", "s.json").out


def test_a_solution_finds_its_speeds_after_a_move_and_never_overwrites_them(cli):
    shutil.copytree(ROOT / "examples/landscape", "site")
    rules = ("--speed", "site/speeds.csv", "--wind", 270, "--ellipse", 2, "--round-length", 20)
    site = ("site/fuel.asc", "--edge", "closed", "--fire-at", "501800,4202000")
    solve = ("solve", *site, *rules, "--method", "greedy")
    assert cli(*solve, "--out", "site/speeds.csv").status == 2
    assert cli(*solve, "--out", "site/s.json").status == 0
    Path("site").rename("moved")
    stored = ("moved/fuel.asc", "moved/s.json")
    assert cli("verify", *stored).out.startswith("OK")
    assert cli("plan", *stored, "--out", "moved/speeds.csv").status == 2
    for picture in ("map.png", "map.html"):
        assert cli("draw", *stored, "--out", picture).status == 0
    assert "knows only rounds" in cli("draw", *stored, "--out", "map.vis").err


def test_a_batch_sweeps_the_rules_and_its_folder_needs_nothing_else(cli, one_core_of_ray):
    Path("star.csv").write_text(STAR)
    Path("e.toml").write_text(
        'instances = ["star.csv"]\nfires = ["fire"]\ntimes = "minutes"\nsolver = "cpsat"\n'
        'releases = ["10:1", [[5, 1], [12, 1]]]\nmargin = [0, 9]\nout = "out"\n'
    )
    assert cli("run", "e.toml").status == 0
    assert "Nothing to run" in cli("run", "e.toml").out
    Path("star.csv").unlink()
    assert cli("verify", "out").out.startswith("OK: 4 verified")
    saved = pd.read_parquet("out/runs").set_index("rules")["saved"].to_dict()
    assert saved["times; releases 5:1,12:1; margin 9"] == 2
    assert saved["times; releases 10:1"] == 1
    assert cli("report", "out").status == 0


def test_two_cores_search_a_game_with_time(ray_of_the_caller):
    grid = ffp.generate("grid", side=15).with_rules(round_length=0.5, until=12, delay=3)
    keys = {"method": "anneal", "params": {"evaluations": 4000}, "cores": 2, "time_limit": 600}
    one, again = (ffp.solve(grid, **keys) for _ in range(2))
    assert one.strategy == again.strategy
    assert one.saved > ffp.solve(grid, method="greedy").saved


@pytest.fixture
def wildfire(cli, shared):
    assert cli("fetch", "wildfire", "--from", shared).out == "55 files are in instances/wildfire\n"
    return pd.read_csv(shared / "wildfire/values.csv")


def test_the_published_instances_have_their_values_and_another_program_s_verdicts(wildfire, shared):
    for row in wildfire.query("n < 1000").itertuples():
        instance = ffp.read_instance(next(Path("instances").rglob(f"{row.instance}.json")))
        known = published_values()[instance.fingerprint]
        assert (known.burned, known.bound) == (row.published_burned, row.published_bound)
        walls = iter(row.probe_defended.split())
        strategy = [
            [v for _, v in zip(range(count), walls, strict=False)]
            for _, count in instance.rules.releases
        ]
        assert ffp.verify(instance, strategy).burned == row.probe_burned
    harris = ffp.read_instance(shared / "wildfire/L0_a.json")
    assert published_values()[harris.fingerprint].instance == "LA0.json"


def test_our_table_replays_and_a_changed_one_does_not(cli, wildfire):
    table = pd.read_csv(ROOT / "experiments/wildfire-best.csv")
    assert cli("verify", ROOT / "experiments/wildfire-best.csv").out.startswith("OK: 55 verified")
    assert (table["burned"] <= table["published_burned"]).all()
    table[:1].assign(burned=table["burned"][0] + 1).to_csv("changed.csv", index=False)
    assert "but the replay gives" in cli("verify", "changed.csv").out


def test_runs_are_compared_with_the_published_values_and_merged(cli, wildfire, one_core_of_ray):
    ran = cli("run", "instances/wildfire/literature/LA0.json", "--method", "greedy", "--out", "out")
    assert "against the best published value" in ran.out
    assert "published wildfire results" in cli("report", "out").out
    assert pd.read_csv("out/report/tables/wildfire.csv")["worse"].tolist() == [1]
    assert "got 1 better value" in cli("merge", "out", "--table", "table.csv").out
    assert "got 0 better values" in cli("merge", "out", "--table", "table.csv").out
    assert cli("verify", "table.csv").out.startswith("OK: 1 verified")
    cli("run", "instances/wildfire/literature/LA0.json", "--time-limit", 0.5, "--out", "auto")
    assert "1 better bound" in cli("merge", "auto", "--table", "table.csv").out
    (row,), table = ffp.load_results("auto").itertuples(), pd.read_csv("table.csv")
    assert table["bound"].tolist() == [row.n - row.bound]
    table.assign(bound=190).to_csv("false.csv", index=False)
    assert "above the 189 that is known" in cli("verify", "false.csv").out
    table.drop(columns="bound").to_csv("earlier.csv", index=False)
    assert (
        "0 better values and 1 better bound" in cli("merge", "auto", "--table", "earlier.csv").out
    )
    keys = {"methods": "greedy", "start": ROOT / "experiments/wildfire-best.csv", "out": "again"}
    batch = ffp.run_experiment(instances="instances/wildfire/literature/LA0.json", **keys)
    assert ffp.load_results(batch)["burned"].tolist() == [189]


def test_a_batch_plays_weathers_that_its_folder_can_replay_alone(cli, one_core_of_ray):
    shutil.copytree(ROOT / "examples/landscape", "site")
    rules = (*VILLAGE[:-2], "--edge", "closed", "--immune", 5, "--method", "greedy")
    simulated = json.loads(cli("simulate", *rules, "--trials", 6, "--json").out)[-1]
    assert cli("run", *rules, "--trials", 6, "--out", "f").status == 0
    assert cli("run", *rules, "--out", "f").status == 0
    shutil.rmtree("site")
    assert "7 verified, 0 wrong" in cli("verify", "f").out
    rows = pd.read_parquet("f/runs")
    assert rows.dropna(subset="trial")["burned"].mean() == pytest.approx(simulated["burned"])
    assert rows["estimate"].notna().tolist() == rows["trial"].isna().tolist()
    assert cli("report", "f").status == 0


def test_plans_for_weathers_use_every_core(ray_of_the_caller):
    instance = land(patchy(2), 3, wind=200, ellipse=2, round_length=8)
    for rules in ({}, {"worst_case": True}):
        result = ffp.solve(instance, cores=2, time_limit=1.5, trials=20, **rules)
        assert result.estimate.burned < instance.n / 2
