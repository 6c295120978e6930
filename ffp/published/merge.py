"""Improving the table of best known values from result folders."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ffp.errors import FFPError, InputWarning
from ffp.framework.registry import BUILT_IN
from ffp.published.best_known import COLUMNS, check_table, read_table
from ffp.published.catalogue import RAMOS
from ffp.published.records import as_json
from ffp.published.values import GRAPH_AND_D, best_published, load_published
from ffp.results.certificates import certificate_path
from ffp.results.check import Verification, check_folder
from ffp.results.load import load_results
from ffp.results.parts import result_folder

_CHANGING = ("saved", "bound", "certified")


@dataclass(frozen=True)
class Merged:
    table: pd.DataFrame
    better: pd.DataFrame  # the rows that changed, with `old_saved`, `old_bound`, `old_certified`
    untrusted: int  # bounds of users' own methods without a certificate, which were left out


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
    runs = pd.concat(map(_runs_in, folders), ignore_index=True)
    runs = runs.dropna(subset="saved").merge(names[GRAPH_AND_D].drop_duplicates())
    is_ours = runs["method"].isin(list(BUILT_IN)) & runs["code"].isna()
    trusted = is_ours | runs["is_kept"]
    new = runs.assign(
        bound=runs["bound"].where(trusted),
        certified=runs["is_kept"] | (is_ours & runs["certified"].eq(True)),
        strategy=list(map(as_json, runs["strategy"])),
    )
    columns = [*GRAPH_AND_D, "saved", "bound", "certified", "strategy"]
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
    before = old[["set", "instance", "firefighters", *_CHANGING]]
    before = before.rename(columns={name: f"old_{name}" for name in _CHANGING})
    both = table[COLUMNS].merge(before, how="left")
    changed = pd.concat([both[name] != both[f"old_{name}"] for name in _CHANGING], axis=1).any(
        axis=1
    )
    return Merged(table[COLUMNS], both[changed], int((~trusted & runs["bound"].notna()).sum()))


def _runs_in(folder: Path) -> pd.DataFrame:
    """`is_kept` says that the folder has a run's certificate, which its replay has checked."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        runs = load_results(folder)
    kept = [certificate_path(result_folder(folder), each).exists() for each in runs["run_id"]]
    return runs.assign(is_kept=pd.Series(kept, runs.index, bool))


def _best_of(known: pd.DataFrame, names: pd.DataFrame) -> pd.DataFrame:
    """Of equal strategies the first stays. Without a bound, all that is sure is that one burns."""
    known = known.astype({"firefighters": int, "saved": int, "bound": "Int64", "certified": bool})
    best = known.sort_values("saved", ascending=False, kind="stable").drop_duplicates(GRAPH_AND_D)
    bounds = known.sort_values(["bound", "certified"], ascending=[True, False])
    bounds = bounds.drop_duplicates(GRAPH_AND_D).drop(columns=["saved", "strategy"])
    table = names.merge(best.drop(columns=["bound", "certified"])).merge(bounds)
    table["bound"] = table["bound"].fillna(table["n"] - 1).astype(int)
    table["burned"], table["proved"] = table["n"] - table["saved"], table["saved"] == table["bound"]
    return table.sort_values(["set", "instance", "firefighters"], ignore_index=True)


def _insist(path: Path, checks: Iterable[Verification]) -> None:
    wrong = next((each for each in checks if each.fault), None)
    if wrong is not None:
        raise FFPError(f"{path}: {wrong.name}: {wrong.fault}. Nothing was merged.")
