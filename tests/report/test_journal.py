"""Comparisons that must not mislead, and what a journal asks for."""

import json
import math
from pathlib import Path

import pandas as pd
import pytest

import ffp
from ffp.report import events, scoring, statistics, tables, traces, versus
from ffp.report.cases import lined_up, methods_in
from ffp.report.curves import performance_ratios
from ffp.report.parameters import by_parameter
from ffp.report.rank_diagram import groups_within
from tests.report.test_tables import RUNS, frame
from tests.support import ROOT

# Demšar (2006), Table 6, in thousandths. C4.5+cf on voting is ranked above its rounded tie.
DEMSAR = {
    "C4.5": [763, 599, 954, 628, 882, 936, 661, 583, 775, 1000, 940, 619, 972, 957],
    "C4.5+m": [768, 591, 971, 661, 888, 931, 668, 583, 838, 1000, 962, 666, 981, 978],
    "C4.5+cf": [771, 590, 968, 654, 886, 916, 609, 563, 866, 1000, 965, 614, 975.1, 946],
    "C4.5+m+cf": [798, 569, 967, 657, 898, 931, 685, 625, 875, 1000, 962, 669, 975, 970],
}


def test_the_statistics_are_those_of_demsar_s_worked_example():
    rows = [
        (name, chr(97 + place), round(10 * auc), 1.0)
        for name, column in DEMSAR.items()
        for place, auc in enumerate(column)
    ]
    runs = frame(*rows, n=10_001)
    ranks = statistics.friedman_ranks(runs).set_index("method")["mean rank"]
    # He ranks by unrounded values, which part one more tie: that moves a rank by 0.036.
    assert ranks[list(DEMSAR)].tolist() == pytest.approx([3.143, 2.000, 2.893, 1.964], abs=0.04)
    assert statistics.critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)
    assert statistics.critical_difference(4, 14, 0.1) == pytest.approx(1.12, abs=0.005)
    assert groups_within([1.964, 2.000, 2.893, 3.143], 1.12) == [(0, 2), (2, 3)]
    test = statistics.wilcoxon_tests(runs).set_index(["first", "second"]).loc["C4.5", "C4.5+m"]
    # His Table 2 has the negative differences at the ranks 3.5 and 7, of which the ties take two.
    assert test["effect size"] == pytest.approx((6.5 - 71.5) / 78)
    assert (test["first better"], test["second better"], test["p"] < 0.05) == (2, 10, True)
    assert test["low"] < test["mean lead"] < test["high"] < 0


def test_a_case_that_a_method_never_ran_is_not_its_failure():
    runs = RUNS.drop(index=6)  # B's best case
    assert len(performance_ratios(runs, "burned")) == 3
    assert tables.overview(runs)["total saved"].tolist() == [25, 24]
    assert tables.wins(runs)["total"].tolist() == [1, 1]
    notes = ffp.write_report(runs.assign(method=runs["variant"]), "report").notes
    assert any("Only the 3 of 4 cases that every method ran" in note for note in notes)


def test_more_seeds_do_not_raise_a_total():
    more = RUNS[RUNS["variant"] == "A"].assign(seed=1)
    assert tables.overview(pd.concat([RUNS, more]))["total saved"].tolist() == [37, 40]


def test_two_versions_of_a_method_s_code_are_shown_apart():
    runs = frame(("A", "a", 10, 1.0), ("A", "b", 15, 2.0), code=["1111", "2222"])
    assert methods_in(runs) == ["A [code=1111]", "A [code=2222]"]


def test_an_earlier_release_s_anneal_is_not_pooled_with_today_s():
    old = ffp.load_results(ROOT / "tests/results/version_1/folder").iloc[[0]]
    old = old.assign(method="anneal", variant="anneal", params='{"evaluations": null}')
    new = old.assign(version=ffp.__version__, params='{"cuts": true, "evaluations": null}')
    assert len(methods_in(pd.concat([old, new]))) == 2


def traced(*steps):
    return [{"seconds": at, "saved": saved, "score": saved, "phase": ""} for at, saved in steps]


RACE = frame(
    ("A", "a", 10, 4.0),
    ("B", "a", 8, 9.0),
    time_limit=4.0,
    m=30,
    seconds_to_best=[3.0, 8.0],
    trace=[traced((1, 5), (3, 10)), traced((2, 4), (8, 8))],
)


