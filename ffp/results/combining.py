"""Several result folders as one."""

import shutil
import warnings
from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.errors import InputError, InputWarning
from ffp.results.certificates import certificate_path
from ffp.results.graphs import GRAPHS_FILE, add_graphs, read_graphs
from ffp.results.load import as_frame, joined_rows
from ffp.results.logs import log_path
from ffp.results.manifest import located, portable, read_manifest, write_manifest
from ffp.results.parts import part_files, result_folder
from ffp.results.schema import RUNS
from ffp.results.selection import Selection
from ffp.results.status import unfinished
from ffp.results.store import open_store
from ffp.results.todo import DEFINITION, write_todo
from ffp.support.files import replacing


def combine_folders(sources: Sequence[Path], out: Path, selection: Selection) -> int:
    """Returns how many rows were taken. Those that `out` has already stay, unless replaced."""
    folders = list({each.resolve(): each for each in map(result_folder, sources)}.values())
    if not folders:
        raise InputError("name at least one result folder")
    for folder in folders:
        if out.resolve().is_relative_to(folder.resolve()):
            raise InputError.at(out, None, f"it is in {folder}, a source. Choose another --out.")
    homes = [out] * bool(part_files(out)) + folders
    table = joined_rows(homes, [str(home) for home in homes])
    runs = as_frame(table.select([*DEFINITION, "objective", "folder"]))
    is_taken = runs.index.isin(selection.of(runs).index) & (runs["folder"] != str(out))
    table = table.filter(pa.array(is_taken, pa.bool_()))
    left = pd.concat([unfinished(home, runs) for home in homes]).drop_duplicates()
    left = left[selection.matches(left)]
    graphs = _graphs_of(folders, {*table["fingerprint"].to_pylist()}, set(left["fingerprint"]))
    invocations = [each for home in homes for each in _invocations(home, out)]
    _warn_of_missing_shards(invocations)
    with open_store(out, None) as store:
        add_graphs(out, graphs)
        for row in table.select(["run_id", "folder"]).to_pylist():
            _copy_files(row["run_id"], Path(row["folder"]), out)
        write_manifest(out, _distinct(invocations))
        write_todo(out, left.astype(object).where(left.notna(), None).to_dict("records"))
        store.add_table(table.select(RUNS.names).cast(RUNS))
    return len(table)


def _graphs_of(folders: list[Path], needed: set[str], wanted: set[str]) -> list[Any]:
    graphs = {key: each for folder in folders for key, each in read_graphs(folder).items()}
    if needed.difference(graphs):
        where = " or ".join(str(folder / GRAPHS_FILE) for folder in folders[:3])
        raise InputError(f"the graph of some row is not in {where}. Run its batch again.")
    return [each for key, each in graphs.items() if key in needed or key in wanted]


def _copy_files(run_id: str, source: Path, out: Path) -> None:
    """Those of an earlier row of the same run go, as they would not fit this one."""
    for path_in in (certificate_path, log_path):
        original, copy = path_in(source, run_id), path_in(out, run_id)
        if original.is_file():
            with replacing(copy) as draft:
                shutil.copyfile(original, draft)
        else:
            copy.unlink(missing_ok=True)


def _invocations(folder: Path, out: Path) -> list[dict[str, Any]]:
    """With their paths as seen from `out`."""
    invocations = deepcopy(read_manifest(folder))
    for experiment in (each["experiment"] for each in invocations):
        for entry in experiment["instances"]:
            entry["path"] = entry["path"] and portable(located(entry["path"], folder), out)
        starts = experiment.get("start") or []
        experiment["start"] = [portable(located(path, folder), out) for path in starts]
    return invocations


def _distinct(invocations: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Oldest first."""
    kept = {repr(each): each for each in invocations}
    return sorted(kept.values(), key=lambda each: each["started_at"])


def _warn_of_missing_shards(invocations: list[dict[str, Any]]) -> None:
    seen = defaultdict(set)
    for experiment in (each["experiment"] for each in invocations):
        if experiment.get("shard"):
            number, count = map(int, experiment["shard"].split("/"))
            seen[experiment["name"], count].add(number)
    for (name, count), numbers in seen.items():
        if missing := sorted(set(range(1, count + 1)) - numbers):
            listed = ", ".join(map(str, missing[:20])) + ", ..." * (len(missing) > 20)
            cause = f"of the {count} shards of {name}, these have no rows here: {listed}"
            warnings.warn(cause, InputWarning, stacklevel=2)
