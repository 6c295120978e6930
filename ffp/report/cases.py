"""Lining runs up so that they can be compared.

A case is one instance with one value of D. A method's value on a case is its mean over the seeds,
where a run without a solution saves 0, as in the paper. D is 0 where a budget takes its place, or
where it is the answer.
"""

import re

import numpy as np
import pandas as pd

from ffp.compatibility import rules_named_in
from ffp.problem.objectives import SAVED, objective_named
from ffp.problem.rules import WITHOUT_D

CASE = ["set", "instance", "graph", "firefighters"]
_FAMILIES = {
    "gilbert|erdos": "Erdős–Rényi",
    "social|barabasi": "Barabási–Albert",
    "geom": "geometric",
    "grid": "grid",
    "tree": "tree",
}


def lined_up(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with a `label` for each way a method was run and a `graph` to join on."""
    if "label" in runs:
        return runs
    runs = runs.reset_index(drop=True)
    # Without fingerprints, only the name tells a graph, and the Erdős files are two graphs each.
    ambiguous = runs["instance"].str.contains("erdos", regex=False)
    by_name = runs["set"] + "/" + runs["instance"] + runs["edges"].fillna("").where(ambiguous, "")
    runs = _scored(runs)
    return runs.assign(graph=runs["fingerprint"].fillna(by_name), label=_labels(runs))


def _scored(runs: pd.DataFrame) -> pd.DataFrame:
    """With a score in every row, its `sense`, and `by_count` where it is the number saved."""
    given = runs.reindex(columns=["objective", "score", "score_bound", "rules", "bound"])
    objective, rules = (
        given["objective"].astype("string").fillna(SAVED.name),
        given["rules"].astype("string"),
    )
    by_count = objective == SAVED.name
    in_force = runs["in_force"] if "in_force" in runs else map(rules_named_in, rules, objective)
    without_d = [np.ndim(names) > 0 and not WITHOUT_D.isdisjoint(names) for names in in_force]
    return runs.assign(
        objective=objective,
        rules=rules,
        sense=objective.map(lambda name: objective_named(name).sense).astype(int),
        by_count=by_count.astype(bool),
        score=given["score"]
        .astype(float)
        .mask(by_count, runs["saved"].astype("Float64").astype(float)),
        score_bound=given["score_bound"]
        .astype(float)
        .mask(by_count, given["bound"].astype("Float64").astype(float)),
        firefighters=runs["firefighters"].mask(np.array(without_d, bool), 0),
    )


def by_case(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each case and method."""
    runs = lined_up(runs)
    runs = runs.assign(value=runs["saved"].fillna(0).astype(float), solved=runs["saved"].notna())
    runs["proved"] = runs["status"].isin(["optimal", "infeasible"])
    runs["merit"] = merit_of(runs)
    cases = runs.groupby([*CASE, "label"], sort=False, as_index=False).agg(
        n=("n", "first"),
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
    """The cases that every method among them ran. Only on those can totals be compared."""
    entrants = cases.groupby("case")["label"].transform("size")
    return cases[entrants == cases["label"].nunique()]


def on_shared_cases(runs: pd.DataFrame) -> pd.DataFrame:
    runs = lined_up(runs)
    entrants = runs.groupby(CASE, dropna=False)["label"].transform("nunique")
    return runs[entrants == runs["label"].nunique()]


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


def _labels(runs: pd.DataFrame) -> pd.Series:
    """A name that stands for runs with different settings gets those settings added to it."""
    labels = runs["variant"].copy()
    for name, group in runs.groupby("variant"):
        details = [
            f"{column}=" + group[column].astype("string").fillna("none")
            for column in ("method", "solver", "cores", "params")
            if column in group and group[column].nunique(dropna=False) > 1
        ]
        if "code" in group and group["code"].nunique() > 1:
            details.append("code=" + group["code"].astype("string").fillna("none").str[:8])
        if "time_limit" in group and _has_several_limits(group):
            details.append(_limits(group))
        if "start" in group and group["start"].isna().nunique() > 1 and _repeats(group):
            details.append(group["start"].isna().map({True: "no start", False: "with a start"}))
        if details:
            labels[group.index] = [
                f"{name} [{', '.join(parts)}]" for parts in zip(*details, strict=True)
            ]
    return labels


def _repeats(group: pd.DataFrame) -> bool:
    return bool(group.duplicated(["set", "instance", "fingerprint", "firefighters", "seed"]).any())


def _has_several_limits(group: pd.DataFrame) -> bool:
    return bool((group.groupby("n")["time_limit"].nunique() > 1).any())


def _limits(group: pd.DataFrame) -> pd.Series:
    """Each limit as seconds or as n/K, whichever more of the runs share."""
    fixed = group["time_limit"].map("{:g} s".format)
    by_size = (group["n"].astype(float) / group["time_limit"]).map("n/{:.6g}".format)
    shared = [form.map(form.value_counts()) for form in (by_size, fixed)]
    return pd.Series(np.where(shared[0] > shared[1], by_size, fixed), index=group.index)
