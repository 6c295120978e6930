"""Reading the part files of a result folder, even while a batch is writing them."""

from pathlib import Path
from typing import Any

import pyarrow as pa

from ffp.errors import InputError
from ffp.results.schema import RUNS, read_table

RUNS_FOLDER = "runs"


def part_files(folder: Path) -> list[Path]:
    """Oldest first. Files that are still being written have hidden names."""
    return sorted((folder / RUNS_FOLDER).glob("[!._]*.parquet"))


def result_folder(path: Path) -> Path:
    """Accepts the folder itself, or the `runs` folder inside it."""
    if (path / RUNS_FOLDER).is_dir():
        return path
    if path.name == RUNS_FOLDER and path.is_dir():
        return path.parent
    cause = "it has no runs/ folder" if path.exists() else "no such folder"
    raise InputError.at(path, None, f"{cause}. Name a folder that `ffp run` wrote.")


def read_runs(folder: Path, columns: list[str] | None = None) -> Any:
    """One row for each run, as an Arrow table. `columns` must include run_id and status."""
    while True:
        files = part_files(folder)
        try:
            return merged(files, columns)
        except FileNotFoundError as error:
            if files == part_files(folder):
                raise InputError.at(error.filename, None, "no such file") from None
            # A running batch has merged these parts into a new one.


def merged(files: list[Path], columns: list[str] | None = None) -> Any:
    empty = RUNS.empty_table().select(columns or RUNS.names)
    return latest_rows(pa.concat_tables([empty, *(read_table(f, RUNS, columns) for f in files)]))


def latest_rows(table: Any) -> Any:
    """A later row replaces an earlier one of the same run, but no failure replaces a result."""
    chosen: dict[str, int] = {}
    statuses = table["status"].to_pylist()
    for index, run_id in enumerate(table["run_id"].to_pylist()):
        if statuses[index] != "error" or statuses[chosen.get(run_id, index)] == "error":
            chosen[run_id] = index
    return table if len(chosen) == len(table) else table.take(sorted(chosen.values()))


def finished_runs(folder: Path) -> set[str]:
    """The ids of the runs that need not be run again."""
    table = read_runs(folder, ["run_id", "status"])
    pairs = zip(table["run_id"].to_pylist(), table["status"].to_pylist(), strict=True)
    return {run_id for run_id, status in pairs if status != "error"}
