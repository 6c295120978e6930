"""Tables, statistics and curves, on runs whose answers can be worked out by hand."""

import math

import pandas as pd
import pytest

from ffp.report import statistics, tables, versus
from ffp.report.cases import methods_in
from ffp.report.curves import performance_ratios, profile, quality_over_time


def frame(*rows, **shared):
    """Rows of (method, instance, saved, seconds), on graphs of 20 vertices."""
    runs = pd.DataFrame(rows, columns=["variant", "instance", "saved", "seconds"])
    runs["saved"] = runs["saved"].astype("Int64")
    runs = runs.assign(set="S", n=20, firefighters=1, seed=0, edges="all", bound=pd.NA)
    runs = runs.assign(burned=20 - runs["saved"], fingerprint=runs["instance"].str[0])
    runs["status"] = runs["saved"].isna().map({True: "no_solution", False: "feasible"})
    return runs.astype({"bound": "Int64"}).assign(**shared)


# A burns 10, 5, 8 and finds nothing on d. B burns 10, 10, 4 and 16.
RUNS = frame(
    *[("A", "a", 10, 1.0), ("A", "b", 15, 2.0), ("A", "c", 12, 1.0), ("A", "d", None, 9.0)],
    *[("B", "a", 10, 3.0), ("B", "b", 10, 1.0), ("B", "c", 16, 5.0), ("B", "d", 4, 9.0)],
)


def test_a_profile_by_burned_vertices():
    ratios = performance_ratios(RUNS, "burned")
    assert profile(ratios["A"]).to_dict() == {1: 0.5, 2: 0.75}
    assert profile(ratios["B"]).to_dict() == {1: 0.75, 2: 1}


def test_a_profile_by_time_counts_only_the_best_values():
    ratios = performance_ratios(RUNS, "seconds")
    assert profile(ratios["A"]).to_dict() == {1: 0.5}
    assert profile(ratios["B"]).to_dict() == {1: 0.5, 3: 0.75}


def test_a_tie_is_a_tie_and_only_the_papers_rule_goes_by_time():
    assert tables.wins(RUNS)[["total", "ties"]].to_numpy().tolist() == [[1, 1], [2, 1]]
    assert tables.wins(RUNS, by_time=True)["total"].tolist() == [2, 2]
    assert tables.wins(RUNS.assign(seconds=1.0), by_time=True)["total"].tolist() == [2, 3]


def test_no_solution_and_missing_runs_are_shown():
    runs = RUNS.drop(index=5)
    overview = tables.overview(runs)
    assert overview[["no solution", "cases not run"]].to_numpy().tolist() == [[1, 0], [0, 1]]
    assert tables.failures(runs)["instance"].tolist() == ["d"]
    assert tables.not_run(runs).to_numpy().tolist() == [["B", "S", "b", "1"]]
    means = tables.mean_saved(runs, "n").iloc[0]
    assert means["A"] == (10 + 15 + 12 + 0) / 4
    assert math.isnan(means["B"])


def test_spread_over_seeds_and_gaps():
    runs = frame(*[("A", "a", saved, 1.0) for saved in (4, 6, 8)], seed=[0, 1, 2], bound=10)
    assert tables.seed_spread(runs).iloc[0].tolist() == ["A", 1, 3, 6, 2, 4, 8]
    assert tables.proofs(runs).iloc[0][
        ["mean gap to the bound", "largest gap to the bound"]
    ].tolist() == [4, 6]


def test_one_name_with_two_limits_is_two_methods():
    runs = frame(*[("A", name, 5, 1.0) for name in "abab"], n=[20, 40] * 2, time_limit=[2, 4, 9, 9])
    assert methods_in(runs) == ["A [9 s]", "A [n/10]"]


def test_holm_scales_and_keeps_the_order():
    assert statistics.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_tests_count_twins_once():
    names = [*"abcdef", "a-twin", "b-twin"]
    leads = dict(zip("abcdef", range(1, 7), strict=True))
    runs = frame(*[(m, x, 1 + k * leads[x[0]], 1.0) for k, m in enumerate("CBA") for x in names])
    test = statistics.wilcoxon_tests(runs).iloc[0]
    assert test[["graphs", "first better", "p", "p (Holm)"]].tolist() == [6, 6, 2 / 2**6, 6 / 2**6]
    ranks = statistics.friedman_ranks(runs)
    assert ranks["mean rank"].tolist() == [1, 2, 3]
    assert ranks["p (Friedman)"][0] == pytest.approx(math.exp(-12 / 2))  # χ² = 12, 2 degrees


def test_published_values_join_on_the_fingerprint_and_not_the_name():
    published = frame(
        *[("R", "a", 10, 2.0), ("R", "b", 11, 2.0), ("R", "b-twin", 12, 2.0), ("R", "c", 13, 2.0)],
        authors="Ramos et al.",
        fingerprint=["a", "b", "b", "another graph"],
    )
    row = versus.head_to_head(RUNS, published).iloc[0]
    assert row["better":"time ratio"].tolist() == [1, 1, 0, 2, 2, 3 / 4]
    assert versus.differences(RUNS, published)[["method", "by"]].to_numpy().tolist() == [["A", 3]]


def test_quality_follows_the_traces():
    traces = [[{"seconds": 0.01, "saved": 5}, {"seconds": 1, "saved": 10}], []]
    curve = quality_over_time(frame(("A", "a", 10, 2.0), ("A", "b", None, 2.0), trace=traces))["A"]
    assert [curve[:at].iloc[-1] for at in (0.005, 0.5, 2.1)] == [0, 0.25, 0.5]
