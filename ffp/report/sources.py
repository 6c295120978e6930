"""Gathering what a report is about: result folders, CSV files and the published values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import pandas as pd

from ffp.compatibility import assisted_by_default
from ffp.errors import InputError
from ffp.problem.objectives import finds_firefighters
from ffp.published.best_known import is_table, read_table
from ffp.published.catalogue import find_benchmark, read_index
from ffp.published.layouts import read_result_csv
from ffp.published.values import load_published
from ffp.report.best_known import as_runs
from ffp.results.load import load_results
from ffp.results.manifest import located, read_manifest
from ffp.results.parts import result_folder

_PLANNED = ["method", "set", "instance", "D", "seed"]


@dataclass(frozen=True)
class Gathered:
    runs: pd.DataFrame
    published: pd.DataFrame | None
    unfinished: pd.DataFrame  # runs that a folder's last invocation planned, and that have no row
    machines: list[str]


def benchmark_for(folders: list[Path], given: Path | None) -> Path | None:
    """The fetched benchmark, which may also be where the folders' graphs came from."""
    graphs = [
        located(entry["path"], result_folder(folder))
        for folder in folders
        for invocation in read_manifest(result_folder(folder))[-1:]
        for entry in invocation["experiment"]["instances"]
        if entry["path"]
    ]
    return find_benchmark(given, near=graphs)


def gather(
    sources: Sequence[Path], counts: Mapping[str, str], edges: str | None, instances: Path | None
) -> Gathered:
    """`counts` maps a CSV file's name, or "" for all of them, to what its `result` counts."""
    if not sources:
        raise InputError("name at least one result folder or CSV file")
    unique = list({source.resolve(): source for source in sources}.values())
    folders = [result_folder(source) for source in unique if source.is_dir()]
    files = [source for source in unique if not source.is_dir()]
    benchmark = benchmark_for(folders, instances)
    index = read_index(benchmark) if benchmark else None
    frames = [with_assistance_marked(load_results(folders))] if folders else []
    for file in files:
        if is_table(file):
            frames.append(as_runs(read_table(file)))
            continue
        meaning = counts.get(str(file)) or counts.get(file.name) or counts.get("")
        frame = read_result_csv(file, index, meaning, edges)
        if sum(other.name == file.name for other in files) > 1 and frame["authors"].isna().all():
            frame["variant"] = file.absolute().parent.name + "/" + frame["variant"]
        frames.append(frame)
    runs = pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)
    invocations = [each for folder in folders for each in read_manifest(folder)]
    machines = [
        f"{each['hardware']['processor']}, {each['hardware']['cores']} cores"
        for each in invocations
    ]
    return Gathered(
        runs,
        load_published(benchmark) if benchmark else None,
        _unfinished(folders, runs),
        list(dict.fromkeys(machines)),
    )


def with_assistance_marked(runs: pd.DataFrame) -> pd.DataFrame:
    """Our own searches can assist `grasp`, and no table may pass that off as the paper's method."""
    is_said = runs["params"].str.contains('"assisted": true', na=False)
    is_assisted = is_said | assisted_by_default(runs)
    names = runs["variant"]
    unmarked = (runs["method"] == "grasp") & is_assisted & ~names.str.contains("assisted=")
    opened = names.str.replace(r"\)$", ", ", regex=True).where(names.str.endswith(")"), names + "(")
    return runs.assign(variant=names.mask(unmarked, opened + "assisted=True)"))


def _unfinished(folders: list[Path], runs: pd.DataFrame) -> pd.DataFrame:
    rows, done = [], _keys_of(runs) if folders else set()
    for invocation in (each for folder in folders for each in read_manifest(folder)[-1:]):
        plan = invocation["experiment"]
        for method, graph, seed in product(plan["methods"], plan["instances"], plan["seeds"]):
            names, trials = (graph["set"], graph["instance"]), [(-1, -1)]
            fingerprint = graph["fingerprint"]
            if graph.get("has_trials"):
                trials = [(number, plan["trial_seed"] or 0) for number in range(plan["trials"])]
                fingerprint = None if graph["draws_fires"] else fingerprint
            keys = [
                (method["method"], params, *names, fingerprint, seed)
                for params in (method["params"], method.get("former_params"))
            ]
            for d, trial in product(graph.get("firefighters", plan["firefighters"]), trials):
                if done.isdisjoint((*key, d, *trial) for key in keys):
                    rows.append((method["name"], *names, d, seed))
    return pd.DataFrame(rows, columns=_PLANNED)


def _keys_of(runs: pd.DataFrame) -> set[tuple[object, ...]]:
    """A trial also counts under no fingerprint, since its fires may have been drawn."""
    stored = runs[["method", "params", "set", "instance", "fingerprint", "seed"]].copy()
    stored["D"] = runs["firefighters"].mask(
        runs["objective"].map(finds_firefighters).astype(bool), 1
    )
    stored[["trial", "trial_seed"]] = runs[["trial", "trial_seed"]].fillna(-1)
    both = pd.concat([stored, stored[stored["trial"] >= 0].assign(fingerprint=None)])
    both["fingerprint"] = (
        both["fingerprint"].astype(object).where(both["fingerprint"].notna(), None)
    )
    return set(zip(*(both[column].tolist() for column in both), strict=True))
