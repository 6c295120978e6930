"""Our runs against the published ones. They meet only on the same graph, by its fingerprint."""

import numpy as np
import pandas as pd

from ffp.published.catalogue import RAMOS
from ffp.published.values import GRAPH_AND_D, best_published
from ffp.published.wildfire import published_values
from ffp.report.cases import by_case, from_scratch, methods_in
from ffp.report.tables import LARGE


def head_to_head(runs: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Each method against Ramos et al.'s best value, and against the best published by anyone.

    Those are the best over all files with the same graph. No solution counts as worse. The time
    ratio is the method's total time over the published total, on the cases compared. `wins` and
    `losses` are the paper's Table 4, against the run of Ramos et al.'s matheuristic on that file:
    better, or equal and faster. Published rows are not compared with their own authors.
    """
    runs = from_scratch(runs)
    cases = by_case(runs).rename(columns={"graph": "fingerprint"})
    cases = cases.join(_against_matheuristic(cases, published))
    authors = runs.reindex(columns=["label", "authors"]).dropna()
    references = {RAMOS: published[published["authors"] == RAMOS], "best published": published}
    rows = []
    for reference, values in references.items():
        joined = cases.merge(best_published(values), on=GRAPH_AND_D, how="left")
        for method in methods_in(runs):
            if reference in set(authors.loc[authors["label"] == method, "authors"]):
                continue
            own = joined[joined["label"] == method]
            sizes = {
                "all": own,
                f"n < {LARGE}": own[own["n"] < LARGE],
                f"n ≥ {LARGE}": own[own["n"] >= LARGE],
            }
            rows += [
                {"method": method, "against": reference, "graphs": size, **_tally(part)}
                for size, part in sizes.items()
                if size == "all" or 0 < len(part) < len(own)
            ]
    table = pd.DataFrame(rows)
    if table.empty:
        return table
    duels = table[["wins", "losses"]].astype("Int64").where(table["against"] == RAMOS, axis=0)
    return table.assign(**duels)


def _against_matheuristic(cases: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Whether each case is `won` or `lost`. Under another name, it meets the first of its twins."""
    theirs = published[(published["authors"] == RAMOS) & published["bound"].isna()]  # no optima
    file, outcome = ["set", "instance", *GRAPH_AND_D], ["burned", "seconds"]
    same, twin = (
        cases[keys].merge(theirs.drop_duplicates(keys), how="left")[outcome].astype(float)
        for keys in (file, GRAPH_AND_D)
    )
    other = same.fillna(twin).set_index(cases.index)
    margin = other["burned"] - cases["burned"].fillna(np.inf)
    lead = margin.where(margin != 0, other["seconds"] - cases["seconds"])
    return pd.DataFrame({"won": lead > 0, "lost": lead < 0})


def _tally(cases: pd.DataFrame) -> dict[str, float]:
    known = cases.dropna(subset="published_burned")
    margin = known["published_burned"].astype(float) - known["burned"].fillna(np.inf)
    timed = known.dropna(subset="seconds")
    theirs = timed["published_seconds"].sum()
    return {
        "better": int((margin > 0).sum()),
        "equal": int((margin == 0).sum()),
        "worse": int((margin < 0).sum()),
        "not published": len(cases) - len(known),
        "wins": int(known["won"].sum()),
        "time ratio": timed["seconds"].sum() / theirs if theirs else np.nan,
        "losses": int(known["lost"].sum()),
    }


def wildfire_values(runs: pd.DataFrame) -> pd.DataFrame:
    """Of the wildfire instances among the runs, as rows like those of `load_published`."""
    known = published_values()
    rows = [
        (key, 0, known[key].burned, np.nan, known[key].set, known[key].bound)
        for key in runs["fingerprint"].dropna().unique()
        if key in known
    ]
    return pd.DataFrame(rows, columns=[*GRAPH_AND_D, "burned", "seconds", "collection", "least"])


def against_wildfire(runs: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Run by run. One without a solution burns all."""
    theirs = published.rename(columns={"burned": "published"}).drop(columns="seconds")
    joined = from_scratch(runs).merge(theirs, on=GRAPH_AND_D)
    burned = joined["burned"].fillna(joined["n"]).astype(float)
    proved = (joined["n"] - joined["bound"]).astype(float)
    more, gap = 100 * (burned / joined["published"] - 1), 100 * (1 - proved / burned)
    rows = [
        {
            "method": method,
            "instances": collection,
            "runs": len(own),
            "better": int((own < 0).sum()),
            "equal": int((own == 0).sum()),
            "worse": int((own > 0).sum()),
            "mean, % more": own.mean(),
            "gap to own bound, %": gap[own.index].mean(),
            "worst, % more": own.max(),
            "better bounds": int((proved > joined["least"])[own.index].sum()),
            "bound, % of published": (100 * proved / joined["least"])[own.index].mean(),
        }
        for (method, collection), own in more.groupby([joined["label"], joined["collection"]])
    ]
    return pd.DataFrame(rows)


def differences(runs: pd.DataFrame, published: pd.DataFrame, better: bool = True) -> pd.DataFrame:
    """The runs that beat the best published value, or else those that fall short of it."""
    joined = from_scratch(runs).dropna(subset=["burned", "fingerprint"])
    joined = joined.merge(best_published(published), on=GRAPH_AND_D)
    joined["by"] = (joined["published_burned"] - joined["burned"]) * (1 if better else -1)
    columns = [
        "label",
        "set",
        "instance",
        "firefighters",
        "seed",
        "burned",
        "published_burned",
        "by",
    ]
    table = joined.loc[joined["by"] > 0, columns].sort_values("by", ascending=False, kind="stable")
    return table.rename(
        columns={"label": "method", "firefighters": "D", "published_burned": "published"}
    )
