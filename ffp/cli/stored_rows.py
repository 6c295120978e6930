"""A row of a result folder, in place of a graph and a solution file."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ffp.cli.flags import ReadingFlags
from ffp.cli.reading import checked_solution, files_remembered_by
from ffp.errors import InputError, InputNote, quoted
from ffp.graphs.places import grid_of
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.unburnable import without_unburnable
from ffp.problem.instance import Instance
from ffp.results.check import fault_in
from ffp.results.graphs import GRAPHS_FILE, read_graphs
from ffp.results.manifest import inputs_of, located, read_manifest, reading_of_entry
from ffp.results.parts import read_runs, result_folder
from ffp.results.plan_files import check_output, is_on_map
from ffp.results.solution import StoredResult, read_solution
from ffp.support.declarations import options_in


def row_of(path: Path, run_id: str, needs_map: bool) -> tuple[Instance, StoredResult]:
    """`run_id` may be any start of one that no other has."""
    folder = result_folder(path)
    table = read_runs(folder, ["run_id", "set", "instance", "edges", *StoredResult.model_fields])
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
    try:
        instance = _with_places(instance, folder, row)
    except InputError as error:
        if needs_map:
            raise
        warnings.warn(f"{error} So the vertices have no places here.", InputNote, stacklevel=2)
    instance = instance.with_firefighters(row["firefighters"] or 1)
    claim = StoredResult.model_construct(**row)
    if (fault := fault_in(claim, instance)) is not None or claim.strategy is None:
        raise InputError.at(folder, None, f"run {row['run_id']}: {fault or 'it has no strategy'}")
    return instance, claim


def _with_places(instance: Instance, folder: Path, row: dict[str, Any]) -> Instance:
    """The folder has no coordinates or attributes. The graph's file has, if it is unchanged."""
    if (found := _entry_of(folder, row)) is None:
        return instance
    path, options, place = found
    with warnings.catch_warnings(action="ignore"):
        file = read_graph(path, options)
    grid = grid_of(file.attributes)
    kind = "graph" if grid is None and place is None else "raster"
    other = file.error(f"this is not the run's {kind} any more. Put that back in its place.")
    if place not in (None, grid and grid.digest):
        raise other
    kept = np.array([instance.graph.find(label) is not None for label in file.graph.labels])
    if kept.sum() != instance.n or (grid is None and not kept.all()):
        raise other
    if not kept.all():  # a speed of 0 has taken cells away
        file, _ = without_unburnable(file, kept)
    has_edges = instance.graph.degrees + instance.graph.inward.degrees > 0
    edges = file.graph.edges()
    if instance.rules.immune or instance.rules.times:  # some vertices may have lost their edges
        edges = edges[has_edges[edges].all(axis=1)]
    if not np.array_equal(edges, instance.graph.edges()):
        raise other
    graph = replace(instance.graph, labels=file.graph.labels)
    return replace(instance, graph=graph, attributes=file.attributes, provenance=file.provenance)


def _entry_of(folder: Path, row: dict[str, Any]) -> tuple[Path, ReadOptions, str | None] | None:
    """The row's file, how it was read, and the digest of its grid."""
    entries = [
        (each["experiment"], entry)
        for each in reversed(read_manifest(folder))
        for entry in each["experiment"]["instances"]
        if entry["path"] and (entry["set"], entry["instance"]) == (row["set"], row["instance"])
    ]
    entries.sort(key=lambda pair: pair[1]["fingerprint"] != row["fingerprint"])
    for experiment, entry in entries[:1]:
        path = located(entry["path"], folder)
        reading = reading_of_entry(experiment, entry, folder) | {"edges": row["edges"]}
        return path, options_in(reading, ReadOptions), entry.get("grid")
    return None


def chosen_strategy(
    source: Path, solution: Path, firefighters: int | None, flags: ReadingFlags, outs: list[Path]
) -> tuple[Instance, StoredResult]:
    """Of a graph and a solution file, or of a folder and a run's id. No input may be in `outs`."""
    if source.is_dir():
        if firefighters is not None or any(each is not None for each in vars(flags).values()):
            raise InputError.at(
                source, None, "a row has its graph, fires and D, and takes no flags"
            )
        inputs = inputs_of(source)
        instance, claim = row_of(source, str(solution), needs_map=any(map(is_on_map, outs)))
    else:
        stored = read_solution(solution)
        inputs, claim = [solution, *files_remembered_by(stored, source)], stored.claim
        instance, fault = checked_solution(source, stored, firefighters, flags)
        if fault is not None or claim.strategy is None:
            raise InputError.at(solution, None, fault or "it holds no strategy")
    for path in outs:
        check_output(instance, path, inputs)
    return instance, claim
