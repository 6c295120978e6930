"""Rows are compared like for like, and the graph is the unit of every test."""

from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ffp
from ffp.report import headlines, statistics, tables, versus
from ffp.report.cases import lined_up, methods_in
from tests.report.test_journal import RACE, traced
from tests.report.test_tables import frame
from tests.support import instance_of, path_result, stored

GRAPHS = "abcdefgh"


def one_ahead(**columns):
    """A saves more than B on each of eight graphs."""
    rows = [
        (m, graph, 12 - (m == "B") * (1 + k), 1.0) for m in "AB" for k, graph in enumerate(GRAPHS)
    ]
    by_method = {name: np.repeat(values, len(GRAPHS)) for name, values in columns.items()}
    return frame(*rows, **{"time_limit": 1.0, "cores": 1, "method": "m"} | by_method)


def test_equals_are_ranked_and_the_verdict_says_what_is_significant():
    runs = one_ahead()
    tests = statistics.wilcoxon_tests(runs)
    ranking = headlines.ranking(runs, tests)
    assert ranking.iloc[0].tolist() == ["A", 1, 12, 8, 0, "B"]
    assert "A ranks first, and is significantly better" in headlines.verdict(runs, tests)
    few = runs[runs["instance"] < "f"]
    assert "fewer than 6 graphs" in headlines.verdict(few, statistics.wilcoxon_tests(few))


@pytest.mark.parametrize(
    ("unequal", "names"),
    [
        ({"time_limit": [0.9, 0.03]}, ["A [0.9 s]", "B [0.03 s]"]),
        ({"cores": [4, 1]}, ["A [cores=4]", "B [cores=1]"]),
        ({"start": ["x", None]}, ["A [with a start]", "B"]),
        ({"start": ["x", "y"]}, ["A [with a start]", "B [with a start]"]),
    ],
)
def test_unequal_terms_are_in_the_names_and_are_not_ranked(unequal, names):
    runs = one_ahead(**unequal)
    assert methods_in(runs) == names
    assert statistics.wilcoxon_tests(runs).empty and statistics.friedman_ranks(runs).empty
    assert tables.wins(runs)["total"].sum() == 0


def test_a_run_with_a_start_is_credited_only_with_what_it_adds():
    published = frame(("R", "a", 6, 2.0), ("R", "b", 6, 2.0), authors="Ramos et al.")
    traces = [traced((0, 10)), traced((0, 10), (1, 13)), traced((0, 5))]
    rows = ("A", "a", 10, 1.0), ("A", "b", 13, 1.0), ("A", "a", 5, 1.0)
    runs = frame(*rows, start=["x", "y", None], trace=traces)
    assert headlines.starts(runs).to_numpy().tolist() == [["A [with a start]", 2, 1, 1.5, 3]]
    against = versus.head_to_head(runs, published)
    assert against[["method", "better", "worse"]].to_numpy().tolist() == [["A", 0, 1]] * 2
    assert versus.differences(runs, published).empty
    assert tables.overview(runs)["total saved"].tolist() == [5, pd.NA]


def test_a_result_after_the_limit_wins_nothing():
    late = RACE.assign(saved=[10, 19], trace=[RACE["trace"][0], traced((2, 4), (8, 19))])
    assert lined_up(late)["saved"].tolist() == [10, 4]
    assert tables.wins(late)["total"].tolist() == [1, 0]
    assert tables.wins(late.assign(time_limit=7.6))["total"].tolist() == [0, 1]  # within the grace


