"""The numbers behind the figures."""

from typing import Literal

import numpy as np
import pandas as pd

from ffp.report.cases import by_case, lined_up, shared

_SHORTEST = 1e-3  # seconds; differences below this are noise


def performance_ratios(runs: pd.DataFrame, measure: Literal["burned", "seconds"]) -> pd.DataFrame:
    """Dolan and Moré's ratios: a row for each case, and for each method its cost over the least.

    Only the cases that every method ran count. The ratio is infinite without a solution. Time
    counts only for the methods that reached the case's best value.
    """
    cases = shared(by_case(runs))
    cost = cases["burned"]
    if measure == "seconds":
        is_best = cost == cost.groupby(cases["case"]).transform("min")
        cost = cases["seconds"].clip(lower=_SHORTEST).where(is_best)
    costs = cases.assign(cost=cost).pivot(index=["set", "case"], columns="label", values="cost")
    return costs.div(costs.min(axis=1), axis=0).fillna(np.inf)


def profile(ratios: pd.Series) -> pd.Series:
    """The share of all cases within a factor τ of the best, at each τ where it rises."""
    finite = ratios[np.isfinite(ratios)].round(9)
    return finite.value_counts().sort_index().cumsum() / len(ratios)


def quality_over_time(runs: pd.DataFrame, points: int = 200) -> pd.DataFrame:
    """For each method with traces, the mean of saved so far over the most that any run saved."""
    runs = lined_up(runs)
    if "trace" not in runs:
        return pd.DataFrame()
    best = runs.groupby(["graph", "firefighters"])["saved"].transform("max").astype(float)
    traced = runs.index.isin(shared(runs[runs["trace"].notna()]).index)
    steps = pd.DataFrame(
        [
            (run, label, step["seconds"], step["saved"] / most if most else 1.0)
            for run, (label, trace, most) in enumerate(
                zip(runs["label"][traced], runs["trace"][traced], best[traced], strict=True)
            )
            for step in trace
        ],
        columns=["run", "label", "seconds", "share"],
    )
    if steps.empty:
        return pd.DataFrame()
    steps["gain"] = steps["share"] - steps.groupby("run")["share"].shift(fill_value=0)
    times = np.geomspace(
        _SHORTEST, max(10 * _SHORTEST, 1.05 * runs["seconds"][traced].max()), points
    )
    curves = {}
    for label, count in runs["label"][traced].value_counts().items():
        own = steps[steps["label"] == label]
        gains = np.bincount(np.searchsorted(times, own["seconds"]), own["gain"], points + 1)
        curves[label] = np.cumsum(gains[:points]) / count
    return pd.DataFrame(curves, index=times)
