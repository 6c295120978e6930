"""Result folders as one tidy DataFrame."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.errors import InputError, InputNote, quoted
from ffp.results.manifest import portable
from ffp.results.parts import latest_rows, read_runs, result_folder

Location = str | PathLike[str]
_OUTCOME = ("status", "saved", "bound", "score", "score_bound", "code")


def load_results(*folders: Location | Iterable[Location]) -> pd.DataFrame:
    """Read result folders as one table. It is safe while a batch is writing.

    Args:
        *folders: Paths or batches, or lists of them. A run that is in several is taken from the
            last.

    Returns:
        A row for each run, with the fields of `Result` and `folder`. Counts are nullable integers.

    Raises:
        InputError: If a path is no result folder.

    Examples:
        >>> grids = {"generate": "grid", "side": [3, 5]}
        >>> batch = ffp.run_experiment(instances=grids, methods=["greedy"], out="outputs/grids")
        >>> sorted(ffp.load_results(batch)["n"].tolist())
        [9, 25]
    """
    paths = [
        result_folder(Path(folder))
        for group in folders
        for folder in ([group] if isinstance(group, str | PathLike) else group)
    ]
    if not paths:
        raise InputError("name at least one result folder")
    every = stacked_rows(paths, [path.resolve().name for path in paths])
    kept = latest_rows(every)
    if clashing := clashes(every):
        rows = as_frame(kept.select(["run_id", "folder"]))
        counts = rows["folder"][rows["run_id"].isin(clashing)].value_counts()
        sources = ", ".join(f"{count:,} from {quoted(name)}" for name, count in counts.items())
        cause = f"runs with different results in several folders: {len(clashing):,}"
        warnings.warn(f"{cause}. Kept: {sources}.", InputNote, stacklevel=2)
    frame = as_frame(kept)
    frame.attrs["folders"] = [portable(path, Path()) for path in paths]  # for `features`
    return frame


def stacked_rows(folders: list[Path], names: list[str]) -> Any:
    """An Arrow table of their rows, each with the name of the `folder` that it is from."""
    tables = []
    for folder, name in zip(folders, names, strict=True):
        table = read_runs(folder)
        tables.append(table.append_column("folder", pa.repeat(pa.scalar(name), len(table))))
    return pa.concat_tables(tables).combine_chunks()


def clashes(rows: Any) -> list[str]:
    """The ids of the runs that have several results among the rows. A failure is none."""
    outcomes = as_frame(rows.select(["run_id", *_OUTCOME])).query("status != 'error'")
    ids = outcomes.drop_duplicates()["run_id"]
    return ids[ids.duplicated()].unique().tolist()


def as_frame(table: Any) -> pd.DataFrame:
    return table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
