"""Trials as runs, `ffp simulate`, and what reports make of them."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from PIL import Image

import ffp
from ffp.results.parts import part_files
from tests.support import ROOT, SAMPLES

GRAPH = SAMPLES / "geom_150.in"
RULES = ("-D", 1, "--chance", 0.2, "--infectious", 2, "--trials", 12)
METHODS = ("--method", "nothing", "--method", "ring", "--method", "auto", "--set", "effort=0.05")
SAME = ["run_id", "trial", "fingerprint", "variant", "burned", "rounds"]


def rows_in(folder):
    rows = pd.read_parquet(Path(folder, "runs")).sort_values("run_id", ignore_index=True)
    return rows[SAME].assign(strategy=[str([list(each) for each in s]) for s in rows["strategy"]])


@pytest.mark.parametrize("fires", [(), ("--fire", "random:2")])
def test_a_batch_has_the_numbers_of_simulate_on_any_cores_and_in_parts(
    cli, ray_of_the_caller, fires
):
    batch = ("run", GRAPH, *RULES, *METHODS, *fires)
    assert cli(*batch, "--out", "two").status == 0
    fewer = ("run", GRAPH, *RULES[:-1], 5, *METHODS, *fires)
    assert cli(*fewer, "--cores", 1, "--out", "one").status == 0
    assert "15 done before" in cli(*batch, "--cores", 1, "--out", "one").out
    rows = rows_in("two")
    assert rows.equals(rows_in("one")) and rows["fingerprint"].nunique() == (12 if fires else 1)
    simulated = json.loads(cli("simulate", GRAPH, *RULES, *METHODS, *fires, "--json").out)
    means = rows.groupby(rows["variant"].str.partition("(")[0])["burned"].mean().to_dict()
    assert {each["method"]: each["burned"] for each in simulated} == pytest.approx(means)
    assert cli("verify", "two").out.startswith("OK: 36 verified")

    ran = cli("report", "two")
    assert "Outbreaks" in ran.out and "Overview" not in ran.out and "missing" not in ran.out
    table = pd.read_csv("two/report/tables/outbreaks.csv").set_index("method")
    assert table.loc["ring", "low"] == pytest.approx(simulated[1]["burned_low"], abs=0.01)
    assert pd.read_csv("two/report/tables/trial_by_trial.csv")["trials"].tolist() == [12] * 3
    assert Image.open("two/report/figures/outbreak_sizes.png").width > 400


def test_an_altered_trial_is_refused(cli, one_core_of_ray):
    assert cli("run", GRAPH, *RULES, "--method", "hubs", "--out", "out").status == 0
    (part,) = part_files(Path("out"))
    table = pq.read_table(part)
    assert set(table["status"].to_pylist()) == {"feasible"} and table["bound"].null_count == 12
    changes = {
        "trial": [number + 1 for number in table["trial"].to_pylist()],
        "trial_seed": [9] * 12,
        "strategy": [[]] * 12,
        "status": ["optimal"] * 12,
    }
    for name, cells in changes.items():
        place = table.schema.get_field_index(name)
        pq.write_table(table.set_column(place, name, pa.array(cells, table[name].type)), part)
        assert cli("verify", "out").status == 1, name


def test_a_stored_plan_is_a_method_and_chances_by_edge_are_stored(cli, one_core_of_ray):
    Path("e.csv").write_text("from,to,p\na,b,1\nb,c,1\na,d,0\nc,e,0.5\nc,f,1\n")
    Path("s.json").write_text('{"strategy": [[], ["b"], ["f"]], "firefighters": 1}')
    rules = ("--fire", "a", "--chance", "p", "--immune", "e", "--trials", 3)
    assert cli("run", "e.csv", *rules, "--method", "s.json", "--out", "out").status == 0
    rows = rows_in("out")
    assert set(rows["strategy"]) == {"[[], [], ['f']]"} and set(rows["burned"]) == {3}
    assert json.loads(cli("simulate", "e.csv", "s.json", *rules, "--json").out)[0]["burned"] == 3
    Path("e.csv").unlink()
    assert cli("verify", "out").out.startswith("OK: 3 verified")


def test_solve_marks_its_estimate_and_simulate_takes_its_settings(cli):
    ran = cli("solve", GRAPH, *RULES, "--set", "effort=0.05", "--out", "s.json", "--out", "now.csv")
    assert "defend now: " in ran.out and "estimate: " in ran.out and "12 trials" in ran.out
    assert "optimal" not in ran.out
    assert json.loads(Path("s.json").read_text())["estimate"]["trials"] == 12
    assert "no replay can check" in cli("verify", GRAPH, "s.json").out
    assert "simulate" in cli("draw", GRAPH, "s.json", "--out", "s.png").err
    outs = [word for name in ("p.csv", "p.png", "p.html") for word in ("--out", name)]
    ran = cli("simulate", GRAPH, "s.json", "--method", "ring", "--trials", 50, *outs)
    assert "chance 0.2; infectious for 2" in ran.out and "Trial by trial" in ran.out
    mean = json.loads(cli("simulate", GRAPH, "s.json", "--trials", 50, "--json").out)[0]["burned"]
    assert pd.read_csv("p.csv")["burn_chance"].sum() == pytest.approx(mean)
    assert "in at least" in Path("p.html").read_text()
    assert cli("simulate", GRAPH, "s.json", "--out", "s.json").status == 2


def test_a_wildfire_plan_is_tried_under_another_wind_another_fire_and_late_crews(cli):
    shutil.copytree(ROOT / "examples/landscape", "site")
    rules = ("--speed", "site/speeds.csv", "--wind", 270, "--ellipse", 2, "--round-length", 20)
    solve = ("solve", "site/fuel.asc", "--fire", 1158, "-D", 2, *rules, "--margin", 15)
    solve += ("--wind-error", 0, "--speed-error", 0, "--spread", "edges")
    keys = ("--method", "cut", "--set", "evaluations=3000", "--out", "s.json", "--json")
    promised = json.loads(cli(*solve, *keys).out)["burned"]

    def burned(*flags):
        ran = cli("simulate", "site/fuel.asc", "s.json", *flags, "--json")
        return json.loads(ran.out)[0]

    assert burned()["burned"] == burned("--late", 15)["burned_high"] == promised < 500
    assert burned("--late", 200)["burned"] > 1500 and burned("--wind", 90)["burned"] > 1500
    anywhere = burned("--fire", "random", "--trials", 8)
    assert anywhere["trials"] == 8 and anywhere["burned"] > 1000


def test_a_trial_that_runs_out_of_time_defends_nobody_more():
    def slow(instance, parameters, context):
        context.stop.set()
        return []

    grid = ffp.generate("grid", side=9)
    table = ffp.simulate(grid, methods=ffp.Method(slow, honours={"chance"}), chance=0.9, trials=3)
    assert table["cut_off"].tolist() == [0, 3] and table["burned"].nunique() == 1


def test_a_batch_verifies_and_has_the_numbers_of_simulate(cli, one_core_of_ray):
    ffp.write_instance(ffp.generate("geometric", n=60, degree=6), "g.in")
    rules = ["g.in", "--fire", "random", "--chance", 0.4, "--infectious", 2, "-D", 1, "--trials", 8]
    rules += ["--margin", 1, "--seen-after", 1, "--efficacy", "80%", "--in-advance", 9]
    assert cli("run", *rules, "--method", "hubs", "--out", "f").status == 0
    assert "8 verified, 0 wrong" in cli("verify", "f").out
    simulated = json.loads(cli("simulate", *rules, "--method", "hubs", "--json").out)[1]
    rows = ffp.load_results("f")
    assert rows["burned"].mean() == simulated["burned"]
    assert cli("plan", "f", rows["run_id"][0], "--out", "plan.csv").status == 0
    assert ",defended,0" in Path("plan.csv").read_text()
