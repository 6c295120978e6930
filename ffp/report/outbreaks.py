"""Tables and a figure for trials with chance. Methods are compared trial by trial."""

from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ffp.report import figures
from ffp.report.cases import lined_up, methods_in
from ffp.report.style import short
from ffp.results.estimates import mean_of, most_if_small, share_of

_SETTING = ["set", "instance", "rules", "firefighters", "trial_seed"]


def by_chance(runs: pd.DataFrame) -> pd.Series:
    """Which runs are trials of an uncertain spread."""
    names = runs.reindex(columns=["in_force"])["in_force"]

    def has(rule: str) -> pd.Series:
        return names.map(lambda each: np.ndim(each) > 0 and rule in each).astype(bool)

    return has("chance") | (has("draw") & runs.reindex(columns=["trial"])["trial"].notna())


def _with_cases(runs: pd.DataFrame) -> pd.DataFrame:
    """Trials whose fires were drawn at random are one case. Fixed fires each make their own."""
    runs = lined_up(runs).dropna(subset="burned")
    graphs = runs.groupby([*_SETTING, "trial"])["graph"].transform("nunique")
    is_split = graphs.groupby([runs[key] for key in _SETTING]).transform("max") > 1
    repeats = runs.groupby([*_SETTING, "graph"])["trial"].transform("nunique")
    trials = runs.groupby(_SETTING)["trial"].transform("nunique")
    is_fixed = is_split & ((2 * repeats > trials) | (trials == 1))
    listed = runs["fires"].map(lambda labels: "; ".join(labels[:4]))
    fires = (", fire " + listed).where(is_fixed, "")
    d = (", D = " + runs["firefighters"].astype(str)).where(runs["firefighters"] > 0, "")
    name = runs["instance"] + fires + d + "; " + runs["rules"]
    for column, words in (("set", ", in "), ("trial_seed", ", trial seed ")):
        is_ambiguous = runs[column].groupby(name).transform("nunique") > 1
        name += (words + runs[column].astype(str)).where(is_ambiguous, "")
    return runs.assign(case=name, burned=runs["burned"].astype(float))


def sizes(runs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (case, method), own in _with_cases(runs).groupby(["case", "label"]):
        fires, n, burned = own["fires"].map(len), int(own["n"].iloc[0]), own["burned"]
        by_trial = burned.groupby(own["trial"]).mean()
        small = (burned <= most_if_small(n, fires)).groupby(own["trial"]).mean()
        mean, low, high = mean_of(by_trial, int(fires.min()), n)
        share, least, most = share_of(small.sum(), len(small))
        rows.append(
            {
                "case": case,
                "method": method,
                "trials": len(by_trial),
                "mean burned": mean,
                "low": low,
                "high": high,
                "median": burned.median(),
                "9 in 10 at most": burned.quantile(0.9),
                "% small": 100 * share,
                "% small, low": 100 * least,
                "% small, high": 100 * most,
            }
        )
    return pd.DataFrame(rows)


def paired(runs: pd.DataFrame) -> pd.DataFrame:
    """On the trials that both played. With values, by the value saved."""
    rows = []
    for (case, _), own in _with_cases(runs).groupby(["case", "race"]):
        scores = own.pivot_table("score", ["trial", "graph"], "label")
        for first, second in combinations(scores.mean().sort_values(ascending=False).index, 2):
            if len(lead := (scores[first] - scores[second]).dropna()) > 1:
                interval = mean_of(lead, -own["score"].max(), own["score"].max())
                counts = [int(each.sum()) for each in (lead > 0, lead == 0, lead < 0)]
                rows.append([case, first, second, len(lead), *interval, *counts])
    names = ["case", "first", "second", "trials", "mean lead", "low", "high"]
    return pd.DataFrame(rows, columns=[*names, "better", "equal", "worse"])


def spread_of_sizes(runs: pd.DataFrame) -> Figure | None:
    runs = _with_cases(runs)
    if runs.empty:
        return None
    methods, cases = methods_in(runs)[: figures.MOST_METHODS], list(runs.groupby("case"))
    figure, axes = figures.panels(min(len(cases), figures.MOST_SETS))
    for ax, (case, own) in zip(axes, cases, strict=False):
        ends = 0.9 * own["burned"].min(), 1.1 * own["burned"].max()
        for index, method in enumerate(methods):
            if len(burned := np.sort(own.loc[own["label"] == method, "burned"])):
                shares = np.r_[0, np.arange(1, len(burned) + 1) / len(burned), 1]
                ax.step([ends[0], *burned, ends[1]], shares, where="post", **figures.line(index))
        ax.set_title(short(case, 150).replace("; ", "\n", 1), fontsize=8)
        ax.set(xlabel="burned", ylabel="trials with at most so many", ylim=(0, 1.03))
        figures.scale(ax, "x", *ends, 0)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    return figures.with_legend(figure, methods)
