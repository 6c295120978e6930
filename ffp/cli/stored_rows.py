"""A row of a result folder, in place of a graph and a solution file."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ffp.cli.flags import ReadingFlags
from ffp.cli.reading import check_outputs, replayed
from ffp.errors import InputError, quoted
from ffp.graphs.places import grid_of
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.unburnable import without_unburnable
from ffp.problem.instance import Instance
from ffp.results.check import fault_in
from ffp.results.graphs import GRAPHS_FILE, read_graphs
from ffp.results.manifest import located, read_manifest
from ffp.results.parts import read_runs, result_folder
from ffp.results.solution import Claim
from ffp.results.store import files_of
from ffp.support.declarations import options_in
from ffp.support.files import check_writable


def row_of(path: Path, run_id: str) -> tuple[Instance, Claim]:
    """`run_id` may be any start of one that no other has."""
    folder = result_folder(path)
    table = read_runs(folder, ["run_id", "set", "instance", "edges", *Claim.model_fields])
    ids = table["run_id"].to_pylist()
    places = [place for place, each in enumerate(ids) if each.startswith(run_id.lower())]
    if not places:
        cause = f"no run's id begins with {quoted(run_id)}. `ffp export` lists them."
        raise InputError.at(folder, None, cause)
    if len(places) > 1:
        some = ", ".join(ids[place] for place in places[:3])
        cause = f"{len(places):,} ids begin with {quoted(run_id)}, such as {some}. Give more of it."
        raise InputError.at(folder, None, cause)
    (row,) = table.slice(places[0], 1).to_pylist()
    stored = read_graphs(folder).get(row["fingerprint"])
    if stored is None:
        cause = f"the graph of {row['instance']} is missing. Run the batch again to restore it."
        raise InputError.at(folder / GRAPHS_FILE, None, cause)
    instance = replace(stored, name=row["instance"], set_name=row["set"])
    instance = _with_places(instance, folder, row).with_firefighters(row["firefighters"] or 1)
    claim = Claim.model_construct(**row)
    if (fault := fault_in(claim, instance)) is not None or claim.strategy is None:
        raise InputError.at(folder, None, f"run {row['run_id']}: {fault or 'it has no strategy'}")
    return instance, claim


def _with_places(instance: Instance, folder: Path, row: dict[str, Any]) -> Instance:
    """The folder has no coordinates or attributes. The graph's file has, if it is still there."""
    for path, options in _files_of(folder, row):
        with suppress(InputError, KeyError), warnings.catch_warnings(action="ignore"):
            file = read_graph(path, options)
            by_text = {str(label): label for label in file.graph.labels}
            graph = replace(
                instance.graph, labels=[by_text[str(each)] for each in instance.graph.labels]
            )
            kept = set(instance.graph.labels)
            if grid_of(file.attributes) is not None:  # a speed of 0 may have taken cells away
                file, _ = without_unburnable(file, np.array([text in kept for text in by_text]))
            return replace(instance, graph=graph, attributes=file.attributes)
    return instance


def _files_of(folder: Path, row: dict[str, Any]) -> Iterator[tuple[Path, ReadOptions]]:
    for experiment in (each["experiment"] for each in reversed(read_manifest(folder))):
        for entry in experiment["instances"]:
            if entry["path"] and (entry["set"], entry["instance"]) == (row["set"], row["instance"]):
                path, nodes = located(entry["path"], folder), experiment.get("nodes")
                beside = path.parent / nodes if nodes else None
                own = {
                    "edges": row["edges"],
                    "nodes": beside if beside and beside.exists() else None,
                }
                yield path, options_in(experiment | own, ReadOptions)
                break


def chosen_strategy(
    source: Path, solution: Path, firefighters: int | None, flags: ReadingFlags, outs: list[Path]
) -> tuple[Instance, Claim]:
    """Of a graph and a solution file, or of a folder and a run's id. No input may be in `outs`."""
    if not source.is_dir():
        check_outputs(outs, source, solution, flags)
        return replayed(source, solution, firefighters, flags)
    if firefighters is not None or any(each is not None for each in vars(flags).values()):
        raise InputError.at(source, None, "a row has its graph, fires and D, and takes no flags")
    for path in outs:
        check_writable(path, files_of(source))
    return row_of(source, str(solution))
