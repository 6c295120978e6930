"""Result folders as one tidy DataFrame."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.errors import InputError
from ffp.results.parts import latest_rows, read_runs, result_folder

Location = str | PathLike[str]


def load_results(*folders: Location | Iterable[Location]) -> pd.DataFrame:
    """One row for each run, with the stored columns and `folder`.

    Counts are nullable integers. A run that is in several folders is taken from the last.
    """
    paths = [
        result_folder(Path(folder))
        for group in folders
        for folder in ([group] if isinstance(group, str | PathLike) else group)
    ]
    if not paths:
        raise InputError("name at least one result folder")
    tables = []
    for path in paths:
        table = read_runs(path)
        name = pa.scalar(path.resolve().name)
        tables.append(table.append_column("folder", pa.repeat(name, len(table))))
    return as_frame(latest_rows(pa.concat_tables(tables)))


def as_frame(table: Any) -> pd.DataFrame:
    return table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
