"""Several result folders as one."""

import json
import shutil
import warnings
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.errors import InputError, InputNote
from ffp.problem.instance import Instance
from ffp.results.certificates import certificate_path
from ffp.results.graphs import GRAPHS_FILE, add_graphs, read_graphs
from ffp.results.load import as_frame, clashes, stacked_rows
from ffp.results.logs import log_path
from ffp.results.manifest import MANIFEST_FILE, located, portable, read_manifest, write_manifest
from ffp.results.parts import latest_rows, part_files, result_folder
from ffp.results.schema import RUNS
from ffp.results.selection import Selection
from ffp.results.shards import left_by_shards
from ffp.results.status import Row, records, unfinished
from ffp.results.store import open_store
from ffp.results.todo import DEFINITION, TODO_FILE, write_todo
from ffp.support.declarations import one_of
from ffp.support.files import replacing
from ffp.support.overwriting import check_inside, leads_out


def combine_folders(
    sources: Sequence[Path], out: Path, selection: Selection, is_partial: bool, keep: str | None
) -> int:
    """Returns how many rows were taken. Those that `out` has already come first."""
    folders = _checked_sources(sources, out)
    homes = [out] * bool(part_files(out)) + folders
    table = _one_row_a_run(stacked_rows(homes, list(map(str, homes))), selection, keep)
    runs = as_frame(table.select([*DEFINITION, "objective", "folder"]))
    manifests = {home: read_manifest(home) for home in homes}
    left = unfinished(homes, runs)
    planned = pd.concat([runs, left] if len(left) else [runs])
    left = pd.DataFrame(
        [*records(left), *left_by_shards(manifests.values(), planned, is_partial)],
        columns=DEFINITION,
        dtype=object,
    )
    left = left[selection.matches(left)].drop_duplicates()
    is_taken = runs.index.isin(selection.of(runs).index) & (runs["folder"] != str(out))
    table = table.filter(pa.array(is_taken, pa.bool_()))
    graphs = _graphs_of(folders, {*table["fingerprint"].to_pylist()}, set(left["fingerprint"]))
    with open_store(out, None) as store:
        add_graphs(out, graphs)
        for row in table.select(["run_id", "folder"]).to_pylist():
            _copy_files(row["run_id"], Path(row["folder"]), out)
        write_manifest(out, _invocations(manifests, out))
        write_todo(out, records(left))
        store.add_table(table.select(RUNS.names).cast(RUNS))
    return len(table)


def _checked_sources(sources: Sequence[Path], out: Path) -> list[Path]:
    folders = list({each.resolve(): each for each in map(result_folder, sources)}.values())
    if not folders:
        raise InputError("name at least one result folder")
    for folder in folders:
        if out.resolve().is_relative_to(folder.resolve()):
            raise InputError.at(out, None, f"it is in {folder}, a source. Choose another --out.")
        own = [folder / name for name in (MANIFEST_FILE, GRAPHS_FILE, TODO_FILE)]
        check_inside(folder, [*own, *part_files(folder)])
    return folders


def _one_row_a_run(rows: Any, selection: Selection, keep: str | None) -> Any:
    if keep is not None:
        is_first = one_of("keep", "first", "last")(keep) == "first"
        return latest_rows(rows[::-1])[::-1] if is_first else latest_rows(rows)
    frame = as_frame(rows.select([*DEFINITION, "folder"]))
    if clashing := clashes(rows.filter(pa.array(selection.matches(frame), pa.bool_()))):
        folders = " and ".join(frame["folder"][frame["run_id"] == clashing[0]])
        raise InputError(
            f"runs with different results in several folders: {len(clashing):,}, such as "
            f"{clashing[0]} in {folders}. Pass --keep first or --keep last."
        )
    return latest_rows(rows)


def _graphs_of(folders: list[Path], needed: set[str], wanted: set[str]) -> list[Instance]:
    graphs: dict[str, Instance] = {}
    for folder in folders:  # each shard has the graphs of all
        if not graphs.keys() >= needed | wanted:
            graphs |= read_graphs(folder, (needed | wanted) - graphs.keys())
    if needed.difference(graphs):
        where = " or ".join(str(folder / GRAPHS_FILE) for folder in folders[:3])
        raise InputError(f"the graph of some row is not in {where}. Run its batch again.")
    return [each for key, each in graphs.items() if key in needed or key in wanted]


def _copy_files(run_id: str, source: Path, out: Path) -> None:
    """Those of an earlier row of the same run go, as they would not fit this one."""
    for path_in in (certificate_path, log_path):
        original, copy = path_in(source, run_id), path_in(out, run_id)
        copy.unlink(missing_ok=True)
        if original.is_file() and leads_out(original, source):
            cause = f"{original} is a link out of its folder, and was not copied"
            warnings.warn(cause, InputNote, stacklevel=2)
        elif original.is_file():
            with replacing(copy) as draft:
                shutil.copyfile(original, draft)


def _invocations(manifests: dict[Path, list[Row]], out: Path) -> list[Row]:
    """Each once, oldest first, with its paths as seen from `out`."""
    seen_from_out, kept = cache(partial(portable, folder=out)), {}
    for folder, invocations in manifests.items():
        for invocation in invocations:
            _move_paths(invocation["experiment"], folder.resolve(), seen_from_out)
            kept[json.dumps(invocation)] = invocation
    return sorted(kept.values(), key=lambda each: each["started_at"])


def _move_paths(experiment: Row, folder: Path, seen_from_out: Callable[[Path], str]) -> None:
    def moved(path: str | None) -> str | None:
        return path and seen_from_out(located(path, folder, is_resolved=True))

    for entry in experiment["instances"]:
        entry["path"] = moved(entry["path"])
        if "nodes" in entry.get("reading", ()):
            entry["reading"]["nodes"] = moved(entry["reading"]["nodes"])
    for key in {"start", "inputs"} & experiment.keys():
        experiment[key] = list(map(moved, experiment[key] or ()))
