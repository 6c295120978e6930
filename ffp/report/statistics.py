"""Whether differences in score are significant.

The graph is the unit: its values of D, its fires, its rules and its twins are far from independent.
"""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from ffp.report.cases import by_case, lined_up, methods_in
from ffp.results.estimates import mean_over_graphs

LEVEL = 0.05
_MOST_FOR_ALL_PAIRS = 12
_MOST_FOR_EXACT = 100  # graphs


def scores_by_case(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each distinct case, and a column for each method. More is better."""
    means = by_case(runs).groupby(["network", "graph", "firefighters", "label"])["merit"].mean()
    return means.unstack()[methods_in(runs)]


def over_graphs(scores: Any) -> Any:
    """The mean on each graph, over the cases that have all the columns."""
    return scores.dropna().groupby("network").mean().round(9)


def races_in(runs: pd.DataFrame) -> list[pd.DataFrame]:
    """The runs of each race that has several methods."""
    return [own for _, own in lined_up(runs).groupby("race") if own["label"].nunique() > 1]


def wilcoxon_tests(runs: pd.DataFrame) -> pd.DataFrame:
    """Two-sided signed-rank tests of each graph's mean lead, on the cases that both methods ran.

    Of more than twelve methods, each is tested against the best ranked only.
    """
    rows = []
    for race in races_in(runs):
        scores = scores_by_case(race)
        pairs = list(combinations(scores.columns, 2))
        if len(scores.columns) > _MOST_FOR_ALL_PAIRS:
            best, *others = best_first(race)
            pairs = [(best, other) for other in others]
        for first, second in pairs:
            if len(lead := over_graphs(scores[first] - scores[second]).to_numpy()):
                _, low, high = mean_over_graphs(lead) if len(lead) > 1 else (np.nan,) * 3
                counts = (len(lead), (lead > 0).sum(), (lead < 0).sum())
                sizes = (lead.mean(), low, high, rank_biserial(lead))
                rows.append((first, second, *counts, *sizes, signed_rank_p(lead)))
    columns = ["first", "second", "graphs", "first better", "second better"]
    table = pd.DataFrame(rows, columns=[*columns, "mean lead", "low", "high", "effect size", "p"])
    return table.assign(**{"p (Holm)": holm(table["p"])})


def signed_rank_p(lead: NDArray[np.float64]) -> float:
    """Without the zeros, and exact for tied ranks too. scipy's versions differ on those."""
    untied = lead[lead != 0]
    ranks = stats.rankdata(np.abs(untied))
    if len(untied) > _MOST_FOR_EXACT:
        return float(2 * stats.norm.sf(abs(ranks @ np.sign(untied)) / np.sqrt(ranks @ ranks)))
    doubled, chances = (2 * ranks).astype(int), np.ones(1)  # of each sum of the positive ones
    for rank in doubled:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    smaller = min(doubled[untied > 0].sum(), doubled[untied < 0].sum())
    return min(1.0, float(2 * chances[: smaller + 1].sum()))


def rank_biserial(lead: NDArray[np.float64]) -> float:
    """(R+ − R−) / (R+ + R−) of the signed ranks: 1 if every lead that is no tie is positive."""
    untied = lead[lead != 0]
    ranks = stats.rankdata(np.abs(untied))
    return float(ranks @ np.sign(untied) / ranks.sum()) if len(untied) else 0.0


def critical_difference(methods: int, graphs: int, alpha: float = LEVEL) -> float:
    """Nemenyi's: two mean ranks differ significantly if they are at least so far apart."""
    q = stats.studentized_range.ppf(1 - alpha, methods, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(methods * (methods + 1) / (6 * graphs)))


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """The i-th smallest of k values is scaled by k - i + 1, and their order is kept."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted


def friedman_ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean ranks in each race, where 1 is best, on the cases that all ran. The test needs three."""
    rows = []
    for race in races_in(runs):
        means = over_graphs(scores_by_case(race))
        testable = len(means.columns) > 2 and len(means) > 1 and (means.nunique(axis=1) > 1).any()
        p = stats.friedmanchisquare(*means.to_numpy().T).pvalue if testable else np.nan
        ranks = means.rank(axis=1, ascending=False).mean().sort_values(kind="stable").dropna()
        rows += [(method, rank, len(means), p) for method, rank in ranks.items()]
    return pd.DataFrame(rows, columns=["method", "mean rank", "graphs", "p (Friedman)"])


def best_first(runs: pd.DataFrame) -> list[str]:
    """The methods by their mean rank on the cases that all ran, or else on whatever each ran."""
    scores = scores_by_case(runs)
    means = over_graphs(scores) if len(scores.dropna()) else scores
    return list(means.rank(axis=1, ascending=False).mean().sort_values(kind="stable").index)
