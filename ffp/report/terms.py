"""The terms that a method ran on: its limit, its cores and its start. Only equals race."""

from functools import reduce
from operator import add

import numpy as np
import pandas as pd


def labels_of(runs: pd.DataFrame) -> pd.Series:
    """A name that stands for runs with different settings gets those settings added to it.

    So does every name, where the runs of a case had different limits or cores.
    """
    given = runs.reindex(columns=["time_limit", "cores", "start"])
    is_unequal = (given.groupby(runs["graph"]).nunique() > 1).any()
    details = [pd.Series("with a start", runs.index).where(given["start"].notna())]
    if is_unequal["time_limit"]:
        details.append(limits_in_words(runs))
    if is_unequal["cores"]:
        details.append("cores=" + given["cores"].astype("Int64").astype("string"))
    for column in ("method", "solver", "params", "code"):
        values = runs.reindex(columns=[column])[column].astype("string")
        differs = values.groupby(runs["variant"]).transform("nunique", dropna=column == "code") > 1
        shown = values.fillna("none").str[: 8 if column == "code" else None]
        details.append((f"{column}=" + shown).where(differs))
    said = reduce(add, ((each.astype("string") + ", ").fillna("") for each in details))
    return (runs["variant"] + (" [" + said.str[:-2] + "]").where(said != "", "")).astype(str)


def limits_in_words(runs: pd.DataFrame) -> pd.Series:
    """Each limit as seconds or as n/K, whichever more of the runs share."""
    limits = runs.reindex(columns=["time_limit"])["time_limit"].astype(float)
    fixed = limits.map("{:g} s".format)
    by_size = (runs["n"].astype(float) / limits).map("n/{:.6g}".format)
    shared = [form.map(form.value_counts()) for form in (by_size, fixed)]
    return by_size.where(shared[0] > shared[1], fixed).where(limits.notna())


def races_of(runs: pd.DataFrame) -> pd.Series:
    """The same number for methods that had the same terms on each case that they share.

    0 is the largest race from scratch. Rows from a CSV file tell no terms, and join the first.
    """
    given = runs.reindex(columns=["time_limit", "cores", "start"])
    terms = given.groupby(list(given), dropna=False).ngroup().where(given["time_limit"].notna())
    by_case = terms.groupby([runs[key] for key in ("graph", "firefighters", "label")]).max()
    has_start = given["start"].notna().groupby(runs["label"]).any()
    races: list[tuple[list[str], np.ndarray]] = []
    for label, column in by_case.unstack().items():
        own = column.to_numpy(float, copy=True)
        for members, known in races:
            if has_start[label] == has_start[members[0]] and not (abs(own - known) > 0).any():
                members.append(label)
                np.fmax(known, own, out=known)
                break
        else:
            races.append(([label], own))
    races.sort(key=lambda race: (has_start[race[0][0]], -len(race[0])))
    return runs["label"].map({m: place for place, (ms, _) in enumerate(races) for m in ms})
