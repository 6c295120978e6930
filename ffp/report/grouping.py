"""Where each method wins: results by the size, density and other features of the graphs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ffp.errors import InputError, unknown
from ffp.report import figures, statistics
from ffp.report.cases import CASE, family_of
from ffp.report.style import BLUE, GREY, VERMILION, short
from ffp.results.features import FEATURES, features

_COLUMNS = ("set", "instance", "firefighters", "half", "edges", "rules", "objective", "n", "m")
_PLOTTED = ("n", "firefighters", "mean_degree", "clustering", "widest_front", "fire_rounds")


def groups_of(runs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """A row for each case, with those columns. Fractions keep one significant digit."""
    by = ["firefighters" if name == "D" else name for name in by]
    for name in set(by) - (known := {*_COLUMNS, "family", *FEATURES}):
        raise InputError(f"--by: {unknown('column or feature', name, sorted(known))}")
    cases = runs.reindex(columns=[*_COLUMNS, "graph"]).groupby(CASE, as_index=False).first()
    n, m = cases["n"].astype(float), cases["m"].astype(float)
    cases = cases.assign(family=family_of(cases), density=2 * m / (n * (n - 1)).clip(lower=1))
    if others := [name for name in by if name not in cases]:
        cases = cases.join(features(runs)[others], on="graph")
    groups = cases[list(dict.fromkeys(by))].apply(_rounded)
    if "firefighters" in groups:
        groups["firefighters"] = groups["firefighters"].mask(groups["firefighters"] == 0)
    return groups.set_axis(pd.MultiIndex.from_frame(cases[CASE], names=range(len(CASE))))


def _rounded(values: pd.Series) -> pd.Series:
    if not pd.api.types.is_float_dtype(values):
        return values
    is_whole = (values.dropna() % 1 == 0).all()
    return values.astype("Int64") if is_whole else values.map(lambda each: float(f"{each:.1g}"))


def gap_by_feature(runs: pd.DataFrame, first: str, second: str) -> Figure | None:
    """A point for each case, and the mean in up to six classes of about equal size."""
    scores = statistics.scores_by_case(runs)
    lead = (scores[first] - scores[second]).dropna().rename("lead").reset_index()
    try:
        cases = lead.join(features(runs), on="graph").dropna()
    except InputError:  # rows from a CSV file, or whose folder is gone, have no graphs
        return None
    names = [name for name in _PLOTTED if cases[name].nunique() > 1]
    if not names:
        return None
    figure, axes = figures.panels(len(names))
    share = 100 * cases["lead"] / cases["n"]
    for ax, name in zip(axes, names, strict=True):
        values = cases[name].astype(float)
        classes = values if values.nunique() <= 10 else np.ceil(6 * values.rank(pct=True))
        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.scatter(values, share, 11, BLUE, alpha=0.45, linewidths=0, zorder=3)
        means = (each.groupby(classes).mean() for each in (values, share))
        ax.plot(*means, color=VERMILION, marker="o", markersize=3.5, zorder=4)
        ax.set_xlabel("D" if name == "firefighters" else name.replace("_", " "))
        if values.min() > 0 and values.max() > 20 * values.min():
            figures.scale(ax, "x", 0.9 * values.min(), 1.1 * values.max(), 0)
    for ax in axes[::3]:
        ax.set_ylabel("more saved, % of n")
    figure.suptitle(f"Above 0, {short(first, 30)} saves more than {short(second, 30)}", size=9.5)
    return figure
