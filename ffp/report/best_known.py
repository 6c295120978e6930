"""Runs against the best known values, and the standing of those values themselves."""

import pandas as pd

from ffp.published.values import GRAPH_AND_D
from ffp.report.cases import family_of, from_scratch, lined_up
from ffp.report.headlines import gains

TABLE = "best known"  # the method of a table's own rows


def as_runs(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of a table of best known values, as those of a method."""
    status = table["proved"].map({True: "optimal", False: "feasible"})
    runs = table.assign(
        n=table["saved"] + table["burned"], status=status, variant=TABLE, method=TABLE
    )
    runs = runs.assign(seed=0, seconds=float("nan")).drop(
        columns=["proved", "published_burned", "strategy"]
    )
    return runs.astype(dict.fromkeys(("saved", "burned", "bound"), "Int64"))


def _beside(runs: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    known = known.drop_duplicates(GRAPH_AND_D).rename(columns={"saved": "known"})
    runs = lined_up(runs)
    return runs[runs["method"] != TABLE].merge(known[[*GRAPH_AND_D, "known", "proved"]])


def gaps(runs: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """For each method, over its runs on the published graphs. A run without a solution saves 0."""
    runs = _beside(from_scratch(runs), known)
    gap, by = (
        (runs["known"] - runs["saved"].fillna(0)).astype(float),
        runs["label"].rename("method"),
    )
    optima = runs["proved"].groupby(by).sum()
    table = {
        "runs": gap.groupby(by).size(),
        "mean gap": gap.groupby(by).mean(),
        "mean gap, %": (100 * gap / runs["known"]).groupby(by).mean(),
        "at best known": (gap <= 0).groupby(by).sum(),
        "known optima": optima,
        "reached, %": 100
        * ((gap == 0) & runs["proved"]).groupby(by).sum()
        / optima.where(optima > 0),
        "new records": (gap < 0).groupby(by).sum(),
    }
    return pd.DataFrame(table).reset_index()


def new_records(runs: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    runs = lined_up(runs)
    runs = runs.drop(gains(runs).loc[lambda gain: gain <= 0].index)
    runs = _beside(runs, known).dropna(subset="saved").query("saved > known")
    columns = {"label": "method", "firefighters": "D", "known": "best known"}
    return runs[["label", "set", "instance", "firefighters", "seed", "saved", "known"]].rename(
        columns=columns
    )


def standing(runs: pd.DataFrame, by: str) -> pd.DataFrame:
    """What is proved and what is open among a table's rows, by `family`, `n` or `firefighters`."""
    runs = runs[runs["method"] == TABLE]
    groups = (
        family_of(runs).rename("family")
        if by == "family"
        else runs[by].rename(by.replace("firefighters", "D"))
    )
    is_open, gap = runs["status"] != "optimal", (runs["bound"] - runs["saved"]).astype(float)
    table = {
        "runs": is_open.groupby(groups).size(),
        "proved": (~is_open).groupby(groups).sum(),
        "certified proofs": (~is_open & runs["certified"].eq(True)).groupby(groups).sum(),
        "open": is_open.groupby(groups).sum(),
        "open, twins once": (is_open & ~runs.duplicated(GRAPH_AND_D)).groupby(groups).sum(),
        "median gap of the open": gap.where(is_open).groupby(groups).median(),
    }
    return pd.DataFrame(table).reset_index()
