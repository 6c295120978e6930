"""Result folders as one tidy DataFrame."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.errors import InputError, InputWarning, quoted
from ffp.results.parts import latest_rows, read_runs, result_folder

Location = str | PathLike[str]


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
    return as_frame(joined_rows(paths, [path.resolve().name for path in paths]))


def joined_rows(folders: list[Path], names: list[str]) -> Any:
    """An Arrow table with one row for each run, and the name of the `folder` that it is from."""
    tables = []
    for folder, name in zip(folders, names, strict=True):
        table = read_runs(folder)
        tables.append(table.append_column("folder", pa.repeat(pa.scalar(name), len(table))))
    joined = pa.concat_tables(tables)
    kept = latest_rows(joined)
    if len(kept) < len(joined):
        _warn_of_clashes(joined, kept)
    return kept


def _warn_of_clashes(joined: Any, kept: Any) -> None:
    outcomes = as_frame(joined.select(["run_id", "status", "saved", "bound"])).drop_duplicates()
    clashing = outcomes["run_id"][outcomes["run_id"].duplicated()]
    rows = as_frame(kept.select(["run_id", "folder"]))
    counts = rows["folder"][rows["run_id"].isin(clashing)].value_counts()
    if len(counts):
        sources = ", ".join(f"{count:,} from {quoted(name)}" for name, count in counts.items())
        message = (
            f"runs with different results in several folders: {counts.sum():,}. Kept: {sources}."
        )
        warnings.warn(message, InputWarning, stacklevel=4)


def as_frame(table: Any) -> pd.DataFrame:
    return table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
