"""`ffp tune`, on a method whose best setting is known."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import ffp

# On a path that burns from its end, defending vertex k saves n - k.
METHOD = """
import ffp

class Settings(ffp.Parameters):
    x: float = 0.9
    idle: str = "a"
    fixed: int = 0

def mine(instance, settings: Settings, context):
    return [[1 + int(10 * abs(settings.x - 0.3))]]
"""
PARAMS = 'x = { low = 0.0, high = 1.0 }, idle = ["a", "b", "c"], fixed = 5'


def experiment(params=PARAMS, more=""):
    Path("study/graphs").mkdir(parents=True, exist_ok=True)
    for n in range(20, 40):
        Path(f"study/graphs/{n}.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(n - 1)))
    Path("study/mine.py").write_text(METHOD)
    Path("study/e.toml").write_text(
        f'instances = ["graphs"]\nfires = [0]\n{more}\n'
        f'methods = [{{ method = "mine.py:mine", params = {{ {params} }} }}]'
    )
    return "study/e.toml"


def test_a_tuning_finds_the_best_setting_resumes_and_is_reported(cli, ray_of_the_caller):
    def interrupt(batch, _):
        if batch.finished >= 30:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ffp.tune(experiment(), 100, "out", watch=interrupt)
    before = ffp.load_results("out")
    assert set(before["half"]) == {"tune"} and not Path("out/tuned.toml").exists()
    shutil.copytree("out", "other cores")
    tuning = ffp.tune("study/e.toml", 100, "out")
    rows = ffp.load_results(tuning)
    assert set(before["started_at"]) < set(rows["started_at"])
    assert tuning.batch.skipped == len(before)
    assert abs(tuning.params["x"] - 0.3) < 0.1

    tune, test = (rows[rows["half"] == half] for half in ("tune", "test"))
    assert len(tune) <= 100 and tune["params"].value_counts().min() == 2 and tuning.tried > 100 / 6
    assert test["variant"].value_counts().to_dict() == dict.fromkeys(
        ["mine", "mine(tuned)"], len(test) / 2
    )
    assert test["started_at"].min() > tune["started_at"].max()
    again = cli("tune", "study/e.toml", "--runs", 100, "--out", "other cores", "--cores", 1)
    assert "leads the defaults by 6.00 a case (95% interval 6.00 to 6.00)" in again.out
    assert set(ffp.load_results("other cores")["run_id"]) == set(rows["run_id"])
    assert ffp.tune("study/e.toml", 100, "out").batch.todo == []
    assert cli("verify", "out").status == 0

    (method,) = tomllib.loads(Path("out/tuned.toml").read_text())["methods"]
    assert method["params"] == tuning.params | {"fixed": 5}
    planned = ffp.run_experiment("out/tuned.toml", dry_run=True).runs
    assert {run.run_id for run in planned} == set(test["run_id"][test["variant"] == "mine(tuned)"])

    page = ffp.write_report(tuning).page.read_text()
    assert "Only the test half is shown" in page and "leads the defaults by 6.00" in page
    assert pd.read_csv("out/report/tables/importance.csv")["parameter"].tolist() == ["x", "idle"]


def test_a_small_space_is_exhausted_and_a_tie_keeps_the_defaults(one_core_of_ray):
    tuning = ffp.tune(experiment('idle = ["c", "b", "a"]'), 1000, "out")
    assert (tuning.tried, tuning.keeps_defaults, tuning.params) == (3, True, {"idle": "a"})


@pytest.mark.parametrize(
    ("params", "more", "message"),
    [
        ("x = 0.5", "", "nothing is left to tune"),
        ("x = { low = 1, high = 0 }", "", "low must be less"),
        ("x = { low = 0, high = 1, log = true }", "", "more than 0"),
        ("x = { low = 0, hihg = 1 }", "", "high"),
        ("y = { low = 0, high = 1 }", "", "'y'"),
        ("fixed = { low = 0.0, high = 3.0 }", "", "fixed"),
        (PARAMS, 'half = "tune"', "leave half out"),
    ],
)
def test_what_cannot_be_tuned_is_refused_with_its_line(cli, params, more, message):
    ran = cli("tune", experiment(params, more), "--runs", 20)
    assert ran.status == 2 and message in ran.err and "e.toml, line" in ran.err
    assert not Path("outputs").exists()


def test_a_batch_refuses_a_range(cli):
    assert "only `ffp tune` takes" in cli("run", experiment()).err
