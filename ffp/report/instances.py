"""The table that every paper has: a row for each instance and D, and a column for each method."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ffp.published.values import GRAPH_AND_D, best_published
from ffp.report.cases import CASE, by_case, lined_up, methods_in

BEST, PROVED = 1, 2  # the bits of a mark


@dataclass(frozen=True)
class InstanceTable:
    """`marks` has an entry for each cell of `frame`."""

    frame: pd.DataFrame
    marks: NDArray[np.int8]

    def spelled_out(self) -> pd.DataFrame:
        """With the marks as two columns that name methods, so that numbers stay numbers."""
        frame, names = self.frame.copy(), self.frame.columns.to_numpy()
        for title, bit in (("best by", BEST), ("proved by", PROVED)):
            cells = ["; ".join(names[row]) for row in self.marks & bit > 0]
            frame.insert(frame.shape[1], title, cells, allow_duplicates=True)
        return frame


def instance_table(runs: pd.DataFrame, published: pd.DataFrame | None = None) -> InstanceTable:
    """A method's cell is its mean over the seeds, and is proved only if every seed's is."""
    runs = lined_up(runs)
    cases, methods = by_case(runs), methods_in(runs)
    rows = cases.drop_duplicates("case").sort_values(["set", "n", "instance", *CASE[2:]])
    rows = rows.set_index("case")

    def wide(cells: pd.Series) -> pd.DataFrame:
        long = cases[["case", "label"]].assign(cell=cells)
        return long.pivot(index="case", columns="label", values="cell").loc[rows.index, methods]

    merits = wide(cases["merit"].where(cases["solved"]))
    is_best = cases["merit"] == cases.groupby(["case", "race"])["merit"].transform("max")
    is_raced = (cases.groupby("race")["label"].transform("nunique") > 1) | (len(methods) == 1)
    marks = BEST * wide(is_best & is_raced & cases["solved"]).eq(True) + PROVED * wide(
        cases["proved"]
    ).eq(True)
    values, left = merits.abs(), _names(rows, runs)
    right = _references(rows, runs, published)
    frame = pd.concat([left, values.apply(_whole_if_possible), right], axis=1)
    padding = ((0, 0), (left.shape[1], right.shape[1]))
    return InstanceTable(frame.reset_index(drop=True), np.pad(marks.to_numpy(np.int8), padding))


def _names(rows: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The columns that tell the cases apart."""
    about = (
        runs.drop_duplicates("graph").set_index("graph").reindex(rows["graph"]).set_axis(rows.index)
    )
    counts = rows["firefighters"].astype("Int64")
    left = rows[["set", "instance", "n"]].assign(D=counts.mask(counts == 0))
    if about["rules"].notna().any():
        left.insert(2, "rules", about["rules"].fillna("plain"))
    if not about["by_count"].all():
        left.insert(2, "objective", about["objective"])
    if left.duplicated().any() and "fires" in about:
        left.insert(2, "fire", about["fires"].map(lambda f: " ".join(f[:3]), na_action="ignore"))
    if left.duplicated().any():
        left.insert(2, "fingerprint", rows["graph"])
    return left


def _references(
    rows: pd.DataFrame, runs: pd.DataFrame, published: pd.DataFrame | None
) -> pd.DataFrame:
    keys = pd.MultiIndex.from_frame(rows[["graph", "firefighters"]])
    bounds = (
        (runs["sense"] * runs["score_bound"])
        .groupby([runs["graph"], runs["firefighters"]])
        .min()
        .abs()
    )
    columns = {"bound": bounds.reindex(keys).array}
    if published is not None:
        burned = best_published(published).set_index(GRAPH_AND_D)["published_burned"].reindex(keys)
        if burned.notna().any():
            columns["published"] = rows["n"].array - burned.array
    return pd.DataFrame(columns, index=rows.index).apply(_whole_if_possible)


def _whole_if_possible(values: pd.Series) -> pd.Series:
    return (
        values.astype("Int64")
        if ((known := values.dropna()) % 1 == 0).all() and (known < 2**53).all()
        else values
    )
