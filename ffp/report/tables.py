"""The report's tables. Each is a plain function of a frame from `ffp.load_results`."""

from collections.abc import Sequence

import pandas as pd

from ffp.report.cases import CASE, by_case, from_scratch, lined_up, merit_of, methods_in, shared
from ffp.report.grouping import groups_of

LARGE = 300  # the paper's line between small and large graphs


def overview(runs: pd.DataFrame) -> pd.DataFrame:
    """The total is of the means over the seeds, on the cases that every method ran."""
    runs, cases = lined_up(runs), by_case(runs)
    status, method = runs["status"], runs["label"]
    infeasible, own = status == "infeasible", shared(by_case(from_scratch(runs)))
    table = {
        "runs": method.value_counts(),
        "total saved": own.groupby("label")["saved"].sum().round(2).convert_dtypes(),
        "optimal": (status == "optimal").groupby(method).sum(),
        **({"infeasible": infeasible.groupby(method).sum()} if infeasible.any() else {}),
        "no solution": (status == "no_solution").groupby(method).sum(),
        "failed": (status == "error").groupby(method).sum(),
        "cases not run": cases["case"].nunique() - cases["label"].value_counts(),
        "mean seconds": runs["seconds"].groupby(method).mean(),
    }
    return _by_method(table, runs)


def wins(runs: pd.DataFrame, by_time: bool = False) -> pd.DataFrame:
    """The cases on which a method scores more than all others of its race, and its shared bests.

    `by_time` gives the paper's Table 3, in which the fastest of the best wins.
    """
    cases = shared(by_case(runs))
    cases["case"] = cases.groupby(["case", "race"]).ngroup()
    cases = cases[cases.duplicated("case", keep=False)]
    is_best = cases["merit"] == cases.groupby("case")["merit"].transform("max")
    best = cases[cases["solved"] & is_best]
    is_won = ~best.duplicated("case", keep=False)
    if by_time:
        seconds = best["seconds"].fillna(float("inf"))
        is_won = seconds == seconds.groupby(best["case"]).transform("min")
    won = best[is_won]
    parts = {
        "total": won,
        **({} if by_time else {"ties": best[~is_won]}),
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


def mean_saved(runs: pd.DataFrame, by: str | Sequence[str]) -> pd.DataFrame:
    """By columns of the rows, by `family`, or by those of `ffp.features`.

    There is a column for each method. A cell is empty unless it ran all of the group's cases.
    """
    runs = from_scratch(runs)
    groups, cases = groups_of(runs, [by] if isinstance(by, str) else by), by_case(runs)
    saved = cases.pivot(index=CASE, columns="label", values="saved")
    saved = saved.reindex(groups.index, columns=methods_in(runs)).rename_axis(columns=None)
    grouped = saved.groupby([groups[name] for name in groups], dropna=False)
    sizes = grouped.size().rename("cases")
    table = pd.concat([sizes, grouped.mean().where(grouped.count().eq(sizes, axis=0))], axis=1)
    names = ["D" if name == "firefighters" else name for name in groups]
    return table.rename_axis(names).reset_index(allow_duplicates=True)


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
        "mean gap to the bound": gap.groupby(method).mean(),
        "largest gap to the bound": gap.groupby(method).max().convert_dtypes(),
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
    """The runs whose best strategy came after their limit and its grace."""
    names = {"label": "method", "set": "set", "instance": "instance", "firefighters": "D"}
    names |= {"seed": "seed", "time_limit": "limit", "late_seconds": "best came at"}
    names |= {"late_score": "score", "score": "score in time"}
    table = lined_up(runs).dropna(subset="late_score").reindex(columns=list(names))
    return table.rename(columns=names).convert_dtypes()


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