def test_a_late_result_is_named_with_what_came_in_time():
    (late,) = tables.late(RACE).to_dict("records")
    assert (late["method"], late["best came at"], late["score"], late["score in time"]) == (
        "B",
        8,
        8,
        4,
    )


def test_runs_are_scored_as_they_stood_at_a_time():
    race = lined_up(RACE.assign(status="optimal", time_limit=9.0))
    early = scoring.as_at(race, 1.5)
    assert early["saved"].tolist() == [5, pd.NA]
    assert early["status"].tolist() == ["feasible", "no_solution"]
    assert traces.speeds(early)["mean primal integral"].tolist() == [1, 1.5]
    assert scoring.as_at(race, 5)["status"].tolist() == ["optimal", "feasible"]
    assert scoring.as_at(lined_up(RUNS), 2)["seconds"].tolist() == [1, 2, 1, 1]  # no traces


def test_time_to_target_and_the_primal_integral():
    a, b = traces.speeds(RACE).to_dict("records")
    assert (a["median seconds to it"], a["mean primal integral"]) == (3, 1 * 1 + 0.5 * 2)
    assert (b["reach the target"], b["mean primal integral"]) == (0, 1 * 2 + 0.6 * 2)
    assert math.isnan(b["median seconds to it"])


def test_best_mean_and_deviation_over_seeds():
    runs = frame(*[("A", "a", saved, 1.0) for saved in (2, 4, 9)], seed=[0, 1, 2])
    (row,) = tables.over_seeds(runs).to_dict("records")
    assert (row["seeds"], row["best"], row["mean"], row["worst"]) == (3, 9, 5, 2)
    assert row["standard deviation"] == pytest.approx(13**0.5)


def test_each_value_of_a_parameter_is_averaged_over_the_others():
    points = [(k, f) for k in (10, 2) for f in ("x", "y")]
    rows = [(f"m{k}{f}", name, k + (f == "y"), 1.0) for k, f in points for name in "ab"]
    params = [json.dumps({"k": k, "f": f, "same": 1}) for k, f in points for _ in "ab"]
    table = by_parameter(frame(*rows, method="m", params=params))
    assert table[["parameter", "value", "mean score", "lead"]].to_numpy().tolist() == [
        ["f", "x", 6, -0.5],
        ["f", "y", 7, 0.5],
        ["k", "2", 2.5, -4],
        ["k", "10", 10.5, 4],
    ]


def test_phases_add_up_whatever_a_method_has_recorded():
    first = [{"event": "model", "phase": "p", "duration": 3, "gain": 2, "sigma": 0.5}]
    second = [{"event": "<b>", "duration": 1, "gain": "much", "sigma": [1], "method": 7}]
    runs = RACE.assign(
        variant="A", run_id=["1", "2"], events=list(map(json.dumps, [first, second]))
    )
    table = events.phases(events.events_of(runs))
    assert table[["phase", "seconds a run", "% of recorded time"]].to_numpy().tolist() == [
        ["p", 1.5, 75],
        ["<b>", 0.5, 25],
    ]
    assert events.models(events.events_of(runs))["total gain"].tolist() == [2]


def test_the_paper_s_table_4_is_one_figure_and_nobody_loses_to_themselves(fetched):
    published = ffp.load_published(fetched)
    table = versus.head_to_head(published, published).query("against == 'Ramos et al.'")
    assert not table["method"].str.startswith("Ramos").any()
    (row,) = table.query("method == 'matheuristic' and graphs == 'all'").itertuples()
    pair = published[published["variant"].isin(["matheuristic", "Ramos matheuristic"])]
    assert [row.wins, row.losses] == tables.wins(pair, by_time=True)["total"].tolist() == [8, 68]
    on_gen = published[(published["set"] == "GEN") & (published["variant"] != "Ramos optimal")]
    assert (performance_ratios(on_gen, "burned") == 1).mean().idxmax() == "Ramos matheuristic"


def test_a_frame_that_lacks_columns_is_refused_in_plain_words():
    with pytest.raises(ffp.InputError, match=r"this frame lacks .*instance"):
        ffp.write_report(pd.DataFrame({"saved": [1]}), "report")
    assert not Path("report").exists()
