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
    wanted = list(dict.fromkeys(columns or RUNS.names))
    names = list(dict.fromkeys([*wanted, "code"]))
    tables = [RUNS.empty_table().select(names), *(read_table(f, RUNS, names) for f in files)]
    return latest_rows(pa.concat_tables(tables)).select(wanted)


def latest_rows(table: Any) -> Any:
    """A run's later row replaces its earlier one, but no failure replaces its code's result."""
    chosen: dict[str, int] = {}
    statuses, codes = table["status"].to_pylist(), table["code"].to_pylist()
    for index, run_id in enumerate(table["run_id"].to_pylist()):
        before = chosen.get(run_id, index)
        if (
            statuses[index] != "error"
            or statuses[before] == "error"
            or codes[before] != codes[index]
        ):
            chosen[run_id] = index
    return table if len(chosen) == len(table) else table.take(sorted(chosen.values()))


def finished_runs(folder: Path) -> dict[str, str | None]:
    """The ids of the runs that did not fail, each with the hash of its own method's code."""
    rows = read_runs(folder, ["run_id", "status", "code"]).to_pydict().values()
    return {run_id: code for run_id, status, code in zip(*rows, strict=True) if status != "error"}
