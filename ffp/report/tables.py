"""The report's tables. Each is a plain function of a frame from `ffp.load_results`."""

from typing import Literal

import pandas as pd

from ffp.report.cases import CASE, by_case, family_of, lined_up, merit_of, methods_in, shared
from ffp.report.traces import best_by, with_scores_in_traces

LARGE = 300  # the paper's line between small and large graphs


def overview(runs: pd.DataFrame) -> pd.DataFrame:
    """The total is of the means over the seeds, on the cases that every method ran."""
    runs, cases = lined_up(runs), by_case(runs)
    status, method = runs["status"], runs["label"]
    infeasible = status == "infeasible"
    table = {
        "runs": method.value_counts(),
        "total saved": shared(cases).groupby("label")["saved"].sum().round(2).convert_dtypes(),
        "optimal": (status == "optimal").groupby(method).sum(),
        **({"infeasible": infeasible.groupby(method).sum()} if infeasible.any() else {}),
        "no solution": (status == "no_solution").groupby(method).sum(),
        "failed": (status == "error").groupby(method).sum(),
        "cases not run": cases["case"].nunique() - cases["label"].value_counts(),
        "mean seconds": runs["seconds"].groupby(method).mean(),
    }
    return _by_method(table, runs)


def wins(runs: pd.DataFrame) -> pd.DataFrame:
    """Wins by value, then by time (the paper's Table 3). An exact tie is a win for each."""
    cases = shared(by_case(runs))
    best = cases[
        cases["solved"] & (cases["merit"] == cases.groupby("case")["merit"].transform("max"))
    ]
    seconds = best["seconds"].fillna(float("inf"))
    won = best[seconds == seconds.groupby(best["case"]).transform("min")]
    parts = {
        "total": won,
        **{
            f"n {'≥' if is_large else '<'} {LARGE}": won[(won["n"] >= LARGE) == is_large]
            for is_large in sorted(set(cases["n"] >= LARGE))
        },
        **{
            f"D = {d}": won[won["firefighters"] == d]
            for d in sorted(set(cases["firefighters"]) - {0})
        },
    }
    methods = methods_in(runs)
    counts = {
        name: part["label"].value_counts().reindex(methods, fill_value=0)
        for name, part in parts.items()
    }
    return _by_method(counts, runs)


def mean_saved(runs: pd.DataFrame, by: Literal["family", "n", "firefighters"]) -> pd.DataFrame:
    """A column for each method. A cell is empty unless the method ran all of the group's cases."""
    cases = by_case(runs)
    cases["family"] = family_of(cases)
    cases = cases[cases[by] != 0]
    sizes = cases.groupby(by)["case"].nunique()
    grouped = cases.groupby([by, "label"])["saved"]
    means = grouped.mean().unstack().where(grouped.size().unstack().eq(sizes, axis=0))
    table = pd.concat([sizes.rename("cases"), means.reindex(columns=methods_in(runs))], axis=1)
    return table.rename_axis("D" if by == "firefighters" else by).reset_index(allow_duplicates=True)


def proofs(runs: pd.DataFrame) -> pd.DataFrame:
    """The gap is how much better a score the bound allows than the strategy has."""
    runs = lined_up(runs)
    method, proved = runs["label"], runs["status"].isin(["optimal", "infeasible"])
    gap = (runs["sense"] * (runs["score_bound"] - runs["score"])).where(~proved)
    certified = runs.reindex(columns=["certified"])["certified"].eq(True)
    table = {
        "runs": method.value_counts(),
        "proved optimal": proved.groupby(method).sum(),
        "certified proofs": (proved & certified).groupby(method).sum(),
        "median seconds to proof": runs["seconds"].where(proved).groupby(method).median(),
        "open, with a gap": gap.groupby(method).count(),
        "mean gap": gap.groupby(method).mean(),
        "largest gap": gap.groupby(method).max().convert_dtypes(),
        "no bound or no solution": (gap.isna() & ~proved).groupby(method).sum(),
    }
    return _by_method(table, runs)


