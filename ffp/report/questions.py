"""Tables for the other goals. Each is a plain function of a frame from `ffp.load_results`."""

import pandas as pd

from ffp.problem.objectives import SAVED
from ffp.report.cases import lined_up


def scores(runs: pd.DataFrame) -> pd.DataFrame:
    """For each objective, set of rules and method. The mean is over the runs with a solution."""
    runs = lined_up(runs)
    keys = [runs["objective"], runs["rules"].fillna("plain"), runs["label"].rename("method")]
    statuses = ("optimal", "infeasible", "no_solution")
    table = {
        "runs": runs["status"].groupby(keys).size(),
        "mean score": runs["score"].groupby(keys).mean(),
        **{s.replace("_", " "): (runs["status"] == s).groupby(keys).sum() for s in statuses},
    }
    return pd.DataFrame(table).reset_index()


def surviving_rates(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean share saved over all single fires, for the graphs on which a method ran them all.

    No strategies give more than the upper bound. A run without a solution saves 0.
    """
    runs = lined_up(runs)
    if "fires" not in runs:
        return pd.DataFrame()
    runs = runs[runs["fires"].map(len, na_action="ignore") == 1]
    most = runs["bound"].fillna(runs["n"] - 1).mask(runs["status"] == "infeasible", 0)
    runs = runs.assign(
        fire=[fires[0] for fires in runs["fires"]],
        rules=runs["rules"].fillna("plain"),
        share=(runs["saved"].fillna(0) / runs["n"]).astype(float),
        most=(most / runs["n"]).astype(float),
    )
    keys = ["set", "instance", "objective", "rules", "label", "firefighters", "n"]
    by_fire = runs.groupby([*keys, "fire"]).agg(share=("share", "mean"), most=("most", "min"))
    grouped = by_fire.groupby(keys)
    table = grouped.mean().assign(fires=grouped.size()).reset_index()
    table = table[table["fires"] == table["n"]].drop(columns="fires")
    table["firefighters"] = table["firefighters"].mask(table["firefighters"] == 0)
    usual = {"objective": SAVED.name, "rules": "plain"}
    table = table.drop(columns=[key for key, value in usual.items() if (table[key] == value).all()])
    names = {
        "label": "method",
        "firefighters": "D",
        "share": "surviving rate",
        "most": "upper bound",
    }
    return table.rename(columns=names)
