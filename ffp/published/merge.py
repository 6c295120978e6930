"""Improving the table of best known values from result folders."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ffp.errors import FFPError, InputWarning
from ffp.methods.registry import BUILT_IN
from ffp.published.best_known import COLUMNS, check_table, read_table
from ffp.published.catalogue import RAMOS
from ffp.published.records import as_json
from ffp.published.values import GRAPH_AND_D, best_published, load_published
from ffp.results.check import Checked, check_folder
from ffp.results.load import load_results


@dataclass(frozen=True)
class Merged:
    table: pd.DataFrame
    better: pd.DataFrame  # the table's rows that changed, with `old_saved` and `old_bound`
    untrusted: int  # bounds of users' own methods, which were left out


def merged(path: Path, folders: list[Path], benchmark: Path) -> Merged:
    """The table at `path`, which need not exist. Raises FFPError if anything fails its replay."""
    old = read_table(path) if path.exists() else pd.DataFrame(columns=COLUMNS)
    _insist(path, check_table(path, benchmark, finished=False) if len(old) else [])
    for folder in folders:
        _insist(folder, check_folder(folder))
    published = load_published(benchmark)
    names = published[published["authors"] == RAMOS].drop_duplicates(
        ["set", "instance", *GRAPH_AND_D]
    )
    names = names[["set", "instance", "edges", "n", *GRAPH_AND_D]].merge(best_published(published))
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        runs = pd.concat([load_results(folder) for folder in folders], ignore_index=True)
    runs = runs.dropna(subset="saved").merge(names[GRAPH_AND_D].drop_duplicates())
    is_ours = runs["method"].isin(list(BUILT_IN)) & runs["code"].isna()
    new = runs.assign(
        bound=runs["bound"].where(is_ours), strategy=list(map(as_json, runs["strategy"]))
    )
    columns = [*GRAPH_AND_D, "saved", "bound", "strategy"]
    known = pd.concat([frame[columns] for frame in (old, new) if len(frame)] or [old[columns]])
    table = _best_of(known, names)
    if len(
        false := table[
            table["bound"] < table["n"] - table[["burned", "published_burned"]].min(axis=1)
        ]
    ):
        row = false.iloc[0]
        raise FFPError(
            f"{row['set']}/{row['instance']}, D = {row['firefighters']}: a bound of {row['bound']} "
            "contradicts a known strategy, which is a fault of ffp's. Nothing was merged."
        )
    before = old[["set", "instance", "firefighters", "saved", "bound"]]
    before = before.rename(columns={"saved": "old_saved", "bound": "old_bound"})
    both = table[COLUMNS].merge(before, how="left")
    changed = (both["saved"] != both["old_saved"]) | (both["bound"] != both["old_bound"])
    return Merged(table[COLUMNS], both[changed], int((~is_ours & runs["bound"].notna()).sum()))


def _best_of(known: pd.DataFrame, names: pd.DataFrame) -> pd.DataFrame:
    """Of equal strategies the first stays. Without a bound, all that is sure is that one burns."""
    known = known.astype({"firefighters": int, "saved": int, "bound": "Int64"})
    best = known.sort_values("saved", ascending=False, kind="stable").drop_duplicates(GRAPH_AND_D)
    bounds = known.groupby(GRAPH_AND_D, as_index=False)["bound"].min()
    table = names.merge(best.drop(columns="bound")).merge(bounds)
    table["bound"] = table["bound"].fillna(table["n"] - 1).astype(int)
    table["burned"], table["proved"] = table["n"] - table["saved"], table["saved"] == table["bound"]
    return table.sort_values(["set", "instance", "firefighters"], ignore_index=True)


def _insist(path: Path, checks: Iterable[Checked]) -> None:
    wrong = next((each for each in checks if each.fault), None)
    if wrong is not None:
        raise FFPError(f"{path}: {wrong.name}: {wrong.fault}. Nothing was merged.")
