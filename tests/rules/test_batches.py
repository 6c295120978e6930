from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ffp
from ffp.report.questions import surviving_rates
from tests.rules.test_commands import FORK

pytestmark = pytest.mark.usefixtures("one_core_of_ray")


def test_a_sweep_over_rules_is_stored_verified_reported_and_resumed(cli):
    Path("study").mkdir()
    Path("study/fork.csv").write_text(FORK)
    Path("study/values.csv").write_text("b,10.5\n")
    Path("study/e.toml").write_text("""
        instances = ["fork.csv"]
        fires = ["fire"]
        values = "values.csv"
        unlisted_value = 1
        budget = ["0,1", "2"]
        save = [3, "80%"]
        objective = ["value", "rounds", "firefighters"]
        solver = "cpsat"
    """)
    assert ffp.run_experiment("study/e.toml", out="out").finished == 10
    rows = pd.read_parquet("out/runs").fillna({"score": -1}).groupby("objective")["score"]
    assert rows.agg(sorted).to_dict() == {
        "value": [-1, 3, 15.5, 15.5],
        "rounds": [-1, 1, 1, 2],
        "firefighters": [1, 2],
    }
    assert cli("verify", "out").out == "OK: 8 verified, 0 wrong, 2 without a strategy\n"
    assert cli("report", "out").status == 0
    assert pd.read_csv("out/report/tables/scores.csv")["infeasible"].sum() == 2
    assert ffp.run_experiment("study/e.toml", out="out").skipped == 10


def test_the_surviving_rate_of_a_path_is_as_the_theorem_says(cli):
    """Cai and Wang (2009): 1 - 2/n + 2/n² with one firefighter."""
    nx.write_edgelist(nx.path_graph(8), "path.txt", data=False)
    ffp.run_experiment(instances="path.txt", fires="each", firefighters="1-2", out="out")
    rates = surviving_rates(ffp.load_results("out"))
    assert rates["surviving rate"].tolist() == pytest.approx([1 - 2 / 8 + 2 / 64, 7 / 8])
    assert rates["upper bound"].tolist() == rates["surviving rate"].tolist()
    assert cli("verify", "out").out == "OK: 16 verified, 0 wrong\n"
    assert "surviving rate" in ffp.write_report("out").page.read_text()


@pytest.mark.parametrize("objective", ["value", "rounds", "firefighters"])
def test_two_cores_prove_what_one_does(objective):
    instance = ffp.generate("erdos-renyi", n=60, degree=5).with_rules(
        values={v: v % 5 for v in range(60)}, save=12, objective=objective
    )
    keys = {"firefighters": None if objective == "firefighters" else 2, "time_limit": 600}
    one, two = (ffp.solve(instance, method="branch", cores=cores, **keys) for cores in (1, 2))
    assert (two.status, two.score) == ("optimal", one.score)
