"""Whether differences in saved vertices are significant. Identical instances count once."""

from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from ffp.report.cases import by_case, methods_in
from ffp.results.estimates import mean_over_graphs

_MOST_FOR_ALL_PAIRS = 12


def saved_by_graph(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each distinct graph and D, and a column for each method.

    Under another objective it holds the score, signed so that more is better.
    """
    means = by_case(runs).groupby(["graph", "firefighters", "label"])["merit"].mean()
    return means.unstack()[methods_in(runs)]


def wilcoxon_tests(runs: pd.DataFrame) -> pd.DataFrame:
    """Two-sided signed-rank tests, with ties left out, on the cases that both methods ran.

    Of more than twelve methods, each is tested against the best ranked only.
    """
    saved = saved_by_graph(runs)
    pairs = list(combinations(saved.columns, 2))
    if len(saved.columns) > _MOST_FOR_ALL_PAIRS:
        best, *others = best_first(runs)
        pairs = [(best, other) for other in others]
    rows = []
    for first, second in pairs:
        lead = (saved[first] - saved[second]).dropna().round(9).to_numpy()
        if len(lead):
            p = stats.wilcoxon(lead[lead != 0]).pvalue if lead.any() else 1.0
            _, low, high = mean_over_graphs(lead) if len(lead) > 1 else (np.nan,) * 3
            counts = (len(lead), (lead > 0).sum(), (lead < 0).sum())
            rows.append((first, second, *counts, lead.mean(), low, high, rank_biserial(lead), p))
    columns = ["first", "second", "cases", "first better", "second better"]
    table = pd.DataFrame(rows, columns=[*columns, "mean lead", "low", "high", "effect size", "p"])
    return table.assign(**{"p (Holm)": holm(table["p"])})


def rank_biserial(lead: NDArray[np.float64]) -> float:
    """(R+ − R−) / (R+ + R−) of the signed ranks: 1 if every lead that is no tie is positive."""
    untied = lead[lead != 0]
    ranks = stats.rankdata(np.abs(untied))
    return float(ranks @ np.sign(untied) / ranks.sum()) if len(untied) else 0.0


def critical_difference(methods: int, cases: int, alpha: float = 0.05) -> float:
    """Nemenyi's: two mean ranks differ significantly if they are at least so far apart."""
    q = stats.studentized_range.ppf(1 - alpha, methods, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(methods * (methods + 1) / (6 * cases)))


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """The i-th smallest of k values is scaled by k - i + 1, and their order is kept."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted


def friedman_ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean ranks, where 1 is best, on the cases that every method ran. The test needs three."""
    saved = saved_by_graph(runs).dropna()
    testable = len(saved.columns) > 2 and len(saved) > 1 and (saved.nunique(axis=1) > 1).any()
    p = stats.friedmanchisquare(*saved.to_numpy().T).pvalue if testable else np.nan
    ranks = saved.rank(axis=1, ascending=False).mean().sort_values().dropna()
    return pd.DataFrame(
        {
            "method": ranks.index,
            "mean rank": ranks.to_numpy(),
            "cases": len(saved),
            "p (Friedman)": p,
        }
    )


def best_first(runs: pd.DataFrame) -> list[str]:
    """The methods by their mean rank on the cases that all ran, or else on whatever each ran."""
    saved = saved_by_graph(runs)
    ranks = (saved.dropna() if len(saved.dropna()) else saved).rank(axis=1, ascending=False).mean()
    return list(ranks.sort_values(kind="stable").index)