def test_under_the_null_hypothesis_the_tests_reject_one_time_in_twenty():
    """Each graph favours some method at all its ten values of D, but no method is better."""
    random, graphs, repeats = np.random.default_rng(0), 12, 150
    keys = list(product("ABC", map(chr, range(97, 97 + graphs)), range(1, 11)))
    runs = frame(*[(m, graph, 0, 1.0) for m, graph, _ in keys], n=1000)
    runs = lined_up(runs.assign(firefighters=[d for *_, d in keys]))
    rejected = np.zeros(3)
    for _ in range(repeats):
        saved = 500 + random.normal(0, 5, 3 * graphs).repeat(10) + random.normal(0, 2, len(keys))
        runs = runs.assign(score=saved.round())
        tests, ranks = statistics.wilcoxon_tests(runs), statistics.friedman_ranks(runs)
        misses_zero = tests["low"][0] * tests["high"][0] > 0
        rejected += [tests["p (Holm)"].min() < 0.05, ranks["p (Friedman)"][0] < 0.05, misses_zero]
    assert (rejected <= stats.binom.ppf(0.99, repeats, 0.05)).all() and rejected.all()


def test_one_graph_under_other_fires_or_rules_counts_once():
    runs = one_ahead().assign(instance="network", m=50)
    assert statistics.wilcoxon_tests(runs)[["graphs", "p"]].to_numpy().tolist() == [[1, 1]]


@pytest.mark.parametrize("seed", range(5))
def test_tied_ranks_get_the_p_of_trying_every_sign(seed):
    lead = np.random.default_rng(seed).integers(-2, 4, 11).astype(float)
    ranks = stats.rankdata(abs(lead[lead != 0]))
    sums = abs(np.array(list(product([-1, 1], repeat=len(ranks)))) @ ranks)
    expected = (sums >= abs(ranks @ np.sign(lead[lead != 0]))).mean()
    assert statistics.signed_rank_p(lead) == pytest.approx(expected)


def test_many_graphs_get_the_p_of_scipy():
    lead = np.random.default_rng(0).integers(-5, 7, 400).astype(float)
    assert statistics.signed_rank_p(lead) == pytest.approx(stats.wilcoxon(lead).pvalue)


def test_a_page_opens_with_the_set_up_has_nothing_empty_and_says_where_runs_starved():
    runs = one_ahead(cpu_seconds=[1, 0.18], params=['{"alpha": 0.3}'] * 2)
    report = ffp.write_report(runs, "r")
    page = report.page.read_text()
    assert page.index('id="setup"') < page.index('id="ranking"') < page.index('id="wilcoxon"')
    assert "alpha=0.3" in page and "1 s" in page
    assert all(len(pd.read_csv(path)) for path in Path("r/tables").glob("*.csv"))
    (note,) = (each for each in report.notes if "starved" in each)
    assert "Runs of B" in note and "18% of a core" in note


def test_features_are_those_of_networkx_and_group_the_main_table():
    graphs = [nx.karate_club_graph(), nx.disjoint_union(nx.path_graph(4), nx.complete_graph(4))]
    instances = list(map(instance_of, graphs))
    rows = [
        path_result(str(i), fingerprint=each.fingerprint, n=each.n, m=each.m, instance=str(i))
        for i, each in enumerate(instances)
    ]
    runs = ffp.load_results(stored("out", rows, instances))
    found = ffp.features(runs)
    assert found.equals(ffp.features("out").loc[found.index]) and len(found) == 2
    for graph, instance in zip(graphs, instances, strict=True):
        fronts, degrees = list(map(len, nx.bfs_layers(graph, 0))), list(dict(graph.degree).values())
        assert found.loc[instance.fingerprint].tolist() == pytest.approx(
            [
                *(len(graph), len(graph.edges), nx.density(graph), np.mean(degrees), max(degrees)),
                *(stats.variation(degrees), nx.transitivity(graph)),
                *(fronts[1], max(fronts[1:]), len(fronts) - 1, sum(fronts) / len(graph)),
            ]
        )
    table = tables.mean_saved(runs, by=["n", "density", "firefighters", "fire_rounds"])
    assert table.to_numpy().tolist() == [[8, 0.3, 1, 3, 1, 3], [34, 0.1, 1, 3, 1, 3]]
    with pytest.raises(ffp.InputError, match="density"):
        tables.mean_saved(runs, by="densty")