def seed_spread(runs: pd.DataFrame) -> pd.DataFrame:
    """The score over the seeds of a case, averaged over the cases that have several seeds."""
    runs = lined_up(runs)
    merits = merit_of(runs).groupby([runs[key] for key in (*CASE, "label")])
    spread = merits.agg(["size", "mean", "std", "min", "max"]).abs()
    grouped = spread[spread["size"] > 1].groupby("label")
    names = {"size": "seeds", "std": "standard deviation", "min": "worst", "max": "best"}
    table = grouped.mean().rename(columns=names)
    table.insert(0, "cases", grouped.size())
    return table.rename_axis("method").reset_index()


def over_seeds(runs: pd.DataFrame) -> pd.DataFrame:
    """For each case and method: the best, mean and worst score, and their standard deviation."""
    runs = lined_up(runs)
    keys = [runs[key] for key in (*CASE, "label", "sense")]
    table = merit_of(runs).groupby(keys).agg(["size", "max", "mean", "std", "min"])
    table["mean seconds"] = runs["seconds"].groupby(keys).mean()
    table = table.reset_index()
    table[["max", "mean", "min"]] = table[["max", "mean", "min"]].mul(table["sense"], axis=0)
    table[["max", "min"]] = table[["max", "min"]].convert_dtypes()
    table = table.drop(columns=["graph", "sense"])
    table.insert(2, "method", table.pop("label"))
    names = {"firefighters": "D", "size": "seeds", "max": "best", "min": "worst"}
    return table.rename(columns=names | {"std": "standard deviation"})


def late(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs whose best strategy came over 5% and 0.05 s after their limit."""
    runs = lined_up(runs)
    times = runs.reindex(columns=["seconds_to_best", "time_limit"]).astype(float)
    runs = runs[times["seconds_to_best"] > 1.05 * times["time_limit"] + 0.05]
    table = runs[["label", "set", "instance", "firefighters", "seed"]].assign(
        limit=times["time_limit"].loc[runs.index],
        **{"best came at": times["seconds_to_best"].loc[runs.index]},
        score=runs["score"].convert_dtypes(),
    )
    in_time = [
        best_by(run.trace, run.time_limit) for run in with_scores_in_traces(runs).itertuples()
    ]
    table["score in time"] = pd.Series(
        [step and step.get("score") for step in in_time], runs.index, dtype=float
    ).convert_dtypes()
    return table.rename(columns={"label": "method", "firefighters": "D"})


def failures(runs: pd.DataFrame) -> pd.DataFrame:
    """Every run that failed, found no solution or was cut off."""
    runs = lined_up(runs)
    extra = runs.reindex(columns=["cut_off", "error"])
    cut_off = extra["cut_off"].eq(True).fillna(False)
    cause = extra["error"].astype("string").fillna("").str.split("\n").str[0].str[:200]
    table = runs[["label", "set", "instance", "firefighters", "seed", "status"]].assign(
        cause=cause.mask(cut_off, "cut off: it overstayed its limit")
    )
    table = table[
        (runs["saved"].isna() & (runs["status"] != "infeasible"))
        | (runs["status"] == "error")
        | cut_off
    ].sort_values(["status", "label", "set", "instance"])
    return table.rename(columns={"label": "method", "firefighters": "D"})


def not_run(runs: pd.DataFrame) -> pd.DataFrame:
    """For each instance, the values of D at which some method ran it and this one did not."""
    cases = by_case(runs)
    ran = pd.crosstab(cases["case"], cases["label"]).stack()
    absent = ran[ran == 0].reset_index()[["case", "label"]]
    absent = absent.merge(cases.drop_duplicates("case")[["case", *CASE]]).sort_values(
        "firefighters"
    )
    values = absent["firefighters"].astype(str) + " "
    table = values.groupby([absent[key] for key in ("label", "set", "instance")]).sum().str.strip()
    return table.rename("D").reset_index().rename(columns={"label": "method"})


def _by_method(columns: dict[str, pd.Series], runs: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(columns).reindex(methods_in(runs)).rename_axis("method").reset_index()
