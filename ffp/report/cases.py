"""Lining runs up so that they can be compared.

A case is one instance with one value of D. A method's value on a case is its mean over the seeds,
where a run without a solution saves 0, as in the paper. D is 0 where a budget takes its place, or
where it is the answer. A race is the methods that ran on the same terms.
"""

import re

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ffp.report.scoring import in_time, scored
from ffp.report.terms import labels_of, races_of

CASE = ["set", "instance", "graph", "firefighters"]
_FAMILIES = {
    "gilbert|erdos": "Erdős–Rényi",
    "social|barabasi": "Barabási–Albert",
    "geom": "geometric",
    "grid": "grid",
    "tree": "tree",
}


def lined_up(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with a `label` for each way a method was run, its `race`, and a `graph`."""
    if "race" in runs:
        return runs
    runs = runs.reset_index(drop=True)
    # Without fingerprints, only the name tells a graph, and the Erdős files are two graphs each.
    ambiguous = runs["instance"].str.contains("erdos", regex=False)
    by_name = runs["set"] + "/" + runs["instance"] + runs["edges"].fillna("").where(ambiguous, "")
    runs = in_time(scored(runs)).assign(graph=runs["fingerprint"].fillna(by_name))
    runs = runs.assign(label=labels_of(runs))
    return runs.assign(race=races_of(runs), network=_networks(runs))


def _networks(runs: pd.DataFrame) -> np.ndarray:
    """One number for twins, and for a graph under any fires and rules. Tests count it once."""
    size = len(runs)
    keys = (["graph"], ["set", "instance"], ["instance", "n", "m"])
    given = runs.reindex(columns=["graph", "set", "instance", "n", "m"]).assign(row=range(size))
    firsts = (given.groupby(key)["row"].transform("min").fillna(given["row"]) for key in keys)
    ends = np.tile(np.arange(size), len(keys)), np.concatenate(list(firsts)).astype(int)
    return connected_components(coo_array((np.ones(len(ends[0])), ends), (size, size)))[1]


def has_start(runs: pd.DataFrame) -> pd.Series:
    return runs.reindex(columns=["start"])["start"].notna()


def from_scratch(runs: pd.DataFrame) -> pd.DataFrame:
    """What a run with a start saves is not its own work."""
    runs = lined_up(runs)
    return runs[~has_start(runs)]


def by_case(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each case and method."""
    runs = lined_up(runs)
    runs = runs.assign(value=runs["saved"].fillna(0).astype(float), solved=runs["saved"].notna())
    runs["proved"] = runs["status"].isin(["optimal", "infeasible"])
    runs["merit"] = merit_of(runs)
    cases = runs.groupby([*CASE, "label"], sort=False, as_index=False).agg(
        n=("n", "first"),
        race=("race", "first"),
        network=("network", "first"),
        saved=("value", "mean"),
        merit=("merit", "mean"),
        sense=("sense", "first"),
        objective=("objective", "first"),
        seconds=("seconds", "mean"),
        solved=("solved", "any"),
        proved=("proved", "all"),
    )
    cases = cases.astype({"n": int, "firefighters": int})
    cases["case"] = cases.groupby(CASE, sort=False).ngroup()
    cases["burned"] = (cases["n"] - cases["saved"]).where(cases["solved"])
    return cases


def merit_of(runs: pd.DataFrame) -> pd.Series:
    """The score, signed so that more is better. No solution saves 0, or takes n."""
    worst = runs["n"].astype(float) * runs["sense"].clip(upper=0)
    return (runs["sense"] * runs["score"]).fillna(worst)


def shared(cases: pd.DataFrame) -> pd.DataFrame:
    """The cases that every method of a race ran. Only on those can totals be compared."""
    entrants = cases.groupby([*CASE, "race"], dropna=False)["label"].transform("nunique")
    return cases[entrants == cases.groupby("race")["label"].transform("nunique")]


def shared_in_words(runs: pd.DataFrame) -> str:
    """Which cases those are. It is empty if all are."""
    cases = by_case(runs)
    every, common = (each.groupby("set")["case"].nunique() for each in (cases, shared(cases)))
    if common.sum() == every.sum():
        return ""
    counts = [f"{common.get(name, 0):,} of {count:,} in {name}" for name, count in every.items()]
    listed = f" ({', '.join(counts)})" if 1 < len(counts) <= 9 else ""
    return (
        f"Only the {common.sum():,} of {every.sum():,} cases that every method ran count{listed}."
    )


def methods_in(runs: pd.DataFrame) -> list[str]:
    return sorted(lined_up(runs)["label"].unique(), key=str.casefold)


def family_of(runs: pd.DataFrame) -> pd.Series:
    """The graph's family where its name tells it, and otherwise its set."""
    known = {
        name: next(
            (f for words, f in _FAMILIES.items() if re.search(f"(?<![a-z])({words})", name)), None
        )
        for name in runs["instance"].unique()
    }
    return runs["instance"].map(known).fillna(runs["set"])
