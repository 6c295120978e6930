"""Gathering what a report is about: result folders, CSV files and the published values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ffp.compatibility import assisted_by_default
from ffp.errors import InputError, unknown
from ffp.planning.sharding import HALVES
from ffp.published.best_known import is_table, read_table
from ffp.published.catalogue import find_benchmark, read_index
from ffp.published.layouts import read_result_csv
from ffp.published.values import load_published
from ffp.report.best_known import as_runs
from ffp.report.cases import lined_up
from ffp.results.load import load_results
from ffp.results.manifest import located, read_manifest
from ffp.results.parts import result_folder
from ffp.results.selection import Selection
from ffp.results.status import unfinished

_NEEDED = (
    *("set", "instance", "fingerprint", "edges", "n", "firefighters", "method", "variant", "seed"),
    *("status", "saved", "burned", "bound", "seconds"),
)


@dataclass(frozen=True)
class Gathered:
    runs: pd.DataFrame
    published: pd.DataFrame | None
    unfinished: pd.DataFrame  # runs that a folder's last invocation planned, and that have no row
    machines: list[str]
    notes: list[str]
    tuned: list[tuple[dict[str, Any], pd.DataFrame]]  # a tuning's space, and its rows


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
    sources: Sequence[Path],
    counts: Mapping[str, str],
    edges: str | None,
    instances: Path | None,
    given: Sequence[pd.DataFrame] = (),
    selection: Selection = Selection(),  # noqa: B008
    half: str | None = None,
) -> Gathered:
    """`counts` maps a CSV file's name, or "" for all of them, to what its `result` counts."""
    if not sources and not given:
        raise InputError("name at least one result folder or CSV file")
    unique = list({source.resolve(): source for source in sources}.values())
    folders = [result_folder(source) for source in unique if source.is_dir()]
    files = [source for source in unique if not source.is_dir()]
    benchmark = benchmark_for(folders, instances)
    index = read_index(benchmark) if benchmark else None
    frames = [load_results(folders)] if folders else []
    left = _unfinished(folders, frames[0] if folders else pd.DataFrame(), selection)
    frames = [*map(with_assistance_marked, frames), *map(_checked, given)]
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
    runs = runs.loc[selection.of(lined_up(runs)).index] if selection and len(runs) else runs
    invocations = [each for folder in folders for each in read_manifest(folder)]
    experiments = [each["experiment"] for each in invocations]
    tunings = [each for each in experiments if each.get("tuning")][-1:]
    tuned = [(each["tuning"]["space"], _tuned_in(runs, each)) for each in tunings]
    was_tuned = bool(tuned) or any(each.get("half") == "tune" for each in experiments)
    halves, notes = _halves(runs), []
    if (half := _half_to_show(half, set(halves), was_tuned)) is not None:
        runs, left = runs[halves == half], left[left["half"].isna() | (left["half"] == half)]
        if others := (halves != half).sum():
            notes.append(f"Only the {half} half is shown. --half both adds {others:,} runs.")
    of_frames = (folder for frame in given for folder in frame.attrs.get("folders", ()))
    runs.attrs["folders"] = [*map(str, folders), *of_frames]
    machines = [
        f"{each['hardware']['processor']}, {each['hardware']['cores']} cores"
        for each in invocations
    ]
    return Gathered(
        runs,
        load_published(benchmark) if benchmark else None,
        left.drop(columns="half"),
        list(dict.fromkeys(machines)),
        notes,
        tuned,
    )


def _tuned_in(runs: pd.DataFrame, experiment: Mapping[str, Any]) -> pd.DataFrame:
    method = experiment["methods"][0]
    has_code = runs["code"].fillna("") == (method["code"] or "")
    return runs[has_code & (runs["method"] == method["method"]) & (runs["half"] == "tune")]


def _halves(runs: pd.DataFrame) -> pd.Series:
    """A row that does not tell its half has that of another on the same instance, or else ""."""
    known = runs.reindex(columns=["half"])["half"].astype("string")
    return known.fillna(known.groupby(runs["fingerprint"]).transform("first")).fillna("")


def _half_to_show(asked: str | None, present: set[str], was_tuned: bool) -> str | None:
    """Rows that served for tuning are not pooled with those that test it, unless that is asked."""
    if asked is None:
        return "test" if was_tuned and present.issuperset(HALVES) else None
    if asked not in (*HALVES, "both"):
        raise InputError(unknown("half", asked, [*HALVES, "both"]))
    if asked != "both" and asked not in present:
        raise InputError(f"no row is known to be in the {asked} half")
    return None if asked == "both" else asked


def _checked(frame: pd.DataFrame) -> pd.DataFrame:
    if missing := [name for name in _NEEDED if name not in frame]:
        cause = f"this frame lacks {', '.join(missing)}"
        raise InputError(f"{cause}. Pass rows of `load_results` with all their columns.")
    frame = frame.drop(columns=["label", "race"], errors="ignore").reset_index(drop=True)
    counts = [name for name in ("n", "firefighters", "saved", "burned", "bound") if name in frame]
    frame = frame.astype(dict.fromkeys(counts, "Int64"))
    return with_assistance_marked(frame) if {"params", "version", "solver"} <= set(frame) else frame


def with_assistance_marked(runs: pd.DataFrame) -> pd.DataFrame:
    """Our own searches can assist `grasp`, and no table may pass that off as the paper's method."""
    is_said = runs["params"].str.contains('"assisted": true', na=False)
    is_assisted = is_said | assisted_by_default(runs)
    names = runs["variant"]
    unmarked = (runs["method"] == "grasp") & is_assisted & ~names.str.contains("assisted=")
    opened = names.str.replace(r"\)$", ", ", regex=True).where(names.str.endswith(")"), names + "(")
    return runs.assign(variant=names.mask(unmarked, opened + "assisted=True)"))


def _unfinished(folders: list[Path], runs: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    names = {"variant": "method", "set": "set", "instance": "instance", "firefighters": "D"}
    if not folders:
        return pd.DataFrame(columns=[*names.values(), "seed", "half"])
    left = unfinished(folders, runs).reset_index(drop=True)
    return left.loc[selection.matches(left), [*names, "seed", "half"]].rename(columns=names)
