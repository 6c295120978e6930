import io
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import ffp
from ffp.report.best_known import gaps
from tests.support import ROOT, stored

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")
TABLE = ROOT / "experiments/best-known.csv"
NAME = "100_ep0.1_0_gilbert_2.in"  # with D = 7, 14 burn


@pytest.fixture
def part():
    """The table's rows for one graph, in table.csv."""
    rows = pd.read_csv(TABLE, dtype={"fingerprint": str})
    rows = rows[(rows["set"] == "BBGRL") & (rows["instance"] == NAME)].reset_index(drop=True)
    rows.to_csv("table.csv", index=False)
    return rows


@pytest.fixture
def instance(fetched):
    return ffp.read_instance(fetched / "BBGRL" / NAME, 7)


def test_the_table_replays_whole_and_is_nowhere_worse_than_published(cli, fetched):
    assert cli("verify", TABLE, "--instances", fetched).out == "OK: 6,600 verified, 0 wrong\n"
    known = ffp.load_best_known()
    assert (known["burned"] <= known["published_burned"]).all()


def test_a_table_is_exported_as_the_records_among_its_rows(cli, fetched):
    rows = pd.read_csv(TABLE, dtype={"fingerprint": str})
    rows = rows[rows["instance"] == "1000_r0.058_0_geom_4.gin"]
    rows.to_csv("table.csv", index=False)
    cli("export", "table.csv", "--layout", "records", "--out", "r.csv")
    better = rows.query("burned < published_burned")["firefighters"].tolist()
    assert 0 < len(better) < len(rows)
    assert pd.read_csv("r.csv")["firefighters"].tolist() == better
    assert cli("verify", "r.csv", "--instances", fetched).status == 0
    Path("empty.csv").touch()
    assert "the file is empty" in cli("export", "empty.csv", "--layout", "records").err
    refused = cli("export", TABLE)
    assert (refused.status, "--layout records" in refused.err) == (2, True)


def test_an_export_to_standard_output_is_utf_8_in_any_locale(cli, monkeypatch, part):
    part.assign(set="Révi", published_burned=100).to_csv("table.csv", index=False)
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr("sys.stdout", stream)
    assert cli("export", "table.csv", "--layout", "records").status == 0
    assert stream.buffer.getvalue().decode().count("Révi") == len(part)


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [
        ("saved", 87, "the replay gives 86"),
        ("bound", 85, "bound of 85 is below"),
        ("bound", 99, "proved is True"),
        ("published_burned", 1, "best published value is"),
        ("fingerprint", "x", "fingerprints differ"),
    ],
)
def test_verify_finds_a_wrong_row(cli, fetched, part, column, value, fault):
    part.loc[6, column] = value
    part.to_csv("table.csv", index=False)
    ran = cli("verify", "table.csv", "--instances", fetched)
    assert (ran.status, "line 8" in ran.out, fault in ran.out) == (1, True, True)


def test_merging_takes_strategies_from_anyone_and_bounds_only_from_our_methods(
    cli, fetched, instance
):
    def merge(result, folder):
        stored(folder, [result], [instance])
        ran = cli("merge", folder, "--table", "t.csv", "--instances", fetched)
        return ran, pd.read_csv("t.csv").iloc[0]

    poor, best = ffp.solve(instance, method="greedy"), ffp.solve(instance, time_limit=600)
    assert merge(poor, "a")[1][["saved", "bound"]].tolist() == [poor.saved, 99]
    ran, row = merge(replace(best, method="mine.py:f"), "b")
    assert (row["saved"], row["bound"], row["proved"]) == (86, 99, False)
    assert f"saved {poor.saved} → 86" in ran.out and "Left out: 1 bound" in ran.out
    assert merge(replace(best, code="mine"), "c")[1]["bound"] == 99
    ran, row = merge(replace(poor, saved=90, burned=10, score=90), "d")
    assert (ran.status, row["saved"], "Nothing was merged" in ran.err) == (1, 86, True)
    ran, row = merge(replace(poor, bound=poor.saved), "e")
    assert (ran.status, row["bound"], "contradicts" in ran.err) == (1, 99, True)
    assert merge(best, "f")[1]["proved"]


def test_a_report_measures_against_the_table_without_the_fetched_graphs(instance):
    poor = ffp.solve(instance, method="greedy")
    ffp.write_report(stored("out", [poor], [instance]))
    row = pd.read_csv("out/report/tables/best_known.csv").iloc[0]
    assert (row["mean gap"], row["known optima"], row["reached, %"]) == (86 - poor.saved, 1, 0)
    lower = ffp.load_best_known().assign(saved=1, proved=False)
    assert gaps(ffp.load_results("out"), lower)["new records"].tolist() == [1]


def test_the_report_of_a_table_shows_what_is_open(cli, part):
    assert cli("report", "table.csv", "--out", "r").status == 0
    assert pd.read_csv("r/tables/open_by_d.csv")["proved"].tolist() == part["proved"].tolist()
    assert "Performance profile" not in Path("r/report.html").read_text()


def test_a_batch_can_leave_out_twins_and_what_is_proved(fetched, part):
    for name in ("a.in", "b.in"):
        shutil.copy(fetched / "BBGRL" / NAME, name)
    part["proved"] = part["firefighters"] != 4
    part.to_csv("table.csv", index=False)
    keys = {"instances": "*.in", "firefighters": "3-5", "dry_run": True, "start": Path("table.csv")}
    assert len(ffp.run_experiment(**keys, skip="twins").runs) == 3
    (run,) = ffp.run_experiment(**keys, skip=["twins", "proved"]).runs
    assert (run.instance.firefighters, run.start is None) == (4, False)
